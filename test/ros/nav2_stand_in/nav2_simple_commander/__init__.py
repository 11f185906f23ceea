"""A stand-in for the package of this name, which has no wheel."""
