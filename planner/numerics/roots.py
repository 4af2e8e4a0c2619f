"""Root and extremum finders that work on many independent problems at once.

Each takes ``function(x, which)``: the values at ``x`` of the problems with indices ``which``.
"""

from collections.abc import Callable
from itertools import count
from typing import TypeAlias

import numpy as np

from planner.numerics.arrays import Array, Index

Function: TypeAlias = Callable[[Array, Index], Array]

_INTERPOLATED_STEPS = 30
_GOLDEN = (3 - np.sqrt(5)) / 2


def bracketed_roots(
    function: Function, low: Array, high: Array, f_low: Array, f_high: Array, *, tolerance: float
) -> Array:
    """A root in each bracket whose ends differ in sign, by Chandrupatla's method.

    A jump across zero counts as a root, and slow problems go over to bisection, so it ends.
    """
    a, b, fa, fb = (np.array(x, dtype=float) for x in (low, high, f_low, f_high))
    roots = np.empty_like(a)
    which = np.arange(len(a))
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.nan_to_num(np.clip(fa / (fa - fb), 0.02, 0.98), nan=0.5)
    for step in count():
        if not len(which):
            break
        x = a + share * (b - a)
        fx = function(x, which)
        same = np.signbit(fx) == np.signbit(fa)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        a, fa = x, fx
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            least = (0.5 * tolerance + 2 * np.spacing(np.abs(a))) / np.abs(b - a)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi) & (step < _INTERPOLATED_STEPS)
            quadratic = fa / (fb - fa) * fc / (fb - fc)
            quadratic += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            share = np.clip(np.where(smooth, quadratic, 0.5), least, 1 - least)
        roots[which] = np.where(np.abs(fa) <= np.abs(fb), a, b)
        going = (least < 0.5) & (fa != 0)
        which, a, b, fa, fb, share = (v[going] for v in (which, a, b, fa, fb, share))
    return roots


def minima(function: Function, low: Array, high: Array, steps: int) -> tuple[Array, Array]:
    """The place and value of a minimum in each interval, by golden section.

    Each step shrinks the interval to 0.618 of its length.
    """
    which = np.arange(len(low))
    near, far = low, high
    best = near + _GOLDEN * (far - near)
    f_best = function(best, which)
    for _ in range(steps):
        trial = best + _GOLDEN * (far - best)
        f_trial = function(trial, which)
        better = f_trial < f_best
        near, far = np.where(better, best, trial), np.where(better, far, near)
        best, f_best = np.where(better, trial, best), np.where(better, f_trial, f_best)
    return best, f_best


def sign_changes(
    function: Function, grid: Array, values: Array
) -> tuple[Index, tuple[Array, Array, Array, Array]]:
    """A bracket for every root on each row of a sampled grid: rows, and (low, high, f_low, f_high).

    Where three samples bend toward zero without crossing it, the turning point is found, so
    that two roots between neighbouring samples are not lost.
    """
    grid, values = grid.copy(), values.copy()
    size = np.abs(values)
    before, here, after = size[:, :-2], size[:, 1:-1], size[:, 2:]
    signs = np.signbit(values)
    one_side = (signs[:, :-2] == signs[:, 1:-1]) & (signs[:, 1:-1] == signs[:, 2:])
    dips = one_side & (here <= before) & (here < after) & (here < before + after - 2 * here)
    row, column = np.nonzero(dips)
    if len(row):
        sign = np.where(signs[row, column], -1.0, 1.0)
        place, depth = minima(
            lambda x, which: sign[which] * function(x, row[which]),
            grid[row, column],
            grid[row, column + 2],
            steps=22,
        )
        grid[row, column + 1], values[row, column + 1] = place, sign * depth
        signs = np.signbit(values)
    line, left = np.nonzero(signs[:, :-1] != signs[:, 1:])
    return line, (
        grid[line, left],
        grid[line, left + 1],
        values[line, left],
        values[line, left + 1],
    )


def scanned_roots(
    function: Function, grid: Array, values: Array, tolerance: float
) -> tuple[Index, Array]:
    """Every root on each row of a sampled grid, as (row, root) in order."""
    rows, brackets = sign_changes(function, grid, values)
    return rows, bracketed_roots(
        lambda x, which: function(x, rows[which]), *brackets, tolerance=tolerance
    )
