"""Arrays, vectors, angles, roots and interpolation, on numpy alone."""
