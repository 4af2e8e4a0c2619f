"""Finding the object that a user means by a name, a catalogue number or a designator."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.formats.records import catalogue_number
from planner.formats.tle import alpha5_number

# Each of these also begins the names of modules and debris, but people mean the one object.
_WELL_KNOWN = {
    "iss": 25544,
    "international space station": 25544,
    "hst": 20580,
    "hubble": 20580,
    "css": 48274,
    "tiangong": 48274,
}


class Identity(NamedTuple):
    name: str
    number: int | None
    designator: str

    def __str__(self) -> str:
        return " ".join(str(part) for part in (self.number, self.name) if part) or self.designator


def wanted_number(query: str) -> int | None:
    """The catalogue number that a query gives outright, if it does."""
    for parse in (catalogue_number, alpha5_number):
        with suppress(ValueError):
            return parse(query.strip())
    return _WELL_KNOWN.get(_folded(query))


def wanted_designator(query: str) -> str | None:
    """``1998-067A``, where the query is an international designator."""
    match = re.fullmatch(r"(\d{4})-?(\d{3})-?([A-Z]{1,3})", query.strip().upper())
    return f"{match[1]}-{match[2]}{match[3]}" if match else None


def matches(query: str, objects: Sequence[Identity], *, exact: bool = False) -> list[Identity]:
    """The objects that fit a query best.

    A number, designator or whole name comes first; then a name's part in or outside brackets;
    then, unless ``exact``, whole words within a name. ``STARLINK-10`` never finds STARLINK-1008.
    """
    number, designator, text = wanted_number(query), wanted_designator(query), _folded(query)
    tests = [
        lambda o: number is not None and o.number == number,
        lambda o: designator is not None and wanted_designator(o.designator) == designator,
        lambda o: _folded(o.name) == text,
        lambda o: text in map(_folded, re.split(r"[()\[\]]", o.name)),
        lambda o: not exact and not text.isdigit() and f" {text} " in f" {_folded(o.name)} ",
    ]
    found = ([o for o in objects if test(o)] for test in tests)  # type: ignore[no-untyped-call]
    return next(filter(None, found), []) if text else []


def only_match(query: str, found: Sequence[Identity], field: str) -> Identity:
    if len(found) > 1:
        raise InputError(
            f"{quoted(query)} fits {len(found)} objects: {listing(found)}. "
            "Give the catalogue number of one.",
            field,
        )
    return found[0]


def listing(objects: Iterable[Identity], most: int = 12) -> str:
    names = [str(identity) for identity in objects]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def _folded(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text.casefold()).strip()
