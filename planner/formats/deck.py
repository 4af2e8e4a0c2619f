"""Input decks of the ``launch1`` program: a name, a date and twelve numbers, amid annotations."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from planner.errors import InputError, quoted
from planner.formats.text import read_text
from planner.formats.values import parse_angle, parse_number

ITEMS = (
    "launch azimuth",
    "site latitude",
    "site longitude",
    "parking altitude",
    "C3",
    "DLA",
    "RLA",
    "angle to the parking orbit",
    "angle of the first burn",
    "angle between the burns",
    "angle of the second burn",
    "injection true anomaly",
)
_UNITS_OF_NON_ANGLES = {"parking altitude": "km", "C3": "km²/s²"}
_HEMISPHERES = {"site latitude": "NS", "site longitude": "EW", "DLA": "NS"}

_DATE = re.compile(r"(?P<month>\d\d?)[ ,;/\t]+(?P<day>\d\d?)(\.\d*)?[ ,;/\t]+(?P<year>\d{4})\b")
_NUMBER_FIRST = re.compile(r"(?i)([NSEW] ?)?[-+]?[.,]?\d")
_HEMISPHERE_WORD = re.compile(
    r"(?:DEG(?:REES?|S)?\.? *)?\b(?=NORTH|SOUTH|EAST|WEST)([NSEW])[A-Z]{3,4}\b"
)
_ALTERING_REMARK = re.compile(
    r"[\d°']|(DEG\w* *)?([NSEW]|H|HOURS?|RAD\w*|M|MET\w+|NMI?|NAUT\w*|MI|MILES?|FT|FEET)\b"
)

_LINES_PER_ITEM = 3
"""A blank line, an annotation and the value."""
_USUAL_DATE_INDEX = 9


@dataclass(frozen=True)
class Deck:
    """``values`` are in the order of ``ITEMS``."""

    name: str
    day: date
    values: tuple[float, ...]


def read_deck(path: Path) -> Deck:
    """Reads by position, as ``launch1`` does. Where lines were added or removed, by order."""
    lines = [line.strip() for line in read_text(path).split("\n")]
    date_index, day = _launch_date(lines, path)
    values = []
    for item, index in zip(ITEMS, _value_indices(lines, date_index, path), strict=True):
        value = _value(item, lines[index])
        if value is None:
            unit = _UNITS_OF_NON_ANGLES.get(item, "degrees")
            raise InputError(
                f"{path}, line {index + 1}: {quoted(lines[index])} is no plain {item}.",
                code="damaged_file",
                remedy=f"Write one number in {unit}, north and east positive.",
            )
        values.append(value)
    return Deck(_name(lines, date_index, path), day, tuple(values))


def _launch_date(lines: list[str], path: Path) -> tuple[int, date]:
    """The date on the usual line, or else the last one; and the index of its line."""
    matches = {index: _DATE.match(line) for index, line in enumerate(lines)}
    dates = {index: match for index, match in matches.items() if match}
    if not dates:
        raise InputError(
            f"{path}: the deck has no launch date.",
            code="damaged_file",
            remedy="Put it on a line of its own, as 5,30,2003.",
        )
    index = _USUAL_DATE_INDEX if _USUAL_DATE_INDEX in dates else max(dates)
    written = dates[index]
    try:
        return index, date(int(written["year"]), int(written["month"]), int(written["day"]))
    except ValueError:
        raise InputError(
            f"{path}, line {index + 1}: no such date.",
            code="damaged_file",
            remedy="Write it as month, day, year.",
        ) from None


def _name(lines: list[str], date_index: int, path: Path) -> str:
    """The item before the date, which stands above the date's annotation; or the file's name."""
    if date_index == _USUAL_DATE_INDEX:
        return lines[date_index - _LINES_PER_ITEM]
    worded = [line for line in lines[:date_index] if line.strip("-=* ")]
    return worded[-2] if len(worded) >= 2 else path.stem


def _value_indices(lines: list[str], date_index: int, path: Path) -> list[int]:
    usual = [date_index + _LINES_PER_ITEM * count for count in range(1, len(ITEMS) + 1)]
    unfilled = [
        index for index in usual if index >= len(lines) or not _NUMBER_FIRST.match(lines[index])
    ]
    if not unfilled:
        return usual
    bare = [index for index in range(date_index + 1, len(lines)) if _is_bare(lines[index])]
    if len(bare) == len(ITEMS):
        return bare
    missing_item = ITEMS[usual.index(unfilled[0])]
    raise InputError(
        f"{path}, line {unfilled[0] + 1}: the deck has {len(bare)} numbers after its date, not "
        f"{len(ITEMS)}; the {missing_item} is missing from here.",
        code="damaged_file",
        remedy="Put it back.",
    )


def _is_bare(line: str) -> bool:
    """Whether a line is a number or an angle, and no annotation."""
    return _number(line) is not None or parse_angle(line.upper()) is not None


def _number(text: str) -> float | None:
    try:
        return parse_number(text)
    except InputError:
        return None


def _value(item: str, line: str) -> float | None:
    """None where the line cannot be taken for this item."""
    text = re.split(r"[!#]", line)[0].strip()
    number = _number(text)
    if number is not None:
        return number

    lettered = _HEMISPHERE_WORD.sub(r"\1", text.upper())  # "80 DEGREES WEST" as "80 W"
    angle = None if item in _UNITS_OF_NON_ANGLES else parse_angle(lettered)
    if angle is not None:
        if angle.hemisphere and angle.hemisphere not in _HEMISPHERES.get(item, ""):
            return None
        may_be_hours = item == "RLA" and ":" in text
        return None if may_be_hours else angle.degrees

    # Fortran stops reading at a space, so a remark may follow, unless it alters the value.
    first_word, *remark = re.split(r",?\s+|,$", text, maxsplit=1)
    if remark and _ALTERING_REMARK.match(lettered[len(first_word) :].strip(", \t(")):
        return None
    return _number(first_word)
