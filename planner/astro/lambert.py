"""Lambert's problem on whole arrays, by Izzo's method (2015)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.roots import bracketed_roots
from planner.numerics.vectors import cross, dot, norm, scaled, vector

_LEAST_SINE = 1e-4
"""Within 0.006° of 0 or 180°, two positions no longer fix a plane."""

_SERIES_WITHIN = 0.02
_MOST_STEPS = 15
_LOG_2 = math.log(2)


@dataclass(frozen=True)
class LambertArcs:
    """Velocities at both ends, NaN where there is no solution, and which go over half a turn."""

    departure_km_s: Array
    arrival_km_s: Array
    long_way: Mask


def lambert(
    mu_km3_s2: float,
    start_km: Array,
    end_km: Array,
    duration_s: Array,
    pole: Array,
    revolutions: int = 0,
    *,
    right_branch: bool = False,
) -> LambertArcs:
    """The paths between positions of shape (..., 3) that go anticlockwise round ``pole``.

    With whole ``revolutions`` there are two, on Izzo's left and right branches, or none.
    """
    r1, r2 = norm(start_km), norm(end_km)
    from_unit, to_unit = scaled(start_km, 1 / r1), scaled(end_km, 1 / r2)
    # What depends on one end alone is worked out first: in a grid, that is once for a whole row.
    cosine, long_way = dot(from_unit, to_unit), dot(cross(pole, from_unit), to_unit) < 0
    gap, apart = r1 - r2, np.maximum(1 - cosine, 0)
    sine, chord = np.sqrt(np.abs(apart * (1 + cosine))), np.sqrt(gap * gap + 2 * r1 * r2 * apart)
    half = (r1 + r2 + chord) / 2
    with np.errstate(all="ignore"):
        sense = np.where(long_way, -1.0, 1.0)
        shape = sense * np.sqrt(np.maximum(1 - chord / half, 0))
        time = np.sqrt(2 * mu_km3_s2 / half) / half * duration_s
        posed = (sine > _LEAST_SINE) & (time > 0)
        x = np.full(posed.shape, np.nan)
        problem = np.broadcast_to(shape, posed.shape)[posed], time[posed]
        x[posed] = (
            _many_turns(*problem, revolutions, right_branch) if revolutions else _one_turn(*problem)
        )

        y = np.sqrt(1 - shape * shape * (1 - x * x))
        scale, rho = np.sqrt(mu_km3_s2 * half / 2), gap / chord
        less, more = shape * y - x, shape * y + x
        level = scale * np.sqrt(1 - rho * rho) * (y + shape * x) * sense / sine
        # Each velocity is a sum of the two directions, which spares two cross products.
        outward = scale * (less - rho * more) - level * cosine
        inward = level * cosine - scale * (less + rho * more)
        return LambertArcs(
            _sum(from_unit, outward / r1, to_unit, level / r1),
            _sum(to_unit, inward / r2, from_unit, level / -r2),
            long_way,
        )


def _sum(a: Array, of_a: Array, b: Array, of_b: Array) -> Array:
    return vector(*(a[..., axis] * of_a + b[..., axis] * of_b for axis in range(3)))


def _time(x: Array, shape: Array, revolutions: int) -> tuple[Array, Array]:
    """Izzo's time of flight T(x), and his y."""
    rest = 1 - x * x
    y, root = np.sqrt(1 - shape * shape * rest), np.sqrt(np.abs(rest))
    eta = y - shape * x
    angle = np.arctan2(eta * root, x * y + shape * rest)
    open_orbits = np.flatnonzero(rest < 0)
    angle[open_orbits] = np.arcsinh(eta[open_orbits] * root[open_orbits])
    time = ((angle + revolutions * np.pi) / root - x + shape * y) / rest
    near = np.flatnonzero(np.abs(x - 1) < _SERIES_WITHIN)
    if len(near) and not revolutions:  # Battin's series, where the terms above cancel
        s, series = (1 - shape[near] - x[near] * eta[near]) / 2, 1.0
        for k in reversed(range(14)):
            series = 1 + series * s * (3 + k) / (2.5 + k)  # type: ignore[assignment]
        time[near] = eta[near] * (2 / 3 * eta[near] ** 2 * series + 2 * shape[near])
    return time, y


