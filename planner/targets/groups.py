"""Many objects at once: those of a file, or of a CelesTrak group."""

from collections.abc import Iterable

from planner.context import Context
from planner.errors import DataUnavailableError, InputError
from planner.formats.orbits import read_orbits
from planner.formats.records import Contents, ElementSet, ElementSets
from planner.messages import Message, warning
from planner.targets import celestrak
from planner.targets.cache import ElementCache
from planner.targets.identity import Histories
from planner.targets.request_log import Ending, Outcome


def element_sets(text: str, source: str, ignore_checksums: bool) -> Contents:
    """A file's contents, which must include an element set."""
    contents = read_orbits(text, source, ignore_checksums)
    if contents.sets:
        return contents
    if contents.damage:
        raise contents.damage[0].error(source)
    raise InputError(
        f"{source} is an ephemeris.", code="unsupported_file", remedy="Give TLE or OMM sets."
    )


def from_group(group: str, context: Context) -> tuple[Histories, list[Message]]:
    """The objects of a group's last download, after a new one if that is allowed."""
    cache = ElementCache(context.cache_dir)
    outcome = celestrak.fetch(celestrak.Query("GROUP", group.lower()), cache, context)
    objects = histories_of(
        elements
        for number in outcome.numbers
        for history in cache.histories(number)
        for elements in history
    )
    if not objects:
        raise _group_not_found(group, outcome)

    warnings = []
    if not outcome.current:
        warnings.append(warning("not_renewed", f"The group was not renewed: {outcome.failure}."))
    lost = len(outcome.numbers) - len(objects)
    if lost > 0:
        cause = f"{lost} of the group's objects have gone from the cache, until its next download."
        warnings.append(warning("damaged_cache", cause))
    return objects, warnings + cache.warnings


def _group_not_found(group: str, outcome: Outcome) -> DataUnavailableError:
    cause = f"The group {group} is not in the cache, and {outcome.failure or 'has no objects'}."
    remedy = "Check its name, or give a file."
    if outcome.code is Ending.FAILED:
        return DataUnavailableError(cause, "group", code="download_failed", remedy=remedy)
    return DataUnavailableError(cause, "group", code="unknown_group", remedy=remedy)


def histories_of(sets: Iterable[ElementSet]) -> Histories:
    packed = ElementSets()
    for elements in sets:
        packed.append(elements)
    return Histories(packed)
