"""Readers and writers for every kind of file that the planner knows."""
