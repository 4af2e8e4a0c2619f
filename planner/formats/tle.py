"""Two-line element sets, with or without names, amid any other text."""

import re
from calendar import isleap
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from itertools import chain
from typing import NamedTuple

from planner.errors import counted, quoted
from planner.formats.records import Contents, Damage, ElementSet, require_sgp4
from planner.formats.text import lines_of

_ALPHA5_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_DAY_ONE = date(1970, 1, 2).toordinal()  # as a year's days count from 1
_AGAIN = ". Copy the element set again"
_CHECK_VALUES = bytes(b - 48 if 48 <= b <= 57 else int(b == 45) for b in range(256))

_STARTS = re.compile(r"([12])\s+([A-Za-z\d]\d{0,4})[A-Z]?\s+\S.{20}", re.ASCII)
_NUMBER = re.compile(r" *\d{1,5}|[A-HJ-NP-Z]\d{4}", re.ASCII)
_POWER = r"([-+ ][ \d]{4}\d[-+ ]\d| {8})"
_DEGREES = r"([ \d]{2}\d\.\d{4})"
_COLUMNS = {
    "1": re.compile(
        r"1 ([A-Z\d ][\d ]{3}\d)[A-Z ] (.{8}) (\d\d)([ \d]{2}\d\.\d{8}) ([-+ 0]\.\d{8}) "
        rf"{_POWER} {_POWER} ([\d ]) [ \d]{{4}}(\d?)(?!\S)",
        re.ASCII,
    ),
    "2": re.compile(
        rf"2 ([A-Z\d ][\d ]{{3}}\d) {_DEGREES} {_DEGREES} ([ \d]{{6}}\d) {_DEGREES} {_DEGREES} "
        r"([ \d]\d\.\d{8})[ \d]{5}(\d?)(?!\S)",
        re.ASCII,
    ),
}
# A web page or a mail shrinks runs of spaces to one. These put the columns back.
_SHRUNK = {
    "1": (
        re.compile(r"1 (\w{1,5})([A-Z]) (?:(\d{5}[A-Z]{1,3}) )?(\S+) (\S+) (\S+) (\S+) (\d) (\d+)"),
        "1 {:>5}{} {:8} {} {:>10} {:>8} {:>8} {} {:>5}",
    ),
    "2": (
        re.compile(r"2 (\w{1,5}) (\S+) (\S+) (\d{7}) (\S+) (\S+) (\d\d?\.\d{8}) ?(\d+)"),
        "2 {:>5} {:>8} {:>8} {} {:>8} {:>8} {:>11}{:>6}",
    ),
}


def read_tle(text: str, source: str = "", ignore_checksums: bool = False) -> Contents:
    return read_tle_lines(enumerate(lines_of(text), start=1), source, ignore_checksums)


def is_tle_line(text: str) -> bool:
    return _STARTS.match(text) is not None


def read_tle_lines(
    lines: Iterable[tuple[int, str]], source: str, ignore_checksums: bool
) -> Contents:
    """Every set in numbered lines. A damaged one is recorded with its line, and the rest go on."""
    contents, unchecked = Contents(), []
    name, first, first_at = "", "", 0

    def damaged(at: int, reason: str, line: str) -> None:
        number = None
        with suppress(ValueError):
            number = alpha5_number(line.split()[1].rstrip("UCS"))
        contents.damage.append(Damage(at, reason, name, number))

    for at, raw in chain(lines, [(0, "end")]):
        line = raw.lstrip("> \t").rstrip()
        if not line or line.startswith("#"):
            continue
        start = _STARTS.match(line)
        kind = start[1] if start else ""
        if first and kind != "2":
            damaged(first_at, "line 1 of an element set has no line 2 after it" + _AGAIN, first)
            name = ""
        if kind == "2":
            try:
                fields, checked = _both_lines(first, line, ignore_checksums)
                contents.sets.append(_element_set(name, *fields))
                unchecked += [first_at] * (not checked)
            except _LineError as error:
                damaged(first_at if error.kind == "1" else at, str(error), first or line)
        if kind != "1":
            name = "" if kind else f"{line} ".removeprefix("0 ").strip()[:80]
        first, first_at = (line, at) if kind == "1" else ("", 0)
    if unchecked:
        contents.warnings.append(
            f"{source}, line {unchecked[0]}: read {counted(len(unchecked), 'element set')} with "
            "checksums that are missing or wrong, so a slip in copying would not show."
        )
    return contents


