"""Every root of a function of time: a dense scan, and scipy's ``brentq`` in each bracket."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from planner.numerics.arrays import Array, floats

_CHUNK = 20_000
_NOISE = 1e-7


def root_between(function: Callable[[Array], Array], low_s: float, high_s: float) -> float:
    """The root in a bracket, to 10 µs."""
    width_s = high_s - low_s
    return low_s + float(brentq(lambda x: function(floats([low_s + x]))[0], 0, width_s, xtol=1e-5))


def all_roots(
    function: Callable[[Array], Array], first_s: float, last_s: float, step_s: float
) -> list[float]:
    """The roots in a span, in order, including pairs that hide between two samples."""
    times = np.linspace(first_s, last_s, int((last_s - first_s) / step_s) + 3)
    values = np.concatenate(
        [function(part) for part in np.array_split(times, len(times) // _CHUNK + 1)]
    )
    positive, size = values > 0, np.abs(values)
    if size.max() < _NOISE:  # zero throughout, which is no event
        return []
    brackets = [(times[i], times[i + 1]) for i in np.flatnonzero(positive[:-1] != positive[1:])]
    level = (positive[:-2] == positive[1:-1]) & (positive[1:-1] == positive[2:])
    lowest = (size[1:-1] <= size[:-2]) & (size[1:-1] < size[2:])
    steep = np.maximum(size[:-2], size[2:]) > 1.5 * size[1:-1]
    for i in np.flatnonzero(level & lowest & steep):
        low_s, high_s, sign = times[i], times[i + 2], 1 if positive[i] else -1
        dip = minimize_scalar(
            lambda x, low_s=low_s, sign=sign: sign * function(floats([low_s + x]))[0],
            bounds=(0, high_s - low_s),
            method="bounded",
            options={"xatol": 1e-3},
        )
        if dip.fun < 0:
            brackets += [(low_s, low_s + dip.x), (low_s + dip.x, high_s)]
    return sorted(root_between(function, *bracket) for bracket in brackets)
