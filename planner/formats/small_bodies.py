"""A file of asteroids or comets: which one is meant, and the Small-Body Database's own form.

The other forms are in ``horizons_orbits`` and ``mpc``. All three end in ``osculating``.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from planner.errors import InputError, quoted, suggestion
from planner.formats import horizons
from planner.formats.designations import name_key, read_label
from planner.formats.faults import whole_or_refused
from planner.formats.horizons_orbits import horizons_bodies
from planner.formats.mpc import has_mpc_line, mpc_bodies
from planner.formats.osculating import ListedBody, Osculating, StatedOrbit, from_elements
from planner.formats.text import HEAD_CHARACTERS

_JSON_OBJECT = re.compile(r'\{\s*"')
_MOST_BODIES_LISTED = 8
_MOST_NAMES_COMPARED = 5000
_DIGITS_WHEN_ROUNDED = 3
"""The significant digits of an angle in a reply that was asked for without ``full-prec``."""


def is_small_body(text: str) -> bool:
    head = text[:HEAD_CHARACTERS]
    if re.search(r'(?i)"(orbit|fullname)"', head) or horizons.is_horizons(head):
        return True
    return has_mpc_line(head)


def choose_body(text: str, source: str, wanted: str | None = None) -> ListedBody:
    """The body that is wanted, by designation or name, or else the file's only one.

    Orbits that the file gives for it at several epochs are read as one.
    """
    with whole_or_refused(source):
        listed = list(_listed_bodies(text, source))
    if not listed:
        raise InputError(
            f"{source}: no orbit was found in it.",
            code="no_orbit_in_file",
            remedy="Give a Small-Body Database reply, a Horizons table or an MPC line.",
        )
    fitting = _fitting(listed, wanted) if wanted else listed
    if wanted and not fitting:
        raise _not_in_file(wanted, listed, source)
    first = read_label(fitting[0].name)
    for body in fitting:
        if body.name != fitting[0].name and not first.shares_a_designation(read_label(body.name)):
            raise _several_bodies(wanted, fitting, source)
    return ListedBody(fitting[0].name, partial(_read_as_one, fitting, source))


def _listed_bodies(text: str, source: str) -> Iterator[ListedBody]:
    if horizons.is_horizons(text[:HEAD_CHARACTERS]):
        return horizons_bodies(text, source)
    if _JSON_OBJECT.search(text):
        return _replies(text, source)
    return mpc_bodies(text)


def _fitting(listed: list[ListedBody], wanted: str) -> list[ListedBody]:
    asked = read_label(wanted)
    fitting = []
    for body in listed:
        label = read_label(body.name)
        if asked.designation:
            fits = label.shares_a_designation(asked) and label.may_be_named(asked.name)
        else:
            fits = label.is_named(wanted) or name_key(body.name) == name_key(wanted)
        if fits:
            fitting.append(body)
    return fitting


def _read_as_one(entries: list[ListedBody], source: str) -> StatedOrbit:
    with whole_or_refused(source), np.errstate(all="ignore"):
        orbits = [entry.read() for entry in entries]
    return StatedOrbit(
        states=list(dict.fromkeys(state for orbit in orbits for state in orbit.states)),
        checks=[state for orbit in orbits for state in orbit.checks],
    )


def _names_text(bodies: list[ListedBody]) -> str:
    names = list(dict.fromkeys(body.name or "one without a name" for body in bodies))
    shown = "; ".join(names[:_MOST_BODIES_LISTED])
    unshown = len(names) - _MOST_BODIES_LISTED
    return f"{shown}; and {unshown:,} more" if unshown > 0 else shown


def _several_bodies(wanted: str | None, bodies: list[ListedBody], source: str) -> InputError:
    if wanted:
        return InputError(
            f"{quoted(wanted)} fits several bodies in {source}: {_names_text(bodies)}.",
            "object",
            code="ambiguous_name",
            remedy="Give the designation of one.",
        )
    return InputError(
        f"{source}: it has several bodies: {_names_text(bodies)}.",
        code="ambiguous_name",
        remedy="Pick one with --object.",
    )


def _not_in_file(wanted: str, listed: list[ListedBody], source: str) -> InputError:
    near_miss = suggestion(wanted, [body.name for body in listed[:_MOST_NAMES_COMPARED]])
    return InputError(
        f"{quoted(wanted)} is not in {source}.",
        "object",
        code="unknown_target",
        remedy=near_miss or f"It has {_names_text(listed)}.",
    )


def _replies(text: str, source: str) -> Iterator[ListedBody]:
    """The database's replies, in a list or one after another. "Not found" lists no body."""
    decoder = json.JSONDecoder(strict=False)
    opening = _JSON_OBJECT.search(text)
    while opening:
        try:
            reply, end = decoder.raw_decode(text, opening.start())
            is_only_a_message = "message" in reply and "object" not in reply
            name = None if is_only_a_message else _full_name(reply)
        except InputError as error:
            raise _damaged_reply(source, error.cause) from None
        except (ValueError, RecursionError) as error:
            raise _damaged_reply(source, f"{error}.") from None
        if name is not None:
            yield ListedBody(name, partial(_read_reply, reply, source))
        opening = _JSON_OBJECT.search(text, end)


def _read_reply(reply: Any, source: str) -> StatedOrbit:
    try:
        return StatedOrbit([from_reply(reply)])
    except InputError as error:
        raise _damaged_reply(source, error.cause) from None


def _damaged_reply(source: str, cause: str) -> InputError:
    return InputError(
        f"{source}: {cause}", code="damaged_file", remedy="Get the database's reply again."
    )


def from_reply(reply: Any) -> Osculating:
    """From the Small-Body Database's JSON."""
    name = _full_name(reply)
    try:
        orbit = reply["orbit"]
        elements = {item["name"]: item["value"] for item in orbit["elements"]}
        model = {item["name"].lower(): item["value"] for item in orbit.get("model_pars") or ()}
        if orbit.get("equinox", "J2000") != "J2000":
            raise InputError("its equinox is not J2000.", code="unsupported_file")
        if _are_rounded(elements):
            raise InputError(
                "its elements are rounded, as they are without full-prec=true.",
                code="unsupported_file",
            )
        return from_elements(name, elements | {"epoch": orbit["epoch"]} | model)
    except (KeyError, TypeError, AttributeError) as error:
        raise _no_reply(error) from None


def _full_name(reply: Any) -> str:
    try:
        return str(reply["object"]["fullname"]).strip()
    except (KeyError, TypeError) as error:
        raise _no_reply(error) from None


def _no_reply(error: Exception) -> InputError:
    return InputError(
        f"it is no reply with an orbit: {quoted(error)} is amiss.", code="damaged_file"
    )


def _are_rounded(elements: dict[str, Any]) -> bool:
    """A short q and e do not tell: a sungrazer's orbit may be a parabola with q = 0.0055."""
    digits = {key: _significant_digits(elements[key]) for key in ("e", "q", "i", "om", "w")}
    eccentricity_digits = digits.pop("e")  # which may have one more, as in 1.001
    return (
        eccentricity_digits <= _DIGITS_WHEN_ROUNDED + 1
        and max(digits.values()) <= _DIGITS_WHEN_ROUNDED
    )


def _significant_digits(number: Any) -> int:
    return len(re.sub(r"\D", "", str(number).lower().partition("e")[0]).lstrip("0"))
