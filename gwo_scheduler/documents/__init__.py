"""Users' files as text, YAML, sheets and numbers, with errors that name the place."""
