"""Ranges of a quantity that goes round, such as an azimuth or the hour of the day."""

from dataclasses import dataclass

import numpy as np

from planner.geometry.vectors import Array, Mask, Real


@dataclass(frozen=True)
class Sector:
    """From ``first`` forward to ``last``, through zero if need be. Both ends belong to it."""

    first: float
    last: float
    period: float = 360.0

    @property
    def width(self) -> float:
        """The whole period for ends like 0..360, and zero for equal ends."""
        width = (self.last - self.first) % self.period
        return self.period if width == 0 and self.last != self.first else width

    def contains(self, value: Real) -> Mask:
        slack = 1e-9
        beyond_first = np.mod(np.asarray(value) - self.first + slack, self.period)
        return np.asarray(beyond_first <= self.width + 2 * slack)

    def divided(self, parts: int) -> Array:
        """The ends of equal parts, growing past the period where the sector goes through zero."""
        return self.first + np.linspace(0, self.width, parts + 1)

    def __str__(self) -> str:
        return f"{self.first:.10g}..{self.last:.10g}" if self.width else f"{self.first:.10g}"
