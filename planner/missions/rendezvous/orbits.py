"""Many arcs asked at once, so that one array operation serves every event of every object."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from planner.numerics.arrays import Array, Index, Mask, floats
from planner.numerics.vectors import cross, unit
from planner.targets.base import Arc


@dataclass(frozen=True)
class Orbits:
    """For each of n rows, an arc and the anchor time that picks its element set.

    Beyond the ends of an arc its last state holds still: a search may look there, but nothing is
    extrapolated, and events found there are dropped.
    """

    arcs: Sequence[Arc]
    arc: Index
    anchor_s: Array

    def __getitem__(self, rows: Index | Mask) -> Self:
        return type(self)(self.arcs, self.arc[rows], self.anchor_s[rows])

    def __len__(self) -> int:
        return len(self.arc)

    def each(self, read: Callable[[Arc], float]) -> Array:
        """A number of each row's arc."""
        return floats([read(arc) for arc in self.arcs])[self.arc]

    def state(self, utc_s: Array) -> tuple[Array, Array]:
        states = [arc.state(times, self.anchor_s[rows]) for arc, rows, times in self._runs(utc_s)]
        if len(states) == 1:
            return states[0]
        position, velocity = map(np.concatenate, zip(np.empty((2, 0, 3)), *states, strict=True))
        return position, velocity

    def normal(self, utc_s: Array, plane_model: str) -> Array:
        if plane_model == "osculating":
            return unit(cross(*self.state(utc_s)))
        normal = np.empty((len(self), 3))
        for arc, rows, times in self._runs(utc_s):
            normal[rows] = arc.mean_normal(times, self.anchor_s[rows])
        return normal

    def epoch_and_drag(self) -> tuple[Array, Array]:
        epoch_s, drag = np.empty((2, len(self)))
        for arc, rows, _ in self._runs(self.anchor_s):
            epoch_s[rows] = arc.epoch_s(self.anchor_s[rows])
            drag[rows] = arc.drag_rev_day2(self.anchor_s[rows])
        return epoch_s, drag

    def _runs(self, utc_s: Array) -> Iterator[tuple[Arc, slice, Array]]:
        """Each run of neighbouring rows that share an arc, with its times kept within the arc."""
        if not len(self):
            return
        times = np.maximum(utc_s, self.each(lambda arc: arc.start_s))
        np.minimum(times, self.each(lambda arc: arc.stop_s), out=times)
        ends = (self.arc[1:] != self.arc[:-1]).nonzero()[0] + 1
        firsts, lasts = [0, *ends.tolist()], [*ends.tolist(), len(self)]
        for index, first, last in zip(self.arc[firsts].tolist(), firsts, lasts, strict=True):
            yield self.arcs[index], slice(first, last), times[first:last]
