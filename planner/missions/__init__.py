"""The solvers, each with the request that it answers."""
