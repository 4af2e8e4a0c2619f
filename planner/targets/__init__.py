"""Whatever has a state at a time: element sets, ephemerides and plain planes, and their cache."""
