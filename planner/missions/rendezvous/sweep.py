"""``planner sweep``: many targets by many sites, as chunks that any process can solve."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, islice
from pathlib import Path

import numpy as np

from planner.context import Context
from planner.errors import DataUnavailableError, cause_of
from planner.formats.records import ElementSet
from planner.formats.text import read_text
from planner.launch.registry import load_catalog
from planner.launch.sites import Pad, Site, find_pad
from planner.launch.vehicles import Vehicle, find_vehicle
from planner.missions.rendezvous.inplane import NO_TIME_AT_A_POLE, dog_leg_warnings
from planner.missions.rendezvous.opportunities import find_opportunities
from planner.missions.rendezvous.request import SweepRequest
from planner.results import Column, concatenated
from planner.sky.bodies import EARTH
from planner.sky.timescales import minute_text
from planner.targets.base import Target
from planner.targets.cache import ElementCache
from planner.targets.catalogue import catalogue_sets
from planner.targets.elements import WARN_AGE_DAYS, BeyondElementsError
from planner.targets.identity import Histories
from planner.targets.lookup import element_target, file_warnings, names_a_file
from planner.targets.many import element_sets, from_group, histories_of
from planner.targets.plain import GivenPlane

# A chunk has about this many days of one object from one site, which bounds its memory.
_CHUNK_DAYS = 8000


@dataclass(frozen=True)
class Chunk:
    request: SweepRequest
    sites: Sequence[Site]
    vehicle: Vehicle | None
    objects: Sequence[Sequence[ElementSet]]


@dataclass
class Tally:
    """What became of some objects: ``skipped`` has a message for each that gave no answer.

    The ``general`` warnings are of no one object, and are to be given once.
    """

    objects: int = 0
    rows: int = 0
    old_rows: int = 0
    skipped: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    general: list[str] = field(default_factory=list)
    removed: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class Sweep:
    request: SweepRequest
    sites: Sequence[Site]
    vehicle: Vehicle | None
    objects: Histories
    warnings: Sequence[str]

    @classmethod
    def from_request(cls, request: SweepRequest, context: Context) -> "Sweep":
        everywhere = [
            s.name for s in load_catalog("sites", Site, context).values() if s.body == "earth"
        ]
        names = [
            name for text in request.site for name in (everywhere if text == "all" else [text])
        ]
        sites = [find_pad(name, context).site for name in dict.fromkeys(names)]
        vehicle = (
            find_vehicle(request.vehicle, context, request.profile) if request.vehicle else None
        )
        objects, warnings = (
            _from_targets(request, context)
            if request.targets
            else from_group(request.group or "", context)
        )
        warnings += [NO_TIME_AT_A_POLE] * any(Pad.at(site).at_pole for site in sites)
        return cls(request, sites, vehicle, objects, warnings)

    def chunks(self) -> Iterator[Chunk]:
        size = max(int(_CHUNK_DAYS / (self.request.days + 2) / len(self.sites)), 1)
        objects = iter(self.objects)
        while batch := list(islice(objects, size)):
            yield Chunk(self.request, self.sites, self.vehicle, batch)


def solve_chunk(chunk: Chunk) -> tuple[list[Column], Tally]:
    """Rows in order of object, site and time."""
    tally, targets, numbers = Tally(len(chunk.objects)), [], []
    for sets in chunk.objects:
        try:
            targets.append(_for_part_of_span(sets, *chunk.request.span_s))
            numbers.append(sets[0].number)
            tally.warnings += [f"{targets[-1].name}: {warning}" for warning in targets[-1].warnings]
        except DataUnavailableError as error:
            tally.skipped.append(f"{cause_of(error)}.")
    while targets:
        try:
            return _columns(chunk, targets, numbers, tally), tally
        except DataUnavailableError:  # SGP4 failed where no probe had looked
            solvable = [_is_solvable(chunk, target, tally) for target in targets]
            if all(solvable):
                raise
            targets, numbers = list(compress(targets, solvable)), list(compress(numbers, solvable))
    # The columns depend on the options, so any plane gives them; none of its rows is kept.
    stand_in = Target("", "", [GivenPlane(EARTH, None, 1.0, 0.0, 0.0, of_date=True)])
    return [
        column.take(np.arange(0)) for column in _columns(chunk, [stand_in], [0], Tally())
    ], tally


def _for_part_of_span(sets: Sequence[ElementSet], start_s: float, stop_s: float) -> Target:
    """The target for as much of a span as its elements serve."""
    first_s, last_s, cause = start_s, stop_s, ""
    while True:
        try:
            target = element_target(sets, EARTH, first_s, last_s)
            break
        except BeyondElementsError as error:
            if not 0 < error.served_s[1] - error.served_s[0] < last_s - first_s:
                raise
            (first_s, last_s), cause = error.served_s, cause_of(error)
    if not cause:
        return target
    arc = target.arcs[0]
    arc.start_s = max(arc.start_s, first_s) if first_s > start_s else arc.start_s
    arc.stop_s = min(arc.stop_s, last_s) if last_s < stop_s else arc.stop_s
    served = f"only {minute_text(first_s)} to {minute_text(last_s)} UTC is answered. {cause}."
    return replace(target, warnings=[*target.warnings, served])


def _is_solvable(chunk: Chunk, target: Target, tally: Tally) -> bool:
    plain = chunk.request.model_copy(update={"light": None, "beta": None})
    try:
        for site in chunk.sites:
            find_opportunities(target.arcs, Pad.at(site), chunk.vehicle, plain)
    except DataUnavailableError as error:
        tally.skipped.append(f"{cause_of(error)}.")
        return False
    return True


def _columns(
    chunk: Chunk, targets: Sequence[Target], numbers: Sequence[int | None], tally: Tally
) -> list[Column]:
    arcs = [target.arcs[0] for target in targets]
    found = [
        find_opportunities(arcs, Pad.at(site), chunk.vehicle, chunk.request) for site in chunk.sites
    ]
    owner = np.concatenate([f.events.crossings.orbits.arc[f.event] for f in found])
    site = np.repeat(np.arange(len(found)), [len(f.event) for f in found])
    columns = [
        Column("name", np.array([target.name for target in targets], dtype=object)[owner], "Name"),
        Column("number", np.array(numbers, dtype=object)[owner]),
        Column("site", np.array([site.name for site in chunk.sites], dtype=object)[site], "Site"),
        *concatenated(f.columns for f in found),
    ]
    ages = next(column.values for column in columns if column.name == "element_age_days")
    tally.rows, tally.old_rows = len(owner), int(np.count_nonzero(np.abs(ages) > WARN_AGE_DAYS))
    for part in found:
        tally.removed.update(part.selection.removed)
        tally.general += dog_leg_warnings(part)
    level = found[0].events.crossings.equatorial
    tally.skipped += [
        f"{targets[index].name} is equatorial, and has no daily time." for index in level
    ]
    order = np.argsort(owner, kind="stable")
    return columns if len(found) == 1 else [column.take(order) for column in columns]


def _from_targets(request: SweepRequest, context: Context) -> tuple[Histories, list[str]]:
    source = str(request.targets)
    if not names_a_file(source, look=True):
        cache = ElementCache(context.cache_dir)
        return histories_of(
            catalogue_sets(source, cache, context, request.span_s[1])
        ), cache.warnings
    contents = element_sets(read_text(Path(source)), source, request.ignore_checksums)
    return Histories(contents.sets), file_warnings(contents, source)
