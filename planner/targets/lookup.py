"""From a file's contents, or one object's element sets, to a target."""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from planner.errors import InputError, quoted
from planner.formats.records import SGP4, Contents, Damage, ElementSet, Segment
from planner.messages import Message, warning
from planner.sky.bodies import EARTH, Body
from planner.sky.timescales import minute_text
from planner.targets import names
from planner.targets.base import Arc, Target
from planner.targets.element_arc import ElementArc, in_use
from planner.targets.ephemeris_arc import ephemeris_target
from planner.targets.identity import SAME_INCLINATION_DEG, Histories, identity, is_placeholder
from planner.targets.messages import label
from planner.targets.names import Identity
from planner.targets.secular_orbits import MeanElementArc

_MOST_DAMAGE_WARNINGS = 20

# Two sets whose epochs are this near must agree in their planes to within this angle.
_SAME_EPOCH_S = 1.0
_SAME_EPOCH_AGREEMENT_DEG = 0.01

_LOOKS_LIKE_A_PATH = re.compile(
    r"""
    ^ ( \.{0,2}[/\\] | ~ | [a-z]+:[/\\] )  # a root, ./, ../, the home folder, a drive or a scheme
    | \. ( tle|[23]le|txt|json|jsonl|csv|xml|kvn|omm|oem|opm|e|eph|html?|dat ) $
    """,
    re.IGNORECASE | re.VERBOSE,
)


def names_a_file(text: str, *, look: bool) -> bool:
    """Whether a target is meant as a file: by its spelling, or by a ``look`` at the disk.

    A slash alone does not tell, as ``SL-16 R/B`` has one.
    """
    if _LOOKS_LIKE_A_PATH.search(text):
        return True
    if not look:
        return False
    try:
        path = Path(text)
        has_folder = path.parent != Path()
        return path.is_file() or (has_folder and path.parent.is_dir())
    except (OSError, ValueError):
        return False


def file_warnings(contents: Contents, source: str) -> list[Message]:
    """Of a file's damaged sets, and whatever else its reader had to say."""
    warnings = [damage.warning(source) for damage in contents.damage[:_MOST_DAMAGE_WARNINGS]]
    unlisted = contents.damage[_MOST_DAMAGE_WARNINGS:]
    if unlisted:
        cause = f"Skipped {len(unlisted)} more damaged sets, from line {unlisted[0].line} on."
        warnings.append(warning("damaged_record", cause))
    return warnings + contents.warnings


def element_target(
    sets: Sequence[ElementSet], body: Body, start_s: float, stop_s: float, *, first: bool = True
) -> Target:
    """One object's element sets as a target for a span.

    ``first`` says whether it is the first object to have had its catalogue number.
    """
    if body is not EARTH:
        raise InputError(
            "element sets describe orbits of the Earth.",
            "body",
            code="conflicting_options",
            remedy=f"For {body.name.title()} give an OEM centred there, or --plane.",
        )
    known = identity(sets)
    name = known.name or label(sets[0])
    sgp4_sets = [elements for elements in sets if elements.theory == SGP4]
    arc: Arc
    if sgp4_sets:
        arc = ElementArc(sgp4_sets, start_s, stop_s)
        warnings = _contradictions(sgp4_sets, name, start_s, stop_s)
    else:
        elements = in_use(sets, start_s, stop_s)[0]
        arc = MeanElementArc(elements)
        warnings = [_not_sgp4_warning(elements.theory)]
    return Target(name, _target_key(known, name, first), [arc], warnings)


def _target_key(known: Identity, name: str, first: bool) -> str:
    """The number alone where that tells the object, and otherwise with its name.

    Calendar feeds' UIDs are made from this, so it must stay as it is.
    """
    number_may_be_shared = is_placeholder(known.number) and not known.designator
    if first and not number_may_be_shared:
        return str(known.number or name)
    return str(known) or name


def _not_sgp4_warning(theory: str) -> Message:
    return warning(
        "rough_model",
        f"These are {theory} mean elements, not SGP4's. They are carried by J2 drift alone, "
        "without drag.",
        "An OEM from their own propagator would be better.",
    )


