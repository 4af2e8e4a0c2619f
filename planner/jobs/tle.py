"""``planner tle``: filling the element cache and looking into it."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from planner.context import Context
from planner.errors import DataUnavailableError, InputError, counted, quoted
from planner.formats.orbits import read_orbits
from planner.formats.records import ElementSet
from planner.formats.text import read_text
from planner.jobs.job import Job
from planner.messages import Message, warning
from planner.requests.base import Request, Unused
from planner.requests.fields import File, Name
from planner.requests.options import Group, IgnoreChecksums, LocalZone, Source
from planner.results import Column, Result, instants
from planner.sky.timescales import DAY_S
from planner.targets import celestrak, names, nasa
from planner.targets.cache import ElementCache, count_sets
from planner.targets.celestrak import Query
from planner.targets.identity import identity, is_placeholder
from planner.targets.lookup import file_warnings
from planner.targets.request_log import Ending, Outcome

_MOST_SINGLE_REQUESTS = 50


class UpdateRequest(Request):
    targets: tuple[Name, ...] = Field((), description="Names or numbers. Default: all cached.")
    group: Group = None
    source: Source = "celestrak"

    def unused_options(self) -> Iterator[Unused]:
        if self.source != "nasa":
            return
        reason = "NASA's ephemeris is of the ISS alone"
        yield Unused("group", reason)
        if any(names.wanted_number(target) != nasa.ISS_NUMBER for target in self.targets):
            yield Unused("targets", reason)


class ImportRequest(Request):
    files: tuple[File, ...] = Field(min_length=1, description="TLE or OMM files.")
    ignore_checksums: IgnoreChecksums = False


class ListRequest(Request):
    name: Name | None = Field(None, description="List only names or numbers that contain this.")
    tz: LocalZone = None


def update_cache(request: UpdateRequest, context: Context) -> Result:
    """Downloads what was asked for, and stops at the first failure, as CelesTrak requires."""
    if request.source == "nasa":
        return _update_from_nasa(request, context)
    cache = ElementCache(context.cache_dir)
    renews_everything = not (request.targets or request.group)
    numbers: set[int] = set()
    for query in _queries(request, cache, context):
        what = quoted(query.value)
        was_cached = query.number is not None and bool(cache.histories(query.number))
        outcome = celestrak.fetch(query, cache, context, express=True, known=was_cached)
        if renews_everything and outcome.unknown and outcome.remembered:
            cause = f"{what} was passed over: {outcome.failure}."
            cache.warnings.append(warning("not_renewed", cause))
            continue
        # One object of a group shows whether the group's download went to this cache.
        is_cached = was_cached or any(cache.histories(number) for number in outcome.numbers[:1])
        cache.warnings += _require_update(what, outcome, is_cached=is_cached)
        numbers.update(outcome.numbers)
        if was_cached:
            numbers.add(int(query.value))
    if cache.has_unsaved:
        trouble = cache.warnings[-1]
        raise DataUnavailableError(trouble.cause, code="unwritable_cache", remedy=trouble.remedy)
    return _listing("Updated elements", request, cache, context, _histories(cache, numbers))


def _update_from_nasa(request: UpdateRequest, context: Context) -> Result:
    issues = nasa.NasaEphemerides(context)
    outcome = issues.update(express=True)
    warnings = _require_update(nasa.SOURCE, outcome, is_cached=bool(outcome.numbers))
    title = f"{nasa.SOURCE} is in the cache"
    return Result(title, [], request.echo(), messages=issues.warnings + warnings)


def _queries(request: UpdateRequest, cache: ElementCache, context: Context) -> list[Query]:
    queries = [celestrak.query_for(target, cache) for target in request.targets]
    if request.group:
        queries.append(Query("GROUP", request.group.lower()))
    if not queries:
        for known in cache.objects():
            if not is_placeholder(known.number):
                queries.append(Query("CATNR", str(known.number)))
        # An object that has re-entered stops the run, so it must not come before the others.
        queries.sort(key=lambda query: celestrak.was_unknown(query, context))
    if len(queries) > _MOST_SINGLE_REQUESTS:
        raise InputError(
            f"{len(queries)} requests at once could get this address blocked by CelesTrak.",
            code="request_too_large",
            remedy=f"Name up to {_MOST_SINGLE_REQUESTS} objects, or use --group.",
        )
    return list(dict.fromkeys(queries))


def _require_update(what: str, outcome: Outcome, *, is_cached: bool) -> list[Message]:
    """Raises unless the cache holds the service's newest data. Warns if that is not new."""
    remedy = f"Try again after {outcome.next_text}." if outcome.next_s else ""
    if not outcome.current:
        cause = f"{what} was not updated: {outcome.failure}. The cache is as it was."
        if outcome.code is Ending.OFFLINE:
            raise DataUnavailableError(cause, code="offline", remedy=remedy)
        if outcome.unknown:
            raise DataUnavailableError(cause, code="unknown_target", remedy=remedy)
        raise DataUnavailableError(cause, code="download_failed", remedy=remedy)

    reason = outcome.failure or "it was downloaded within the last two hours"
    if not is_cached:
        raise DataUnavailableError(
            f"Nothing was had for {what}, and this cache has none of it: {reason}, perhaps by "
            "another program at this address.",
            code="download_failed",
            remedy=remedy,
        )
    if outcome.succeeded and not outcome.remembered:
        return []
    cause = f"{what} was not downloaded again: {reason}. The next try is due {outcome.next_text}."
    return [warning("already_current", cause)]


