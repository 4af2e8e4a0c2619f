"""Which element sets belong to one object.

A catalogue number alone does not tell: made-up numbers are shared, and temporary ones reused. So
the sets of one number are compared by their names, their launches and their planes.
"""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.astro import j2
from planner.formats.records import ElementSet, ElementSets
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S
from planner.targets.names import Identity, folded
from planner.targets.secular_orbits import mean_motion_rad_s, semi_latus_rectum_km

# Planes this near are assumed to be one object's. The node is not forecast for longer than this.
SAME_INCLINATION_DEG = 1.0
_SAME_NODE_DEG = 10.0
_NODE_FORECAST_DAYS = 60

_LOW_ORBIT_REV_DAY = 11
"""Above this mean motion, an orbit is lower than about 2200 km."""

# A new label is compared with only the latest objects of its number, and where there are very
# many labels with only the last, so that a file of one made-up number is not quadratic to read.
_MOST_CANDIDATES = 50
_VERY_MANY_LABELS = 1000

_TRAILING_TAG = re.compile(r"\s*\[[^][]*\]$")
_SEGMENT_TAG = re.compile(r"\[segment \d+\]", re.IGNORECASE)
_LAUNCH = re.compile(r"\d{4}-?\d{3}")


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
    newest = newest_first[0]
    if len(newest_first) == 1:  # as for nearly every object of a catalogue
        return Identity(newest.name, newest.number, newest.designator)
    names = list(dict.fromkeys(elements.name for elements in newest_first if elements.name))
    names.sort(key=lambda name: _TRAILING_TAG.search(name) is not None)
    designators = [elements.designator for elements in newest_first if elements.designator]
    return Identity(
        name=names[0] if names else "",
        number=newest.number,
        designator=designators[0] if designators else "",
        aliases=tuple(names[1:]),
    )


class _Label(NamedTuple):
    """What a set says of its object. Either part may be empty."""

    name: str
    launch: str

    @classmethod
    def of(cls, elements: ElementSet) -> "_Label":
        """Pieces of a launch are often relettered, so the designator's letter is left off."""
        launch = _LAUNCH.match(elements.designator)
        return cls(
            name=folded(_SEGMENT_TAG.sub("", elements.name)),
            launch=launch[0].replace("-", "") if launch else "",
        )

    @property
    def empty_parts(self) -> int:
        return self.count("")


def split_objects(sets: Sequence[ElementSet]) -> list[list[ElementSet]]:
    """The sets of one catalogue number, as a history for each object that has had it.

    Objects, and the sets of each, keep the order in which they came.
    """
    if len(sets) == 1:
        return [list(sets)]
    rows_by_label: dict[_Label, list[int]] = {}
    for row, elements in enumerate(sets):
        rows_by_label.setdefault(_Label.of(elements), []).append(row)

    most_candidates = _MOST_CANDIDATES if len(rows_by_label) < _VERY_MANY_LABELS else 1
    objects: list[list[int]] = []
    # Labels that say more come first, so that a bare set can join an object but not link two.
    for label in sorted(rows_by_label, key=lambda label: label.empty_parts):
        rows = rows_by_label[label]
        for candidate in objects[-most_candidates:]:
            if _is_same_object(sets[rows[0]], [sets[row] for row in candidate]):
                candidate.extend(rows)
                break
        else:
            objects.append(rows)
    return [[sets[row] for row in sorted(rows)] for rows in sorted(objects, key=min)]


def _is_same_object(elements: ElementSet, history: Sequence[ElementSet]) -> bool:
    """The rules of ``docs/targets.md``. A name or launch that is missing says nothing."""
    label = _Label.of(elements)
    labels = {_Label.of(other) for other in history}
    names = {other.name for other in labels if other.name}
    launches = {other.launch for other in labels if other.launch}
    same_name = label.name in names
    same_launch = label.launch in launches
    other_name = bool(label.name and names) and not same_name
    other_launch = bool(label.launch and launches) and not same_launch
    nearest = min(history, key=lambda other: abs(other.epoch_s - elements.epoch_s))

    if is_placeholder(elements.number):
        if other_name or other_launch:
            return False
        return same_name or same_launch or _is_same_plane(elements, nearest)
    if same_name:
        return True
    if other_name and other_launch:
        return False
    if other_name and same_launch:
        return not _is_edited_copy(elements, nearest)
    if other_name or other_launch:
        return _is_same_plane(elements, nearest)
    return True


def _is_edited_copy(one: ElementSet, other: ElementSet) -> bool:
    """Whether two low orbits differ in inclination by more than any satellite turns its own."""
    both_low = min(one.mean_motion_rev_day, other.mean_motion_rev_day) > _LOW_ORBIT_REV_DAY
    return both_low and abs(one.inclination_deg - other.inclination_deg) >= SAME_INCLINATION_DEG


def _is_same_plane(one: ElementSet, other: ElementSet) -> bool:
    """Whether one set's plane, carried to the other's epoch by J2, is roughly the other's.

    Planes of one inclination whose nodes differ by a small ΔΩ meet at the angle ΔΩ sin i, with

        ΔΩ = Ω₂ - Ω₁ - (dΩ/dt) (t₂ - t₁)

    After so long that the node is not to be foreseen, the inclination alone decides.
    """
    if abs(one.inclination_deg - other.inclination_deg) >= SAME_INCLINATION_DEG:
        return False
    elapsed_s = other.epoch_s - one.epoch_s
    if abs(elapsed_s) >= _NODE_FORECAST_DAYS * DAY_S:
        return True
    inclination_rad = math.radians(one.inclination_deg)
    rate_rad_s = j2.node_rate_rad_s(
        EARTH.j2_km2, semi_latus_rectum_km(one), mean_motion_rad_s(one), math.cos(inclination_rad)
    )
    forecast_node_deg = one.node_deg + math.degrees(rate_rad_s * elapsed_s)
    node_difference_deg = math.remainder(other.node_deg - forecast_node_deg, 360)
    return abs(node_difference_deg) * math.sin(inclination_rad) < _SAME_NODE_DEG


class Histories:
    """Element sets grouped by object, in order of their numbers' first appearance.

    Only indices into the packed sets are kept, so that a whole catalogue takes little memory.
    """

    def __init__(self, sets: ElementSets) -> None:
        self._sets = sets
        group_of_set = np.fromiter(_group_indices(sets), int, len(sets))
        group_sizes = np.bincount(group_of_set)
        # The sets of group k are those at _order[_bounds[k] : _bounds[k + 1]].
        self._order = np.argsort(group_of_set, kind="stable")
        self._bounds = np.append(0, np.cumsum(group_sizes))
        self._count = int(np.count_nonzero(group_sizes == 1))
        for group in np.flatnonzero(group_sizes > 1):
            self._count += len(self._objects(self._bounds[group], self._bounds[group + 1]))

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[list[ElementSet]]:
        for first, last in pairwise(map(int, self._bounds)):
            yield from self._objects(first, last)

    def _objects(self, first: int, last: int) -> list[list[ElementSet]]:
        return split_objects([self._sets[index] for index in self._order[first:last].tolist()])


def _group_indices(sets: ElementSets) -> Iterator[int]:
    """For each set, 0, 1, 2… by its number; or if it has none, by its name and designator."""
    indices: dict[Hashable, int] = {}
    for name, number, designator in sets.labels():
        key = (name, designator) if number is None else number
        yield indices.setdefault(key, len(indices))
