"""Root and extremum finders that work on many independent problems at once.

Each takes ``function(x, which)``: the values at ``x`` of the problems with indices ``which``.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple, TypeAlias

import numpy as np

from planner.numerics.arrays import Array, Index, Mask

Function: TypeAlias = Callable[[Array, Index], Array]

_INTERPOLATED_STEPS = 30
_GOLDEN = (3 - np.sqrt(5)) / 2


class Brackets(NamedTuple):
    """Intervals, and a function's values at their ends, which differ in sign."""

    low: Array
    high: Array
    f_low: Array
    f_high: Array

    def take(self, rows: Index | Mask) -> "Brackets":
        return Brackets(self.low[rows], self.high[rows], self.f_low[rows], self.f_high[rows])


def bracketed_roots(
    function: Function, low: Array, high: Array, f_low: Array, f_high: Array, *, tolerance: float
) -> Array:
    """A root in each bracket whose ends differ in sign, by Chandrupatla's method (1997).

    The newest point is a, the other end of the bracket is b, and the point last dropped is c. The
    next is a + t (b - a): by inverse quadratic interpolation where the three points allow it, and
    else by bisection. A jump across zero counts as a root, and slow problems go over to bisection,
    so it ends.
    """
    a = np.array(low, dtype=float)
    b = np.array(high, dtype=float)
    fa = np.array(f_low, dtype=float)
    fb = np.array(f_high, dtype=float)
    roots = np.empty_like(a)
    which = np.arange(len(a))
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.nan_to_num(np.clip(fa / (fa - fb), 0.02, 0.98), nan=0.5)  # a secant step
    for step in count():
        if not len(which):
            break
        x = a + t * (b - a)
        fx = function(x, which)
        replaces_a = np.signbit(fx) == np.signbit(fa)
        c = np.where(replaces_a, a, b)
        fc = np.where(replaces_a, fa, fb)
        b = np.where(replaces_a, b, a)
        fb = np.where(replaces_a, fb, fa)
        a = x
        fa = fx
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            least_t = (0.5 * tolerance + 2 * np.spacing(np.abs(a))) / np.abs(b - a)
            xi = (a - b) / (c - b)
            phi = (fa - fb) / (fc - fb)
            interpolates = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi) & (step < _INTERPOLATED_STEPS)
            quadratic_t = fa / (fb - fa) * fc / (fb - fc)
            quadratic_t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = np.clip(np.where(interpolates, quadratic_t, 0.5), least_t, 1 - least_t)
        roots[which] = np.where(np.abs(fa) <= np.abs(fb), a, b)
        unsolved = (least_t < 0.5) & (fa != 0)
        which = which[unsolved]
        t = t[unsolved]
        a, b, fa, fb = Brackets(a, b, fa, fb).take(unsolved)
    return roots


def minima(function: Function, low: Array, high: Array, steps: int) -> tuple[Array, Array]:
    """The place and value of a minimum in each interval, by golden section.

    Each step shrinks the interval to 0.618 of its length. Its ``near`` end is the one nearer to the
    best point so far.
    """
    which = np.arange(len(low))
    near = low
    far = high
    best = near + _GOLDEN * (far - near)
    f_best = function(best, which)
    for _ in range(steps):
        trial = best + _GOLDEN * (far - best)
        f_trial = function(trial, which)
        better = f_trial < f_best
        far = np.where(better, far, near)
        near = np.where(better, best, trial)
        best = np.where(better, trial, best)
        f_best = np.where(better, f_trial, f_best)
    return best, f_best


def sign_changes(function: Function, grid: Array, values: Array) -> tuple[Index, Brackets]:
    """A bracket for every root on each row of a sampled grid, with the row that it is on.

    Where three samples bend toward zero without crossing it, the turning point is found, so
    that two roots between neighbouring samples are not lost.
    """
    grid = grid.copy()
    values = values.copy()
    dip_row, dip_start = np.nonzero(_dips(values))
    if len(dip_row):
        sign = np.where(np.signbit(values[dip_row, dip_start]), -1.0, 1.0)
        turning_point, depth = minima(
            lambda x, which: sign[which] * function(x, dip_row[which]),
            grid[dip_row, dip_start],
            grid[dip_row, dip_start + 2],
            steps=22,
        )
        grid[dip_row, dip_start + 1] = turning_point
        values[dip_row, dip_start + 1] = sign * depth
    negative = np.signbit(values)
    row, left = np.nonzero(negative[:, :-1] != negative[:, 1:])
    right = left + 1
    return row, Brackets(grid[row, left], grid[row, right], values[row, left], values[row, right])


def _dips(values: Array) -> Mask:
    """Runs of three samples of one sign, whose middle is nearer zero than its second difference."""
    size = np.abs(values)
    before = size[:, :-2]
    middle = size[:, 1:-1]
    after = size[:, 2:]
    negative = np.signbit(values)
    one_sign = (negative[:, :-2] == negative[:, 1:-1]) & (negative[:, 1:-1] == negative[:, 2:])
    is_least = (middle <= before) & (middle < after)
    return np.asarray(one_sign & is_least & (middle < before + after - 2 * middle))


def scanned_roots(
    function: Function, grid: Array, values: Array, tolerance: float
) -> tuple[Index, Array]:
    """Every root on each row of a sampled grid, as (row, root) in order."""
    rows, brackets = sign_changes(function, grid, values)
    return rows, bracketed_roots(
        lambda x, which: function(x, rows[which]), *brackets, tolerance=tolerance
    )
