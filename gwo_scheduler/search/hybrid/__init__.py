"""The default algorithm: two packs of wolves, and the choice between them."""
