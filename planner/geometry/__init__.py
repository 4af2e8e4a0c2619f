"""Vectors, planes, conics and root finders on plain numpy arrays: radians, km and seconds."""
