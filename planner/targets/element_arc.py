"""An object's element sets as one arc. Each time is served by the set nearest to it in epoch.

So one set hands over to the next midway between their epochs. ``sgp4_orbit`` propagates each.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.astro import j2, planes
from planner.formats.records import ElementSet
from planner.numerics.arrays import Array, Index, Real, floats
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S
from planner.targets import messages
from planner.targets.base import Arc
from planner.targets.messages import Span
from planner.targets.sgp4_orbit import MeanNode, Sgp4Orbit

WARN_AGE_DAYS = 7
MAX_AGE_DAYS = 400

_MAX_AGE_S = MAX_AGE_DAYS * DAY_S

_SEARCH_MARGIN_S = 2 * DAY_S
"""A search for events looks a little beyond its span, so the orbit is checked that far too."""


def in_use(sets: Sequence[ElementSet], start_s: float, stop_s: float) -> list[ElementSet]:
    """The sets, in order, that are nearest in epoch to some time in a span.

    Refuses a span with any time more than ``MAX_AGE_DAYS`` from every epoch.
    """
    if len(sets) == 1:  # as for each of a sweep's thousands of objects
        _require_near_epoch(sets[0], (start_s, stop_s), (start_s, stop_s))
        return list(sets)
    by_epoch = {round(elements.epoch_s, 3): elements for elements in sets}
    ordered = sorted(by_epoch.values(), key=lambda elements: elements.epoch_s)
    turns_s = pairwise([-math.inf, *_handovers_s(ordered), math.inf])
    used = []
    for elements, (from_s, until_s) in zip(ordered, turns_s, strict=True):
        if until_s < start_s or from_s > stop_s:
            continue
        turn_s = (max(from_s, start_s), min(until_s, stop_s))
        _require_near_epoch(elements, turn_s, (start_s, stop_s))
        used.append(elements)
    return used


def _handovers_s(sets: Sequence[ElementSet]) -> list[float]:
    return [(earlier.epoch_s + later.epoch_s) / 2 for earlier, later in pairwise(sets)]


def _require_near_epoch(elements: ElementSet, turn_s: Span, span_s: Span) -> None:
    """``turn_s`` is the part of the span that falls to this set."""
    from_s, until_s = turn_s
    epoch_s = elements.epoch_s
    farthest_s = until_s if abs(until_s - epoch_s) > abs(from_s - epoch_s) else from_s
    if abs(farthest_s - epoch_s) > _MAX_AGE_S:
        limit_s = epoch_s + math.copysign(_MAX_AGE_S, farthest_s - epoch_s)
        served_s = _served_part_s(span_s, epoch_s, limit_s)
        raise messages.too_far_from_epoch(elements, farthest_s, MAX_AGE_DAYS, served_s)


def _served_part_s(span_s: Span, epoch_s: float, limit_s: float) -> Span:
    """The part of a span on the epoch's side of a limit, to the whole minute."""
    start_s, stop_s = span_s
    minute_before_s = limit_s // 60 * 60
    if limit_s >= epoch_s:
        return start_s, minute_before_s
    return minute_before_s + 60, stop_s


class _Decay(NamedTuple):
    """A set that gives no orbit beyond some time within its turn."""

    elements: ElementSet
    utc_s: float

    def is_disproved_by(self, other: ElementSet) -> bool:
        """A set from beyond that time shows that the object outlived the forecast."""
        if self.utc_s > self.elements.epoch_s:
            return other.epoch_s > self.utc_s
        return other.epoch_s < self.utc_s < self.elements.epoch_s


