"""Figures of the results. They ask the missions for every number that they draw."""
