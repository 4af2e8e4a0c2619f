"""The orbits that one can aim for, from any source, and the cache that keeps their elements."""