def _contradictions(
    sets: Sequence[ElementSet], name: str, start_s: float, stop_s: float
) -> list[Message]:
    """A warning of the first set in use that differs from its neighbour as no orbit changes."""
    if len(sets) == 1:
        return []
    used_epochs_s = {elements.epoch_s for elements in in_use(sets, start_s, stop_s)}
    for earlier, later in pairwise(sorted(sets, key=lambda elements: elements.epoch_s)):
        if earlier.epoch_s not in used_epochs_s and later.epoch_s not in used_epochs_s:
            continue
        inclination_change_deg = abs(later.inclination_deg - earlier.inclination_deg)
        node_change_deg = abs(math.remainder(later.node_deg - earlier.node_deg, 360))
        if later.epoch_s - earlier.epoch_s < _SAME_EPOCH_S:
            contradict = max(inclination_change_deg, node_change_deg) > _SAME_EPOCH_AGREEMENT_DEG
        else:
            contradict = inclination_change_deg > SAME_INCLINATION_DEG
        if contradict:
            cause = (
                f"The sets of {name} for {minute_text(earlier.epoch_s)} and "
                f"{minute_text(later.epoch_s)} differ by {inclination_change_deg:.2f}° in "
                f"inclination and {node_change_deg:.2f}° in node, so they may be of several "
                "objects."
            )
            return [warning("inconsistent_orbit", cause, "Give each its own name or file.")]
    return []


def file_target(
    contents: Contents, source: str, wanted: str | None, body: Body, start_s: float, stop_s: float
) -> Target:
    """The one object of a file, or the one that ``wanted`` names."""
    histories = {identity(history): history for history in Histories(contents.sets)}
    ephemerides: dict[Identity, list[Segment]] = {}
    for segment in contents.segments:
        owner = Identity(segment.name, None, segment.designator)
        ephemerides.setdefault(owner, []).append(segment)
    if not (histories or ephemerides or wanted):
        raise contents.damage[0].error(source)
    damaged = _only_damaged(contents.damage, histories)

    known = _chosen([*histories, *ephemerides, *damaged], wanted, source)
    if known in histories:
        first_with_its_number = next(other for other in histories if other.number == known.number)
        is_first = known == first_with_its_number
        target = element_target(histories[known], body, start_s, stop_s, first=is_first)
    elif known in ephemerides:
        target = ephemeris_target(ephemerides[known], body, source, start_s, stop_s)
    else:
        raise damaged[known].error(source)
    return replace(target, warnings=[*target.warnings, *file_warnings(contents, source)])


def _only_damaged(faults: Sequence[Damage], readable: Iterable[Identity]) -> dict[Identity, Damage]:
    """The objects of which a file has nothing but damaged sets, each with the first of those."""
    seen = {
        _owner_key(known.number, name)
        for known in readable
        for name in (known.name, *known.aliases)
    }
    only_damaged = {}
    for damage in faults:
        key = _owner_key(damage.number, damage.name)
        if (damage.number or damage.name) and key not in seen:
            seen.add(key)
            only_damaged[Identity(damage.name, damage.number, damage.designator)] = damage
    return only_damaged


def _owner_key(number: int | None, name: str) -> Hashable:
    """A made-up number needs the name too, to tell whose a set is."""
    return (number, name) if is_placeholder(number) else number


def _chosen(objects: list[Identity], wanted: str | None, source: str) -> Identity:
    if not wanted and len(objects) == 1:
        return objects[0]
    found = names.matches(wanted, objects) if wanted else []
    if wanted and found:
        return names.only_match(wanted, found, "object")
    remedy = f"Pick one with --object: {names.listing(objects)}."
    if wanted:
        cause = f"{source} has no object {quoted(wanted)}."
        raise InputError(cause, "object", code="unknown_target", remedy=remedy)
    cause = f"{source} holds {len(objects)} objects."
    raise InputError(cause, "object", code="missing_option", remedy=remedy)