def _slope(x: Array, shape: Array, time: Array, y: Array) -> Array:
    slope: Array = ((3 * time + 2 * shape * shape * shape / y) * x - 2) / (1 - x * x)
    return slope


def _one_turn(shape: Array, wanted: Array) -> Array:
    """Householder's iteration from Izzo's starting values.

    The start and the first step need few digits, and take half the time in single precision.
    """
    rough: list[Any] = [values.astype(np.float32) for values in (shape, wanted)]
    x = floats(_step(_start(*rough), *rough)[0])
    lost = np.flatnonzero(~(x > -1))
    x[lost] = _start(shape[lost], wanted[lost])
    x, done = _step(x, shape, wanted)
    rows = np.flatnonzero(~done)
    for _ in range(_MOST_STEPS):
        if not len(rows):
            break
        x[rows], done = _step(x[rows], shape[rows], wanted[rows])
        rows = rows[~done]
    x[rows] = np.nan
    return x


def _start(shape: Array, wanted: Array) -> Array:
    square = shape * shape
    least_energy = np.arccos(shape) + shape * np.sqrt(1 - square)
    parabolic = 2 / 3 * (1 - square * shape)
    power = np.where(wanted >= least_energy, 2 / 3, _LOG_2 / np.log(least_energy / parabolic))
    x: Array = np.exp(power * np.log(least_energy / wanted)) - 1
    if len(fast := np.flatnonzero(wanted < parabolic)):
        parabolic, wanted = parabolic[fast], wanted[fast]
        fifth = square[fast] * square[fast] * shape[fast]
        x[fast] = 2.5 * parabolic * (parabolic - wanted) / (wanted * (1 - fifth)) + 1
    return x


def _step(x: Array, shape: Array, wanted: Array) -> tuple[Array, Mask]:
    """The next x, and whether it is good to rounding error: the method is of fourth order."""
    x[x == 1] += 1e-7
    time, y = _time(x, shape, 0)
    excess, rest, ratio = time - wanted, 1 - x * x, shape / y
    first, bend = _slope(x, shape, time, y), 2 * (1 - shape * shape) * ratio * ratio * ratio
    second = (3 * time + 5 * x * first + bend) / rest
    third = (x * (7 * second - 3 * bend * ratio * ratio) + 8 * first) / rest
    # Within a hair of the parabola the higher derivatives are noise, and Newton's step serves.
    newton, bent = np.abs(rest) < 1e-4, excess / first
    done = np.abs(excess) < 1e-5 * wanted
    if newton.any():
        second[newton] = third[newton] = 0
        done[newton] = np.abs(excess[newton]) < 1e-10 * wanted[newton]
    curve = bent * second
    moved = x - bent * (first - curve / 2) / (first - curve + third * bent * bent / 6)
    overshot = np.flatnonzero(~(moved > -1))
    moved[overshot] = (x[overshot] - 1) / 2
    return moved, done


def _many_turns(shape: Array, wanted: Array, revolutions: int, right_branch: bool) -> Array:
    """The time has one minimum in -1..1, and each side of it holds one root or none."""

    def slope(x: Array, rows: Index) -> Array:
        return _slope(x, shape[rows], *_time(x, shape[rows], revolutions))

    def excess(x: Array, rows: Index) -> Array:
        return np.log(_time(x, shape[rows], revolutions)[0] / wanted[rows])

    solved = np.full_like(shape, np.nan)
    rows = np.flatnonzero(wanted > revolutions * np.pi)
    low, high = np.full(len(rows), -0.5), np.full(len(rows), 0.9)
    ends = slope(low, rows), slope(high, rows)
    quickest = bracketed_roots(
        lambda x, which: slope(x, rows[which]), low, high, *ends, tolerance=1e-12
    )
    far = np.full(len(rows), (1 - 1e-12) * (1 if right_branch else -1))
    f_near, f_far = excess(quickest, rows), excess(far, rows)
    keep = (f_near < 0) & (f_far > 0)
    rows, brackets = rows[keep], (values[keep] for values in (quickest, far, f_near, f_far))
    solved[rows] = bracketed_roots(
        lambda x, which: excess(x, rows[which]), *brackets, tolerance=1e-14
    )
    return solved
