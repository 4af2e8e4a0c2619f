"""Which element sets belong to one object.

A catalogue number alone does not tell: made-up numbers are shared, and temporary ones reused.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from planner.astro.j2 import node_drift_per_radian
from planner.formats.records import ElementSet, ElementSets
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S
from planner.targets.names import Identity, folded

SAME_INCLINATION_DEG = 1.0
_SAME_NODE_DEG = 10.0
_NODE_FORECAST_DAYS = 60
_LOW_REV_DAY = 11
_MOST_RIVALS = 50
_TAG = re.compile(r"\s*\[[^][]*\]$")


def is_placeholder(number: int | None) -> bool:
    """Whether a number is one that objects are given before launch, and that no catalogue has."""
    return (
        not number
        or 70_000 <= number < 80_000
        or 90_000 <= number < 100_000
        or number >= 700_000_000
    )


def identity(sets: Iterable[ElementSet]) -> Identity:
    """A history's newest name, passing over any like ``ISS [Segment 03]``, and all its others."""
    newest_first = sorted(sets, key=lambda elements: elements.epoch_s)[::-1]
    if len(newest_first) == 1:
        return Identity(*newest_first[0][:3])
    names = sorted(
        dict.fromkeys(s.name for s in newest_first if s.name),
        key=lambda name: bool(_TAG.search(name)),
    )
    designator = next((s.designator for s in newest_first if s.designator), "")
    return Identity(names[0] if names else "", newest_first[0].number, designator, tuple(names[1:]))


def split_objects(sets: Sequence[ElementSet]) -> list[list[ElementSet]]:
    """The sets of one catalogue number, as a history for each object that has had it."""
    if not sets:
        return []
    if len(sets) == 1:
        return [list(sets)]
    by_label: dict[tuple[str, str], list[int]] = {}
    for index, elements in enumerate(sets):
        by_label.setdefault(label_of(elements), []).append(index)
    if len(by_label) == 1:
        return [list(sets)]
    # Labels that say more come first, so that a bare set can join an object but not link two.
    objects: list[list[int]] = []
    for label in sorted(by_label, key=lambda label: label.count("")):
        own = by_label[label]
        rivals = objects[-_MOST_RIVALS:] if len(by_label) < 1000 else objects[-1:]
        home = next((o for o in rivals if _same_object(sets[own[0]], [sets[i] for i in o])), None)
        if home is None:
            objects.append(home := [])
        home += own
    return [[sets[index] for index in sorted(own)] for own in sorted(objects, key=min)]


def label_of(elements: ElementSet) -> tuple[str, str]:
    """The name and the launch. Pieces are often relettered, so the letter is left off."""
    name = folded(re.sub(r"(?i)\[segment \d+\]", "", elements.name))
    launch = re.match(r"\d{4}-?\d{3}", elements.designator)
    return name, launch[0].replace("-", "") if launch else ""


def _same_object(elements: ElementSet, history: Sequence[ElementSet]) -> bool:
    (name, launch), labels = label_of(elements), {label_of(other) for other in history}
    names, launches = ({label[part] for label in labels} - {""} for part in (0, 1))
    renamed = name and names and name not in names
    relaunched = launch and launches and launch not in launches
    nearest = min(history, key=lambda other: abs(other.epoch_s - elements.epoch_s))
    if is_placeholder(elements.number):
        if renamed or relaunched:
            return False
        return name in names or launch in launches or _same_plane(elements, nearest)
    if not renamed:
        return name in names or not relaunched or _same_plane(elements, nearest)
    if launch in launches:  # unless it is an edited copy, as no low orbit is turned so far
        low = min(elements.mean_motion_rev_day, nearest.mean_motion_rev_day) > _LOW_REV_DAY
        return (
            not low
            or abs(elements.inclination_deg - nearest.inclination_deg) < SAME_INCLINATION_DEG
        )
    return not relaunched and _same_plane(elements, nearest)


def _same_plane(a: ElementSet, b: ElementSet) -> bool:
    """Roughly, and after so long that the node is not to be foreseen, by inclination alone."""
    days, motion_rad_s = (b.epoch_s - a.epoch_s) / DAY_S, a.mean_motion_rev_day * math.tau / DAY_S
    latus_km = (EARTH.mu_km3_s2 / motion_rad_s**2) ** (1 / 3) * (1 - a.eccentricity**2)
    rate = node_drift_per_radian(
        EARTH.j2, EARTH.radius_km / latus_km, math.cos(math.radians(a.inclination_deg))
    )
    node_deg = math.remainder(
        b.node_deg - a.node_deg - float(rate) * 360 * a.mean_motion_rev_day * days, 360
    )
    apart_deg = (
        abs(node_deg)
        * math.sin(math.radians(a.inclination_deg))
        * (abs(days) < _NODE_FORECAST_DAYS)
    )
    return (
        abs(a.inclination_deg - b.inclination_deg) < SAME_INCLINATION_DEG
        and apart_deg < _SAME_NODE_DEG
    )


class Histories:
    """Element sets grouped by object, in order of their numbers' first appearance."""

    def __init__(self, sets: ElementSets) -> None:
        places: dict[object, int] = {}
        buckets = ((name, code) if n is None else n for name, n, code in sets.labels())
        owners = np.fromiter(
            (places.setdefault(bucket, len(places)) for bucket in buckets), int, len(sets)
        )
        self._sets, self._order = sets, np.argsort(owners, kind="stable")
        self._bounds = np.append(0, np.cumsum(sizes := np.bincount(owners)))
        self._count = len(sizes) + sum(
            len(self._objects(*self._bounds[i : i + 2])) - 1 for i in np.flatnonzero(sizes > 1)
        )

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[list[ElementSet]]:
        for first, last in pairwise(map(int, self._bounds)):
            yield from self._objects(first, last)

    def _objects(self, first: int, last: int) -> list[list[ElementSet]]:
        sets = [self._sets[index] for index in self._order[first:last].tolist()]
        return split_objects(sets) if sets[1:] else [sets]