class ElementArc(Arc):
    """One object's element sets over a span. Refuses a span that they cannot serve."""

    body = EARTH

    def __init__(self, sets: Sequence[ElementSet], start_s: float, stop_s: float) -> None:
        while True:
            self.sets = in_use(sets, start_s, stop_s)
            self._orbits = [Sgp4Orbit(elements) for elements in self.sets]
            self._handovers_s = _handovers_s(self.sets)
            decay = self._find_ends(start_s, stop_s)
            if decay is None:
                return
            epoch_s = decay.elements.epoch_s
            if not any(decay.is_disproved_by(other) for other in sets):
                served_s = _served_part_s((start_s, stop_s), epoch_s, decay.utc_s)
                raise messages.decayed(decay.elements, decay.utc_s, served_s)
            sets = [elements for elements in sets if elements.epoch_s != epoch_s]

    def _find_ends(self, start_s: float, stop_s: float) -> _Decay | None:
        """Sets the arc's own ends, just beyond the span, unless a set fails in its turn."""
        edges_s = [start_s, *self._handovers_s, stop_s]
        for index, orbit in enumerate(self._orbits):
            from_s = edges_s[index]
            until_s = edges_s[index + 1]
            first_s = orbit.in_orbit_since_s(from_s - _SEARCH_MARGIN_S)
            last_s = orbit.in_orbit_until_s(until_s + _SEARCH_MARGIN_S)
            if last_s < until_s:
                return _Decay(orbit.elements, last_s)
            if first_s > from_s:
                return _Decay(orbit.elements, first_s)
            if index == 0:
                self.start_s = first_s
            self.stop_s = last_s
        return None

    def state(self, utc_s: Array, anchor_s: Array) -> tuple[Array, Array]:
        if len(self._orbits) == 1:
            return self._orbits[0].state(utc_s)
        position_km = np.empty((len(utc_s), 3))
        velocity_km_s = np.empty((len(utc_s), 3))
        for index, rows in self._rows_by_set(anchor_s):
            position_km[rows], velocity_km_s[rows] = self._orbits[index].state(utc_s[rows])
        return position_km, velocity_km_s

    def mean_normal(self, utc_s: Array, anchor_s: Array) -> Array:
        """The normal of SGP4's own mean plane: see ``MeanNode``.

        In deep space the Sun and Moon add slow terms that belong to the plane, so there it is the
        state's plane less J2's short-period terms.
        """
        if any(orbit.is_deep_space for orbit in self._orbits):
            record = self._orbits[0].record
            j2_km2 = record.j2 * record.radiusearthkm**2
            position_km, velocity_km_s = self.state(utc_s, anchor_s)
            return j2.mean_normal(
                position_km, velocity_km_s, record.mu, j2_km2, eccentric_terms=False
            )
        mean = MeanNode._make(self._mean_nodes[self.set_index(anchor_s)].T)
        elapsed_min = (utc_s - mean.epoch_s) / 60
        drift_rad = (mean.rate_rad_min + mean.drag_rad_min2 * elapsed_min) * elapsed_min
        return planes.plane_normal(mean.inclination_rad, mean.node_rad + drift_rad)

    def epoch_s(self, anchor_s: Array) -> Real:
        return self._at_anchors([elements.epoch_s for elements in self.sets], anchor_s)

    def drag_rev_day2(self, anchor_s: Array) -> Real:
        return self._at_anchors([elements.mean_motion_dot for elements in self.sets], anchor_s)

    def set_index(self, anchor_s: Array) -> Index:
        """Which of ``sets`` serves each time."""
        return np.searchsorted(self._handovers_s, anchor_s)

    def _at_anchors(self, value_of_each_set: list[float], anchor_s: Array) -> Real:
        if len(value_of_each_set) == 1:
            return value_of_each_set[0]
        return floats(value_of_each_set)[self.set_index(anchor_s)]

    @cached_property
    def _mean_nodes(self) -> Array:
        """A ``MeanNode`` for each set, as the rows of an array."""
        return floats([orbit.mean_node() for orbit in self._orbits])

    def _rows_by_set(self, anchor_s: Array) -> Iterator[tuple[int, Index]]:
        """Each set's index, with the rows that it serves. One sort spares a pass for each set."""
        set_of_row = self.set_index(anchor_s)
        order = np.argsort(set_of_row, kind="stable")
        indices, first_rows = np.unique(set_of_row[order], return_index=True)
        return zip(indices.tolist(), np.split(order, first_rows[1:]), strict=False)
