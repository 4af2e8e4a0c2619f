"""The same answers again by scipy's root finders and integrators, on skyfield's frames."""
