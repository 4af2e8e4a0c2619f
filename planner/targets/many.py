"""Many objects at once: those of a file, or of a CelesTrak group."""

from collections.abc import Iterable

from planner.context import Context
from planner.errors import DataUnavailableError, InputError
from planner.formats.orbits import read_orbits
from planner.formats.records import Contents, ElementSet, ElementSets
from planner.targets import celestrak
from planner.targets.cache import ElementCache
from planner.targets.identity import Histories


def element_sets(text: str, source: str, ignore_checksums: bool) -> Contents:
    contents = read_orbits(text, source, ignore_checksums)
    if not contents.sets:
        faults = [damage.message(source) for damage in contents.damage[:1]]
        raise InputError([*faults, f"{source} is an ephemeris. Give TLE or OMM sets."][0])
    return contents


def from_group(group: str, context: Context) -> tuple[Histories, list[str]]:
    cache = ElementCache(context.cache_dir)
    outcome = celestrak.fetch(("GROUP", group.lower()), cache, context)
    objects = histories_of(
        s for n in outcome.numbers for history in cache.histories(n) for s in history
    )
    if not objects:
        raise DataUnavailableError(
            f"The group {group} is not in the cache, "
            f"and {outcome.failure or 'has no objects'}. "
            "Check its name, or give a file.",
            "group",
        )
    stale = [] if outcome.current else [f"The group was not renewed: {outcome.failure}."]
    if (lost := len(outcome.numbers) - len(objects)) > 0:
        stale.append(
            f"{lost} of the group's objects have gone from the cache, until its next download."
        )
    return objects, [*stale, *cache.warnings]


def histories_of(sets: Iterable[ElementSet]) -> Histories:
    packed = ElementSets()
    for elements in sets:
        packed.append(elements)
    return Histories(packed)
