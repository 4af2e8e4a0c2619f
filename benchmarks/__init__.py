"""Each job beside a peer that does the same work: ``python -m benchmarks``."""
