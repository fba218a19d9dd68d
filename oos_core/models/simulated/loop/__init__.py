"""The compiled event loop. All that Numba compiles stays in this folder, for the sake of its cache.

It is compiled once for one type of module and once for several, so that neither pays for the other.
"""
