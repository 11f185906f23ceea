"""The search: compiled decoders and algorithms, bounds, and `solver.solve` over them."""
