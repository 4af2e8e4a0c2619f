"""Aimed lunar edges and eclipses of a hundred seeded cases, beside scipy's integration."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tests.support.lunar import aimed_case, checked_edge

CASES = 100


def case(seed):
    return checked_edge(aimed_case(seed), closing=seed % 2 == 1)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        found = [row for row in pool.map(case, range(CASES + 20)) if row][:CASES]
    error_s, bound_s, shadow_s, scanned_s = np.abs(found).T
    print(f"Edges: {len(found)}, median {np.median(error_s):.2f} s, largest {error_s.max():.2f} s")
    print(f"With a warning: {np.sum(bound_s > 5)}; beyond their bound: {np.sum(error_s > bound_s)}")
    print(f"Eclipses: {np.sum(scanned_s > 0)}, largest {np.abs(shadow_s - scanned_s).max():.1f} s")