def import_files(request: ImportRequest, context: Context) -> Result:
    """Reads every file before it writes anything, so that a bad one changes nothing."""
    cache = ElementCache(context.cache_dir)
    sets: list[ElementSet] = []
    for path in request.files:
        numbered, warnings = _numbered_sets(path, request.ignore_checksums)
        sets += numbered
        cache.warnings += warnings
    try:
        added = cache.add(sets)
    except OSError as error:
        raise cache.write_failure(error) from None
    title = f"Imported {counted(sum(added.values()), 'new element set')}"
    return _listing(title, request, cache, context, _histories(cache, added))


def _numbered_sets(path: Path, ignore_checksums: bool) -> tuple[list[ElementSet], list[Message]]:
    """A file's sets that have a catalogue number, and warnings of the rest."""
    source = str(path)
    contents = read_orbits(read_text(path), source, ignore_checksums)
    if contents.damage and not contents.sets:
        raise contents.damage[0].error(source)
    numbered = [elements for elements in contents.sets if elements.number is not None]
    if not numbered:
        raise InputError(
            f"{source}: the cache keeps element sets by catalogue number, and this has none.",
            code="unsupported_file",
            command_line="Give the file itself to 'planner inplane'.",
        )
    warnings = []
    unnumbered = len(contents.sets) - len(numbered)
    if unnumbered:
        cause = f"{source}: skipped {unnumbered} sets with no catalogue number."
        warnings.append(warning("damaged_record", cause))
    return numbered, warnings + file_warnings(contents, source)


def list_cache(request: ListRequest, context: Context) -> Result:
    cache = ElementCache(context.cache_dir)
    objects = cache.objects()
    if request.name:
        objects = _named_like(request.name, objects)
        if not objects:
            cause = f"Nothing in the cache is named like {quoted(request.name)}."
            cache.warnings.append(warning("filtered_out", cause))
    return _listing("Cached elements", request, cache, context, map(cache.history, objects))


def _named_like(name: str, objects: list[names.Identity]) -> list[names.Identity]:
    """The objects that the name would find as a target, and then any others that contain it."""
    found = names.matches(name, objects)
    for known in objects:
        every_name = " ".join([str(known), *known.aliases])
        if name.casefold() in every_name.casefold():
            found.append(known)
    return list(dict.fromkeys(found))


def _histories(cache: ElementCache, numbers: Iterable[int]) -> Iterator[list[ElementSet]]:
    for number in sorted(numbers):
        yield from cache.histories(number)


def _listing(
    title: str,
    request: Request,
    cache: ElementCache,
    context: Context,
    histories: Iterable[list[ElementSet]],
) -> Result:
    """A row for each object. Its history is read, and let go, one at a time."""
    objects = []
    counts = []
    oldest_epochs_s = []
    newest_epochs_s = []
    inclinations_deg = []
    for history in histories:
        if not history:
            continue
        objects.append(identity(history))
        counts.append(count_sets(history))
        oldest_epochs_s.append(history[0].epoch_s)
        newest_epochs_s.append(history[-1].epoch_s)
        inclinations_deg.append(history[-1].inclination_deg)

    designators = np.array([known.designator for known in objects])
    age_days = (context.now_s() - np.array(newest_epochs_s)) / DAY_S
    columns = [
        Column("number", np.array([known.number for known in objects]), label="Number"),
        Column("name", np.array([known.name for known in objects]), label="Name"),
        Column("designator", designators, label="Designator", drop_order=1),
        Column("sets", np.array(counts), label="Sets"),
        Column("oldest_epoch", instants(oldest_epochs_s)),
        Column("epoch", instants(newest_epochs_s), label="Newest epoch"),
        Column("age_days", age_days, label="Age", meaning="of the elements"),
        Column(
            "inclination_deg",
            np.array(inclinations_deg),
            label="Incl.",
            decimals=2,
            drop_order=2,
            meaning="inclination",
        ),
    ]
    return Result(title, columns, request.echo(), messages=cache.warnings)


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
