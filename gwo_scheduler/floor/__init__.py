"""The floor's outlines, and paths and travel times on it for a robot of any size."""
