"""Cubic Hermite interpolation between states, each a position with its velocity."""

from typing import NamedTuple

import numpy as np

from planner.numerics.arrays import Array, Real, floats
from planner.numerics.vectors import scaled


def hermite_position(first: Array, last: Array, span_s: Real, fraction: Array) -> Array:
    """Positions a fraction s of the way through a span h.

        r = r₀ + s²(3 - 2s)(r₁ - r₀) + h s(1 - s)[(1 - s) v₀ - s v₁]

    ``first`` and ``last`` have shape (2, ..., 3): positions, then velocities.
    """
    remaining = 1 - fraction
    along_chord: Array = first[0] + scaled(last[0] - first[0], fraction**2 * (3 - 2 * fraction))
    blended_velocity = scaled(first[1], remaining) - scaled(last[1], fraction)
    return along_chord + scaled(blended_velocity, span_s * fraction * remaining)


def hermite_velocity(first: Array, last: Array, span_s: Real, fraction: Array) -> Array:
    """The derivative of ``hermite_position``.

    v = 6s(1 - s)(r₁ - r₀)/h + (1 - s)(1 - 3s) v₀ - s(2 - 3s) v₁
    """
    remaining = 1 - fraction
    from_chord = scaled(last[0] - first[0], 6 * fraction * remaining / span_s)
    from_first = scaled(first[1], remaining * (1 - 3 * fraction))
    from_last = scaled(last[1], fraction * (2 - 3 * fraction))
    return from_chord + from_first - from_last


class _Bracket(NamedTuple):
    """The tabulated states on either side of some times."""

    first: Array
    last: Array
    span_s: float
    fraction: Array


class StateTable:
    """States at even steps, for work that asks for thousands. Beyond its ends they stand still.

    Positions and velocities have shape (times, 3), or (bodies, times, 3).
    """

    def __init__(self, times_s: Array, states: tuple[Array, Array]) -> None:
        self._first_s = times_s[0]
        self._step_s = times_s[1] - times_s[0]
        self._steps = len(times_s) - 1
        # Time is the last axis, so that what is looked up lies together in memory.
        self._states = np.ascontiguousarray(np.moveaxis(floats(states), -1, 1))

    def position(self, time_s: Array) -> Array:
        return hermite_position(*self._bracket(time_s))

    def state(self, time_s: Array) -> tuple[Array, Array]:
        bracket = self._bracket(time_s)
        return hermite_position(*bracket), hermite_velocity(*bracket)

    def _bracket(self, time_s: Array) -> _Bracket:
        steps_in = (time_s - self._first_s) / self._step_s
        steps_in = np.fmin(np.fmax(steps_in, 0), self._steps - 1e-9)  # also makes NaN zero
        row = steps_in.astype(np.intp)
        components_last = (0, *range(2, self._states.ndim + row.ndim - 1), 1)
        first = self._states.take(row, axis=-1).transpose(components_last)
        last = self._states.take(row + 1, axis=-1).transpose(components_last)
        return _Bracket(first, last, self._step_s, steps_in - row)
