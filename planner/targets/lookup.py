"""From what the user named, a file's contents or an object in the catalogue, to a target."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from planner.context import Context
from planner.errors import DataUnavailableError, InputError, quoted, suggestion
from planner.formats.records import SGP4, Contents, Damage, ElementSet, ElementSets, Segment
from planner.sky.bodies import EARTH, Body
from planner.sky.timescales import DAY_S, date_text
from planner.targets import celestrak, names
from planner.targets.base import Arc, Target
from planner.targets.cache import ElementCache, identity
from planner.targets.elements import WARN_AGE_DAYS, ElementArc, in_use, label
from planner.targets.ephemeris import ephemeris_target
from planner.targets.plain import MeanElementArc

_STALE_S = DAY_S
_MOST_DAMAGE_WARNINGS = 20
_FILE_NAME = re.compile(
    r"^(\.{0,2}[/\\]|~|[a-z]+:[/\\])|\.(tle|[23]le|txt|json|jsonl|csv|xml|kvn|omm|oem|html?|dat)$",
    re.IGNORECASE,
)


def names_a_file(text: str, *, look: bool) -> bool:
    """Whether a target is meant as a file: by its spelling, or by a ``look`` at the disk.

    A slash alone does not tell, as ``SL-16 R/B`` has one.
    """
    if _FILE_NAME.search(text):
        return True
    try:
        path = Path(text)
        return look and (path.is_file() or (path.parent != Path() and path.parent.is_dir()))
    except (OSError, ValueError):
        return False


def object_key(record: ElementSet | Segment | Damage) -> object:
    """What the records of one object have in common."""
    number = getattr(record, "number", None)
    if number is None:
        return record.name, record.designator
    return (number, record.name) if is_placeholder(number) else number


def is_placeholder(number: int) -> bool:
    """Whether a number is one that people give to objects not yet launched, often to several."""
    return number == 0 or 70_000 <= number < 80_000 or 90_000 <= number < 100_000


class Histories:
    """Element sets grouped by object, in order of first appearance."""

    def __init__(self, sets: ElementSets) -> None:
        places: dict[object, int] = {}
        owners = np.fromiter((places.setdefault(object_key(s), len(places)) for s in sets), int)
        self._sets, self._order = sets, np.argsort(owners, kind="stable")
        self._bounds = np.append(0, np.cumsum(np.bincount(owners)))

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def __iter__(self) -> Iterator[list[ElementSet]]:
        for first, last in pairwise(self._bounds):
            yield [self._sets[index] for index in self._order[first:last].tolist()]


def damage_warnings(damage: Sequence[Damage], source: str) -> list[str]:
    warnings = [fault.warning(source) for fault in damage[:_MOST_DAMAGE_WARNINGS]]
    if rest := damage[_MOST_DAMAGE_WARNINGS:]:
        warnings.append(f"Skipped {len(rest)} more damaged sets, from line {rest[0].line} on.")
    return warnings


def element_target(sets: Sequence[ElementSet], body: Body, start_s: float, stop_s: float) -> Target:
    """One object's element sets as a target for a span."""
    if body is not EARTH:
        raise InputError(
            f"element sets describe orbits of the Earth. For {body.name.title()} give an OEM "
            "centred there, or --plane.",
            "body",
        )
    known = identity(sets)
    name, warnings = label(sets[0]._replace(name=known.name)), []
    arc: Arc
    if for_sgp4 := [elements for elements in sets if elements.theory == SGP4]:
        arc = ElementArc(for_sgp4, start_s, stop_s)
        tilts = [elements.inclination_deg for elements in for_sgp4]
        if len({s.designator for s in for_sgp4} - {""}) > 1 and max(tilts) - min(tilts) > 1:
            warnings.append(
                f"The sets of {name} differ in designator and inclination, so they may be of "
                "several objects. Give each its own number or file."
            )
    else:
        elements = in_use(sets, start_s, stop_s)[0]
        arc = MeanElementArc(elements)
        warnings.append(
            f"These are {elements.theory} mean elements, not SGP4's. They are carried by J2 drift "
            "alone, without drag; an OEM from their own propagator would be better."
        )
    return Target(name, str(known.number or name), [arc], warnings)


