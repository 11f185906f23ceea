"""Numba, as the kernels need it: loaded safely, quick to compile, and with a cache to trust."""
