"""From a file's contents, or one object's element sets, to a target."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from planner.errors import InputError, quoted
from planner.formats.records import SGP4, Contents, Damage, ElementSet
from planner.sky.bodies import EARTH, Body
from planner.sky.timescales import minute_text
from planner.targets import names
from planner.targets.base import Arc, Target
from planner.targets.elements import ElementArc, in_use, label
from planner.targets.ephemeris import ephemeris_target
from planner.targets.identity import SAME_INCLINATION_DEG, Histories, identity, is_placeholder
from planner.targets.plain import MeanElementArc

_MOST_DAMAGE_WARNINGS = 20
_FILE_NAME = re.compile(
    r"^(\.{0,2}[/\\]|~|[a-z]+:[/\\])|\.(tle|[23]le|txt|json|jsonl|csv|xml|kvn|omm|oem|opm|e|eph|html?|dat)$",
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


def file_warnings(contents: Contents, source: str) -> list[str]:
    damage = contents.damage
    warnings = [fault.warning(source) for fault in damage[:_MOST_DAMAGE_WARNINGS]]
    if rest := damage[_MOST_DAMAGE_WARNINGS:]:
        warnings.append(f"Skipped {len(rest)} more damaged sets, from line {rest[0].line} on.")
    return warnings + contents.warnings


def element_target(
    sets: Sequence[ElementSet], body: Body, start_s: float, stop_s: float, *, first: bool = True
) -> Target:
    """One object's element sets as a target for a span.

    An object that is not the ``first`` to have its number takes its name into its key.
    """
    if body is not EARTH:
        raise InputError(
            f"element sets describe orbits of the Earth. For {body.name.title()} give an OEM "
            "centred there, or --plane.",
            "body",
        )
    known = identity(sets)
    name = known.name or label(sets[0])
    arc: Arc
    if for_sgp4 := [elements for elements in sets if elements.theory == SGP4]:
        arc, warnings = (
            ElementArc(for_sgp4, start_s, stop_s),
            _contradictions(for_sgp4, name, start_s, stop_s),
        )
    else:
        elements = in_use(sets, start_s, stop_s)[0]
        arc = MeanElementArc(elements)
        warnings = [
            f"These are {elements.theory} mean elements, not SGP4's. They are carried by J2 drift "
            "alone, without drag; an OEM from their own propagator would be better."
        ]
    by_number = first and (known.designator or not is_placeholder(known.number))
    return Target(
        name, str(known.number or name) if by_number else str(known) or name, [arc], warnings
    )


def _contradictions(
    sets: Sequence[ElementSet], name: str, start_s: float, stop_s: float
) -> list[str]:
    """Of sets in use that disagree with a neighbour by more than an orbit changes."""
    if not sets[1:]:
        return []
    used_s = {elements.epoch_s for elements in in_use(sets, start_s, stop_s)}
    for a, b in pairwise(sorted(sets, key=lambda elements: elements.epoch_s)):
        tilt_deg, node_deg = (
            abs(a.inclination_deg - b.inclination_deg),
            abs(math.remainder(a.node_deg - b.node_deg, 360)),
        )
        twins = b.epoch_s - a.epoch_s < 1 and max(tilt_deg, node_deg) > 0.01
        if used_s & {a.epoch_s, b.epoch_s} and (twins or tilt_deg > SAME_INCLINATION_DEG):
            return [
                f"The sets of {name} for {minute_text(a.epoch_s)} and {minute_text(b.epoch_s)} "
                f"differ by {tilt_deg:.2f}° in inclination and {node_deg:.2f}° in node, so they "
                "may be of several objects. Give each its own name or file."
            ]
    return []


def file_target(
    contents: Contents, source: str, wanted: str | None, body: Body, start_s: float, stop_s: float
) -> Target:
    """The one object of a file, or the one that ``wanted`` names."""
    histories = {identity(history): history for history in Histories(contents.sets)}
    tabled = {names.Identity(s.name, None, s.designator): None for s in contents.segments}
    if not (histories or tabled or wanted):
        raise InputError(contents.damage[0].message(source))
    damaged = _only_damaged(contents.damage, histories)
    known = _chosen([*histories, *tabled, *damaged], wanted, source)
    if known in histories:
        first = known == next(other for other in histories if other.number == known.number)
        target = element_target(histories[known], body, start_s, stop_s, first=first)
    elif known in tabled:
        segments = [
            s for s in contents.segments if (s.name, s.designator) == (known.name, known.designator)
        ]
        target = ephemeris_target(segments, body, source, start_s, stop_s)
    else:
        raise InputError(damaged[known].message(source))
    return replace(target, warnings=[*target.warnings, *file_warnings(contents, source)])


def _only_damaged(
    damage: Sequence[Damage], readable: Iterable[names.Identity]
) -> dict[names.Identity, Damage]:
    """The objects of which a file has nothing but damaged sets."""

    def key(number: int | None, name: str) -> object:
        return (number, name) if is_placeholder(number) else number

    seen, found = {key(o.number, name) for o in readable for name in (o.name, *o.aliases)}, {}
    for fault in damage:
        if (fault.number or fault.name) and key(fault.number, fault.name) not in seen:
            seen.add(key(fault.number, fault.name))
            found[names.Identity(fault.name, fault.number, fault.designator)] = fault
    return found


def _chosen(known: list[names.Identity], wanted: str | None, source: str) -> names.Identity:
    found = names.matches(wanted, known) if wanted else known
    if not found or (len(found) > 1 and not wanted):
        problem = f"has no object {quoted(wanted)}" if wanted else f"holds {len(known)} objects"
        raise InputError(
            f"{source} {problem}. Pick one with --object: {names.listing(known)}.", "object"
        )
    return names.only_match(wanted or "", found, "object")
