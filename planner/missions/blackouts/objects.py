"""The objects to keep clear of: where they come from, what kind each is, and which count."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sgp4.api import SatrecArray

from planner.context import Context
from planner.errors import InputError, quoted, suggestion
from planner.formats.records import SGP4, ElementSet
from planner.formats.satrec import satrec
from planner.formats.text import decode_pasted, read_text
from planner.missions.blackouts.request import BlackoutRequest
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import norm
from planner.sky.timescales import DAY_S, julian_date
from planner.targets import names
from planner.targets.cache import ElementCache
from planner.targets.elements import MAX_AGE_DAYS, WARN_AGE_DAYS, label
from planner.targets.identity import Histories, identity
from planner.targets.lookup import file_warnings
from planner.targets.many import element_sets, from_group, histories_of

KINDS = "crewed", "payload", "debris"

_STATIONS = {
    25544: re.compile(r"ISS( \(.*|$)|POISK$"),
    48274: re.compile(r"CSS( \(.*|$)|TIAN(HE|GONG)$"),
}
_CREWED = re.compile(r"(CREW DRAGON|SOYUZ[- ](MS|TMA)|SHENZHOU|(CST-100 )?STARLINER|AXIOM|ORION$)")
_DEBRIS = re.compile(r"\b(DEB|DEBRIS|COOLANT)\b")
_DOCKED_KM = 5.0


class Doubt(NamedTuple):
    """An object that was not screened, or not soundly."""

    number: int | None
    name: str
    reason: str


@dataclass(frozen=True)
class Objects:
    """One set for each. ``old`` are among them, and ``unusable`` are not."""

    sets: list[ElementSet]
    old: list[Doubt]
    unusable: list[Doubt]
    docked: int
    exempt: list[str]
    warnings: list[str]


def kind_of(elements: ElementSet) -> str:
    """By its name. Whatever is not known to be debris, such as a rocket body, is a payload."""
    name = elements.name.upper()
    if _DEBRIS.search(name):
        return "debris"
    return "crewed" if _station(elements) or _CREWED.match(name) else "payload"


def find_objects(request: BlackoutRequest, context: Context, utc_s: float) -> Objects:
    """With the sets nearest to a time."""
    warnings, unusable = list[str](), list[Doubt]()
    found = list(_sources(request, context, warnings, unusable))
    histories = (
        found[0] if len(found) == 1 else histories_of(s for h in found for sets in h for s in sets)
    )
    usable = []
    for history in histories:
        nearest = min(history, key=lambda elements: abs(elements.epoch_s - utc_s))
        if reason := _unusable(nearest, utc_s):
            unusable.append(doubt(nearest, reason))
        else:
            usable.append(nearest)
    hosts = _hosts(usable, utc_s)
    exempt = {hosts[index] for name in request.exempt for index in _named(name, usable)}
    sets = [usable[at] for at, host in enumerate(hosts) if host == at and at not in exempt]
    ages = ((elements, abs(elements.epoch_s - utc_s) / DAY_S) for elements in sets)
    old = [doubt(s, f"its epoch is {age:.0f} days away") for s, age in ages if age > WARN_AGE_DAYS]
    docked = sum(host != at for at, host in enumerate(hosts))
    return Objects(
        sets, old, unusable, docked, [label(usable[at]) for at in sorted(exempt)], warnings
    )


def doubt(elements: ElementSet, reason: str) -> Doubt:
    return Doubt(elements.number, label(elements), reason)


def states_of(sets: Sequence[ElementSet], utc_s: Array) -> tuple[Array, Array]:
    """In TEME, of shape (sets, times, 3); NaN where SGP4 fails."""
    if not sets:
        return np.empty((0, len(utc_s), 3)), np.empty((0, len(utc_s), 3))
    errors, position, velocity = SatrecArray(list(map(satrec, sets))).sgp4(*julian_date(utc_s))
    position[errors != 0] = np.nan
    return position, velocity


def _sources(
    request: BlackoutRequest, context: Context, warnings: list[str], unusable: list[Doubt]
) -> Iterator[Histories]:
    texts = {str(path): read_text(path) for path in request.catalog}
    if request.elements:
        texts["the elements"] = decode_pasted(request.elements, "the elements")
    for source, text in texts.items():
        contents = element_sets(text, source, request.ignore_checksums)
        warnings += file_warnings(contents, source)
        unusable += [
            Doubt(None, f"{source}, line {d.line}", d.reason.removesuffix("."))
            for d in contents.damage
        ]
        yield Histories(contents.sets)
    for group in request.group:
        histories, remarks = from_group(group, context)
        warnings += remarks
        yield histories
    if not (texts or request.group):
        cache = ElementCache(context.cache_dir)
        numbers = dict.fromkeys(known.number or 0 for known in cache.objects())
        yield histories_of(
            s for number in numbers for sets in cache.histories(number) for s in sets
        )
        warnings += [
            *cache.warnings,
            f"Only the cache's {len(numbers):,} objects were screened. --group active, or "
            "--catalog, gives more.",
        ]


def _unusable(elements: ElementSet, utc_s: float) -> str:
    if (elements.theory, elements.frame) != (SGP4, "TEME"):
        return "its elements are not SGP4's"
    far = abs(elements.epoch_s - utc_s) > MAX_AGE_DAYS * DAY_S
    return f"its epoch is over {MAX_AGE_DAYS} days away" * far


def _station(elements: ElementSet) -> int | None:
    name = elements.name.upper()
    return next(
        (n for n, parts in _STATIONS.items() if elements.number == n or parts.match(name)), None
    )


def _hosts(sets: Sequence[ElementSet], utc_s: float) -> list[int]:
    """For each, the one that stands for it: itself, its station, or another with the same orbit."""
    order = sorted(range(len(sets)), key=lambda at: (sets[at].number not in _STATIONS, at))
    hosts, first = list(range(len(sets))), dict[object, int]()
    for at in order:
        hosts[at] = first.setdefault(_station(sets[at]) or sets[at][3:10], at)
    times_s = utc_s + floats([-7200, 0, 7200])
    for station in (first[number] for number in _STATIONS if number in first):
        own = sets[station]
        alike = [
            at
            for at, other in enumerate(sets)
            if abs(other.inclination_deg - own.inclination_deg) < 0.05
            and abs(other.mean_motion_rev_day - own.mean_motion_rev_day) < 0.02
        ]
        position = states_of([own, *(sets[at] for at in alike)], times_s)[0]
        for at in np.array(alike)[norm(position[1:] - position[0]).max(axis=1) < _DOCKED_KM]:
            hosts[at] = station
    return hosts


def _named(query: str, sets: Sequence[ElementSet]) -> list[int]:
    known = [identity([elements]) for elements in sets]
    if not (found := names.matches(query, known)):
        near = suggestion(query, (each.name for each in known[:2000])) or " Check its name."
        raise InputError(f"{quoted(query)} is not among the objects.{near}", "exempt")
    return [known.index(names.only_match(query, found, "exempt"))]