def alpha5_number(field: str) -> int:
    """A TLE's catalogue number, where a first letter stands for 10 to 33 (I and O are unused)."""
    if not _NUMBER.fullmatch(field):
        raise ValueError(f"{quoted(field)} is not a catalogue number")
    if field[0].isalpha():
        return (10 + _ALPHA5_LETTERS.index(field[0])) * 10_000 + int(field[1:])
    return int(field)


def full_year(two_digits: str) -> int:
    """57 to 99 are in the 1900s, and 00 to 56 in the 2000s."""
    return (int(two_digits) - 57) % 100 + 1957


def checksum(line: str) -> int:
    return sum(line[:68].encode("ascii", "replace").translate(_CHECK_VALUES)) % 10


class _LineError(ValueError):
    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(reason)
        self.kind = kind


class _Line(NamedTuple):
    """``fault`` is that of its checksum; a ``short`` line fits the columns without having one."""

    fields: list[str]
    fault: str
    short: bool


def _line(line: str) -> _Line:
    kind = line[0]
    match = _COLUMNS[kind].match(line)
    short = match is not None and not match.groups()[-1]
    if (short or not match) and (loose := _SHRUNK[kind][0].fullmatch(" ".join(line.split()))):
        match = _COLUMNS[kind].match(_SHRUNK[kind][1].format(*loose.groups(default=""))) or match
    length = f"line {kind} of the element set has {len(line)} characters, not 69"
    if not match:
        garbled = f"line {kind} of the element set has a garbled field"
        raise _LineError(kind, (garbled if len(line) == 69 else length) + _AGAIN)
    *fields, stated = match.groups()
    if stated == str(actual := checksum(match[0])):
        return _Line(fields, "", short)
    return _Line(
        fields,
        length if short else f"the checksum is {stated} but the line adds up to {actual}",
        short,
    )


def _both_lines(
    first: str, second: str, ignore_checksums: bool
) -> tuple[tuple[list[str], list[str]], bool]:
    """Their fields, and whether checksums vouch for them.

    Two short lines were written without checksums. One alone may have lost any character.
    """
    if not first:
        raise _LineError("2", "line 2 of an element set has no line 1 before it" + _AGAIN)
    one, two = _line(first), _line(second)
    bare = one.short and two.short
    if (one.fault or two.fault) and not (ignore_checksums or bare):
        edited = ", or if it was edited on purpose add --ignore-checksums"
        raise _LineError("1" if one.fault else "2", (one.fault or two.fault) + _AGAIN + edited)
    return (one.fields, two.fields), not (one.fault or two.fault or bare)


def _element_set(name: str, first: list[str], second: list[str]) -> ElementSet:
    number, launch, year_digits, day, dot, ddot, bstar, model = first
    other, inclination, node, eccentricity, perigee, anomaly, motion = second
    try:
        require_sgp4(model.strip())
    except ValueError as error:
        raise _LineError("1", str(error)) from None
    year, launch = full_year(year_digits), launch.strip()
    try:
        if number != other and alpha5_number(number) != alpha5_number(other):
            raise ValueError(f"line 1 is of object {number} but line 2 of {other}")
        if not 0 <= float(day) < 367 + isleap(year):
            raise ValueError(f"the epoch has day {day} of the year")
        days = date(year, 1, 1).toordinal() - _DAY_ONE
        return ElementSet(
            name,
            alpha5_number(number),
            f"{full_year(launch[:2])}-{launch[2:]}" if launch[:5].isdecimal() else launch,
            days * 86400 + float(day) * 86400,
            float(motion),
            float("." + eccentricity.replace(" ", "0")),
            float(inclination),
            float(node),
            float(perigee),
            float(anomaly),
            _power(bstar),
            float(dot),
            _power(ddot),
        ).checked()
    except ValueError as error:
        raise _LineError("2", f"{error}{_AGAIN}") from None


def _power(field: str) -> float:
    """`` 30216-3`` is 0.30216e-3."""
    digits = field.replace(" ", "0")
    return float(f"{digits[0]}.{digits[1:6]}e{digits[6:]}")
