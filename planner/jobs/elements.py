"""``planner tle``: filling the element cache and looking into it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import Field

from planner.context import Context
from planner.errors import DataUnavailableError, InputError, counted, quoted
from planner.formats.orbits import read_orbits
from planner.formats.records import ElementSet
from planner.formats.text import read_text
from planner.jobs.job import Job
from planner.requests.base import Idle, Request
from planner.requests.fields import File, Name
from planner.requests.options import Group, IgnoreChecksums, LocalZone, Source
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S
from planner.targets import celestrak, names
from planner.targets.cache import ElementCache, count_sets
from planner.targets.celestrak import Query
from planner.targets.download import Outcome
from planner.targets.identity import identity, is_placeholder
from planner.targets.lookup import file_warnings
from planner.targets.nasa import ISS_NUMBER, SOURCE, NasaEphemerides

_MOST_SINGLE_REQUESTS = 50


class UpdateRequest(Request):
    targets: tuple[Name, ...] = Field((), description="Names or numbers. Default: all cached.")
    group: Group = None
    source: Source = "celestrak"

    def idle_options(self) -> list[Idle]:
        others = {names.wanted_number(target) for target in self.targets} - {ISS_NUMBER}
        nasa, why = self.source == "nasa", "NASA's ephemeris is of the ISS alone"
        return [(nasa, "group", why), (nasa and others, "targets", why)]


class ImportRequest(Request):
    files: tuple[File, ...] = Field(min_length=1, description="TLE or OMM files.")
    ignore_checksums: IgnoreChecksums = False


class ListRequest(Request):
    name: Name | None = Field(None, description="List only names or numbers that contain this.")
    tz: LocalZone = None


def update_cache(request: UpdateRequest, context: Context) -> Result:
    """Downloads what was asked for, and stops at the first failure, as CelesTrak requires."""
    cache, numbers = ElementCache(context.cache_dir), set[int]()
    if request.source == "nasa":
        nasa = NasaEphemerides(context)
        outcome = nasa.update(express=True)
        _judge(SOURCE, outcome, nasa.warnings, had=bool(outcome.numbers))
        return Result(f"{SOURCE} is in the cache", [], request.echo(), nasa.warnings)
    for query in _queries(request, cache, context):
        cached = [int(query[1])] if query[0] == "CATNR" and cache.histories(int(query[1])) else []
        outcome = celestrak.fetch(query, cache, context, express=True, known=bool(cached))
        if outcome.unknown and outcome.remembered and not (request.targets or request.group):
            cache.warnings.append(f"{quoted(query[1])} was passed over: {outcome.failure}.")
            continue
        had = [n for n in (*cached, *outcome.numbers[:1]) if cache.histories(n)]
        _judge(quoted(query[1]), outcome, cache.warnings, had=bool(had))
        numbers |= {*outcome.numbers, *cached}
    if cache.has_unsaved:
        raise DataUnavailableError(cache.warnings[-1])
    return _listing("Updated elements", request, cache, context, _histories(cache, numbers))


def _queries(request: UpdateRequest, cache: ElementCache, context: Context) -> list[Query]:
    queries = [celestrak.query_for(target, cache) for target in request.targets]
    queries += [("GROUP", request.group.lower())] if request.group else []
    if not queries:
        queries = [
            ("CATNR", str(o.number)) for o in cache.objects() if not is_placeholder(o.number)
        ]
        # An object that has re-entered stops the run, so it must not come before the others.
        queries.sort(key=lambda query: celestrak.was_unknown(query, context))
    if len(queries) > _MOST_SINGLE_REQUESTS:
        raise InputError(
            f"{len(queries)} requests at once could get this address blocked by CelesTrak. "
            f"Name up to {_MOST_SINGLE_REQUESTS} objects, or use --group."
        )
    return list(dict.fromkeys(queries))


def import_files(request: ImportRequest, context: Context) -> Result:
    """Reads every file before it writes anything, so that a bad one changes nothing."""
    cache, sets = ElementCache(context.cache_dir), []
    for path in request.files:
        contents = read_orbits(read_text(path), str(path), request.ignore_checksums)
        numbered = [elements for elements in contents.sets if elements.number is not None]
        if contents.damage and not contents.sets:
            raise InputError(contents.damage[0].message(str(path)))
        if not numbered:
            raise InputError(
                f"{path}: the cache keeps element sets by catalogue number, and this has none. "
                "Give the file itself to 'planner inplane'."
            )
        if unnumbered := len(contents.sets) - len(numbered):
            cache.warnings.append(f"{path}: skipped {unnumbered} sets with no catalogue number.")
        cache.warnings += file_warnings(contents, str(path))
        sets += numbered
    try:
        added = cache.add(sets)
    except OSError as error:
        raise DataUnavailableError(cache.write_failure(error)) from None
    title = f"Imported {counted(sum(added.values()), 'new element set')}"
    return _listing(title, request, cache, context, _histories(cache, added))


def list_cache(request: ListRequest, context: Context) -> Result:
    cache = ElementCache(context.cache_dir)
    objects = cache.objects()
    if request.name:
        part, best = request.name.casefold(), names.matches(request.name, objects)
        named = (o for o in objects if part in " ".join([str(o), *o.aliases]).casefold())
        objects = list(dict.fromkeys([*best, *named]))
        if not objects:
            cache.warnings.append(f"Nothing in the cache is named like {quoted(request.name)}.")
    return _listing("Cached elements", request, cache, context, map(cache.history, objects))


def _judge(what: str, outcome: Outcome, warnings: list[str], *, had: bool) -> None:
    """``had`` says whether the cache holds what was asked for."""
    again = f" Try again after {outcome.next_text}." if outcome.next_s else ""
    if not outcome.current:
        raise DataUnavailableError(
            f"{what} was not updated: {outcome.failure}. The cache is as it was.{again}"
        )
    reason = outcome.failure or "it was downloaded within the last two hours"
    if not had:
        raise DataUnavailableError(
            f"Nothing was had for {what}, and this cache has none of it: {reason}, perhaps by "
            f"another program at this address.{again}"
        )
    if outcome.remembered or outcome.failure:
        warnings.append(
            f"{what} was not downloaded again: {reason}. The next try is due {outcome.next_text}."
        )


def _histories(cache: ElementCache, numbers: Iterable[int]) -> Iterator[list[ElementSet]]:
    return (history for number in sorted(numbers) for history in cache.histories(number))


def _listing(
    title: str,
    request: Request,
    cache: ElementCache,
    context: Context,
    histories: Iterable[list[ElementSet]],
) -> Result:
    rows = []
    for history in filter(None, histories):
        ends = history[0].epoch_s, history[-1].epoch_s
        rows.append(
            (*identity(history)[:3], count_sets(history), *ends, history[-1].inclination_deg)
        )
    name, number_, designator, count, oldest, newest, inclination = (
        np.array([row[index] for row in rows]) for index in range(7)
    )
    return Result(
        title,
        [
            Column("number", number_, "Number"),
            Column("name", name, "Name"),
            Column("designator", designator, "Designator", drop_order=1),
            Column("sets", count, "Sets"),
            Column("oldest_epoch", instants(oldest)),
            Column("epoch", instants(newest), "Newest epoch"),
            Column("age_days", (context.now_s() - newest) / DAY_S, "Age"),
            Column("inclination_deg", inclination, "Incl.", 2, drop_order=2),
        ],
        request.echo(),
        cache.warnings,
    )


JOBS: dict[str, Job[Any]] = {
    "tle list": Job(ListRequest, list_cache, ("tle list", "tle list ISS"), "name"),
    "tle update": Job(
        UpdateRequest,
        update_cache,
        ("tle update ISS 20580", "tle update --group stations"),
        "targets",
        served=False,
    ),
    "tle import": Job(
        ImportRequest,
        import_files,
        ("tle import tle_cache/iss.tle",),
        "files",
        served=False,
    ),
}
