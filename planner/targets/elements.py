"""Element sets propagated by SGP4, each time by the set nearest to it in epoch."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from planner.astro import j2, planes
from planner.formats.records import ElementSet
from planner.formats.satrec import satrec
from planner.numerics.arrays import Array, Index, Real, floats
from planner.numerics.vectors import dot
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S
from planner.targets import messages
from planner.targets.base import Arc
from planner.targets.messages import BETTER_ELEMENTS, BeyondElementsError, label

__all__ = [
    "BETTER_ELEMENTS",
    "MAX_AGE_DAYS",
    "WARN_AGE_DAYS",
    "BeyondElementsError",
    "ElementArc",
    "in_use",
    "label",
]

WARN_AGE_DAYS = 7
MAX_AGE_DAYS = 400

_REACH_S = MAX_AGE_DAYS * DAY_S
_BEYOND_SPAN_S = 2 * DAY_S
_REENTRY_KM = EARTH.radius_km + 60
# After re-entry SGP4 reports errors while the time from epoch triples at least, then states again.
_PROBES = 0.5 ** np.arange(11.0, -1, -1)


def in_use(sets: Sequence[ElementSet], start_s: float, stop_s: float) -> list[ElementSet]:
    """The sets, in order, that are nearest in epoch to some time in a span.

    Refuses a span with any time more than ``MAX_AGE_DAYS`` from every epoch.
    """
    if len(sets) == 1 and max(sets[0].epoch_s - start_s, stop_s - sets[0].epoch_s) <= _REACH_S:
        return list(sets)
    ordered = sorted({round(s.epoch_s, 3): s for s in sets}.values(), key=lambda s: s.epoch_s)
    handovers = [(a.epoch_s + b.epoch_s) / 2 for a, b in pairwise(ordered)]
    used = []
    for elements, first, last in zip(
        ordered, [-math.inf, *handovers], [*handovers, math.inf], strict=True
    ):
        if last < start_s or first > stop_s:
            continue
        epoch_s = elements.epoch_s
        worst_s = max(max(first, start_s), min(last, stop_s), key=lambda t: abs(t - epoch_s))
        if abs(worst_s - epoch_s) > _REACH_S:
            raise messages.too_far_from_epoch(
                elements,
                worst_s,
                MAX_AGE_DAYS,
                _served_s(
                    epoch_s, epoch_s + math.copysign(_REACH_S, worst_s - epoch_s), start_s, stop_s
                ),
            )
        used.append(elements)
    return used


def _served_s(epoch_s: float, limit_s: float, start_s: float, stop_s: float) -> tuple[float, float]:
    """The part of a span on the epoch's side of a limit, to the whole minute."""
    return (
        (start_s, limit_s // 60 * 60) if limit_s >= epoch_s else (limit_s // 60 * 60 + 60, stop_s)
    )


class ElementArc(Arc):
    """One object's element sets over a span. Refuses a span that they cannot serve."""

    body = EARTH

    def __init__(self, sets: Sequence[ElementSet], start_s: float, stop_s: float) -> None:
        while failure := self._take_up(in_use(sets, start_s, stop_s), start_s, stop_s):
            index, when_s = failure
            epoch_s = self.sets[index].epoch_s
            if not any((s.epoch_s - when_s) * (when_s - epoch_s) > 0 for s in sets):
                raise self._decayed(index, when_s, _served_s(epoch_s, when_s, start_s, stop_s))
            # A set from beyond that time shows that the object outlived this one's forecast.
            sets = [elements for elements in sets if elements.epoch_s != epoch_s]

    def _take_up(
        self, sets: list[ElementSet], start_s: float, stop_s: float
    ) -> tuple[int, float] | None:
        """Prepares the sets. Returns the first that gives no orbit in its turn, and when."""
        self.sets = sets
        self._records = [satrec(elements) for elements in sets]
        for record, elements in zip(self._records, sets, strict=True):
            # Only differences from the epoch count, so a record can be given days since 1970.
            record.jdsatepoch, record.jdsatepochF = 0.0, elements.epoch_s / DAY_S
        self._handovers_s = [(a.epoch_s + b.epoch_s) / 2 for a, b in pairwise(sets)]
        edges = [start_s, *self._handovers_s, stop_s]
        for index in range(len(self.sets)):
            first = self._last_sound_s(index, edges[index] - _BEYOND_SPAN_S, -1)
            last = self._last_sound_s(index, edges[index + 1] + _BEYOND_SPAN_S, +1)
            if first > edges[index] or last < edges[index + 1]:
                return index, last if last < edges[index + 1] else first
            self.start_s, self.stop_s = first if index == 0 else self.start_s, last
        return None

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        if len(self.sets) == 1:
            return self._propagate(0, utc_s)
        position, velocity = np.empty((2, len(utc_s), 3))
        for index, rows in self._by_set(anchor_s):
            position[rows], velocity[rows] = self._propagate(index, utc_s[rows])
        return position, velocity

    def mean_normal(self, utc_s: Array, anchor_s: Array) -> Array:
        record = self._records[0]
        if any(record.method == "d" for record in self._records):
            # Deep-space orbits have slow terms from the Sun and Moon, which belong to the plane.
            j2_km2 = record.j2 * record.radiusearthkm**2
            state = self.state(utc_s, anchor_s)
            return j2.mean_normal(*state, record.mu, j2_km2, eccentric_terms=False)
        epoch_s, inclination, node, rate, drag = self._node_terms[self.set_index(anchor_s)].T
        minutes = (utc_s - epoch_s) / 60
        return planes.plane_normal(inclination, node + (rate + drag * minutes) * minutes)

    def epoch_s(self, anchor_s: Array) -> Real:
        return self._of_each([elements.epoch_s for elements in self.sets], anchor_s)

    def drag_rev_day2(self, anchor_s: Array) -> Real:
        return self._of_each([elements.mean_motion_dot for elements in self.sets], anchor_s)

    def set_index(self, anchor_s: Array) -> Index:
        return np.searchsorted(self._handovers_s, anchor_s)

    def _of_each(self, values: list[float], anchor_s: Array) -> Real:
        return floats(values)[self.set_index(anchor_s)] if values[1:] else values[0]

    @cached_property
    def _node_terms(self) -> Array:
        """Each set's epoch and inclination, and its mean node as a polynomial in minutes."""
        terms = []
        for record in self._records:
            minutes = 1440.0
            while record.sgp4_tsince(minutes)[0] and minutes > 1:
                minutes /= 4
            # The library does not show SGP4's drag term in the node, only the node that it gives.
            excess = math.remainder(record.Om - record.nodeo - record.nodedot * minutes, math.tau)
            terms.append((record.inclo, record.nodeo, record.nodedot, excess / minutes**2))
        return np.column_stack([[elements.epoch_s for elements in self.sets], terms])

    def _by_set(self, anchor_s: Array) -> Iterator[tuple[int, Index]]:
        which = self.set_index(anchor_s)
        order = np.argsort(which, kind="stable")
        indices, firsts = np.unique(which[order], return_index=True)
        return zip(indices.tolist(), np.split(order, firsts[1:]), strict=False)

    def _raw(self, index: int, utc_s: Array) -> tuple[Any, Array, Array]:
        record = self._records[index]
        errors, position, velocity = record.sgp4_array(np.zeros(len(utc_s)), utc_s / DAY_S)
        return errors, position, velocity

    def _propagate(self, index: int, utc_s: Array) -> tuple[Array, Array]:
        errors, position, velocity = self._raw(index, utc_s)
        if np.count_nonzero(errors):
            raise self._decayed(index, float(utc_s[errors != 0][0]))
        return position, velocity

    def _last_sound_s(self, index: int, toward_s: float, sense: int) -> float:
        """How far from its epoch toward a time a set gives an orbit, looking in one sense only."""
        good_s = self.sets[index].epoch_s
        if (toward_s - good_s) * sense <= 0 or self._far_from_decay(index, toward_s - good_s):
            return toward_s
        times = good_s + (toward_s - good_s) * _PROBES
        for _ in range(4):
            failed = np.flatnonzero(~self._sound(index, times))
            if not len(failed):
                return float(times[-1])
            good_s = float(times[failed[0] - 1]) if failed[0] else good_s
            times = np.linspace(good_s, times[failed[0]], 41)[1:]
        return good_s

    def _far_from_decay(self, index: int, elapsed_s: float) -> bool:
        """A quick test that most sets pass: the orbit stays high and hardly changes size."""
        record = self._records[index]
        for minutes in (elapsed_s / 120, elapsed_s / 60):
            if record.sgp4_tsince(minutes)[0] or abs(record.am / record.a - 1) > 0.01:
                return False
        return bool(record.am * (1 - record.em) * record.radiusearthkm > _REENTRY_KM + 150)

    def _sound(self, index: int, utc_s: Array) -> Any:
        errors, position, velocity = self._raw(index, utc_s)
        record = self._records[index]
        squared, speed2, climb = (
            dot(position, position),
            dot(velocity, velocity),
            dot(position, velocity),
        )
        with np.errstate(invalid="ignore", divide="ignore"):
            axis_km = 1 / (2 / np.sqrt(squared) - speed2 / record.mu)
            latus_km = (squared * speed2 - climb**2) / record.mu
            perigee_km = latus_km / (1 + np.sqrt(np.abs(1 - latus_km / axis_km)))
        grown = axis_km > 1.25 * record.a * record.radiusearthkm
        return (errors == 0) & (perigee_km > _REENTRY_KM) & ~grown

    def _decayed(
        self, index: int, when_s: float, served_s: tuple[float, float] = (0, 0)
    ) -> BeyondElementsError:
        return messages.decayed(self.sets[index], when_s, served_s)
