"""A cell from the literature's benchmark files."""