def file_target(
    contents: Contents, source: str, wanted: str | None, body: Body, start_s: float, stop_s: float
) -> Target:
    """The one object of a file, or the one that ``wanted`` names."""
    sets = {object_key(history[0]): history for history in Histories(contents.sets)}
    objects = {key: identity(history) for key, history in sets.items()}
    for segment in contents.segments:
        objects[object_key(segment)] = names.Identity(segment.name, None, segment.designator)
    if not objects and not wanted:
        raise InputError(contents.damage[0].message(source))
    for fault in contents.damage:
        if fault.number or fault.name:
            known = names.Identity(fault.name, fault.number, fault.designator)
            objects.setdefault(object_key(fault), known)
    key = _chosen(objects, wanted, source)
    if segments := [segment for segment in contents.segments if object_key(segment) == key]:
        return ephemeris_target(segments, body, source, start_s, stop_s)
    if key not in sets:
        raise InputError(next(d for d in contents.damage if object_key(d) == key).message(source))
    target = element_target(sets[key], body, start_s, stop_s)
    return replace(target, warnings=[*target.warnings, *damage_warnings(contents.damage, source)])


def _chosen(objects: dict[object, names.Identity], wanted: str | None, source: str) -> object:
    known = list(objects.values())
    found = names.matches(wanted, known) if wanted else known
    if not found or (len(found) > 1 and not wanted):
        problem = f"has no object {quoted(wanted)}" if wanted else f"holds {len(known)} objects"
        raise InputError(
            f"{source} {problem}. Pick one with --object: {names.listing(known)}.", "object"
        )
    return list(objects)[known.index(names.only_match(wanted or "", found, "object"))]


def catalogue_target(query: str, context: Context, start_s: float, stop_s: float) -> Target:
    """An object from the cache, downloaded first if it is missing or newer elements would help."""
    cache = ElementCache(context.cache_dir)
    # Many rocket bodies and fragments share a name, so having one of them settles nothing.
    sets = [] if re.search(r"\b(R/B|DEB)\b", query.upper()) else _cached(query, cache, exact=True)
    failure = ""
    if not sets:
        failure = celestrak.fetch(celestrak.query_for(query), cache, context).failure
        sets = _cached(query, cache, exact=False)
        if not sets:
            near = suggestion(query, (known.name for known in cache.objects()))
            raise DataUnavailableError(
                f"There are no elements for {quoted(query)} in the cache, and "
                f"{failure or 'the last download had none of just that name'}.{near} "
                "Check the name, try later, or give a file of elements.",
                "target",
            )
        if failure or not names.matches(query, [identity(sets)], exact=True):
            cache.warnings.append(
                f"{quoted(query)} was taken to mean {identity(sets)}, its only match at hand."
            )
    elif min(stop_s, context.now_s()) - sets[-1].epoch_s > _STALE_S:
        failure = celestrak.fetch(("CATNR", str(sets[-1].number)), cache, context).failure
        sets = cache.history(sets[-1].number or 0)
    age_days = (context.now_s() - sets[-1].epoch_s) / DAY_S
    # Who chose to stay offline needs no reminder while the elements are good.
    if failure and (
        not context.offline or min(age_days, (stop_s - sets[-1].epoch_s) / DAY_S) > WARN_AGE_DAYS
    ):
        cache.warnings.append(
            f"The elements were not renewed: {failure}. The newest at hand are from "
            f"{date_text(sets[-1].epoch_s)}, {age_days:.1f} days old."
        )
    try:
        target = element_target(sets, EARTH, start_s, stop_s)
    except DataUnavailableError as error:
        raise DataUnavailableError(" ".join([str(error), *cache.warnings[-1:]])) from None
    return replace(target, warnings=[*target.warnings, *cache.warnings])


def _cached(query: str, cache: ElementCache, *, exact: bool) -> list[ElementSet]:
    number = names.wanted_number(query)
    if number is None and (found := names.matches(query, cache.objects(), exact=exact)):
        number = names.only_match(query, found, "target").number
    return [] if number is None else cache.history(number)
