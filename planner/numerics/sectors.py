"""Ranges of a quantity that goes round, such as an azimuth or the hour of the day."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from planner.numerics.arrays import Array, Mask, Real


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


@dataclass(frozen=True)
class Sectors:
    """Any number of sectors of the compass, which combine as sets do: ``&``, ``|`` and ``-``."""

    parts: tuple[Sector, ...] = ()

    @classmethod
    def joined(cls, parts: Iterable[Sector]) -> "Sectors":
        """Those that overlap or touch become one."""
        sectors = cls(tuple(parts))
        if len(sectors.parts) <= 1:
            return sectors
        return _where(sectors.contains, sectors, cls())

    def __iter__(self) -> Iterator[Sector]:
        return iter(self.parts)

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __str__(self) -> str:
        return ", ".join(map(str, self.parts))

    def __and__(self, other: "Sectors") -> "Sectors":
        return _where(lambda angle: self.contains(angle) & other.contains(angle), self, other)

    def __or__(self, other: "Sectors") -> "Sectors":
        return _where(lambda angle: self.contains(angle) | other.contains(angle), self, other)

    def __sub__(self, other: "Sectors") -> "Sectors":
        """What is left keeps the ends at which it was cut."""
        return _where(lambda angle: self.contains(angle) & ~other.contains(angle), self, other)

    @property
    def width(self) -> float:
        return sum(part.width for part in self.parts)

    @property
    def ends(self) -> list[float]:
        return [end for part in self.parts for end in (part.first, part.last)]

    def contains(self, value: Real) -> Mask:
        inside = np.zeros(np.shape(value), bool)
        for part in self.parts:
            inside |= part.contains(value)
        return inside


def _where(holds: Callable[[Array], Mask], a: Sectors, b: Sectors) -> Sectors:
    """The angles at which something holds that can only change at the ends of two sets."""
    ends = np.unique(np.mod([*a.ends, *b.ends], 360.0))
    to_next_end = np.diff(ends, append=ends[:1] + 360)
    holds_after = holds(ends + to_next_end / 2)
    if len(ends) and holds_after.all():
        return Sectors((Sector(0, 360),))
    holds_before = np.roll(holds_after, 1)
    holds_alone = holds(ends) & ~holds_before & ~holds_after
    firsts = ends[(holds_after & ~holds_before) | holds_alone]
    lasts = ends[(holds_before & ~holds_after) | holds_alone]
    if len(ends) and holds_after[-1]:  # the last sector goes through north, and closes first
        lasts = np.roll(lasts, -1)
    return Sectors(tuple(map(Sector, firsts.tolist(), lasts.tolist())))
