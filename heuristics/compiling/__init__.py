"""How Numba compiles and caches our kernels. Nothing here knows of unit commitment."""
