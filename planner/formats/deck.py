"""Input decks of the ``launch1`` program: a name, a date and twelve numbers, amid annotations."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from planner.errors import InputError
from planner.formats.text import read_text
from planner.formats.values import parse_number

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
_DATE = re.compile(r"(\d\d?)[ ,;/\t]+(\d\d?)(\.\d*)?[ ,;/\t]+(\d{4})\b")
# The layout is a blank line, an annotation and the value; the date is on the tenth line.
_STRIDE, _DATE_INDEX = 3, 9


@dataclass(frozen=True)
class Deck:
    name: str
    day: date
    values: tuple[float, ...]


def read_deck(path: Path) -> Deck:
    """Reads by position, as ``launch1`` does. Where lines were added or removed, by order."""
    lines = [line.strip() for line in read_text(path).split("\n")]
    dated = [index for index, line in enumerate(lines) if _DATE.match(line)]
    if not dated:
        raise InputError(
            f"{path}: the deck has no launch date. Put it on a line of its own, as 5,30,2003."
        )
    at = _DATE_INDEX if _DATE_INDEX in dated else dated[-1]
    month, day, _, year = next(_DATE.finditer(lines[at])).groups()
    try:
        launch_day = date(int(year), int(month), int(day))
    except ValueError:
        raise InputError(
            f"{path}, line {at + 1}: no such date. Write it as month, day, year."
        ) from None
    above = [path.stem, *(line for line in lines[:at] if line.strip("-=* "))]
    name = lines[at - _STRIDE] if at == _DATE_INDEX else above[-2:][0]
    return Deck(name, launch_day, _values(lines, at, path))


def _values(lines: list[str], date_at: int, path: Path) -> tuple[float, ...]:
    in_place = [_number(line, remarks=True) for line in lines[date_at + _STRIDE :: _STRIDE]]
    if len(in_place) >= len(ITEMS) and None not in in_place[: len(ITEMS)]:
        return tuple(value or 0.0 for value in in_place[: len(ITEMS)])
    numbers = [_number(line, remarks=False) for line in lines[date_at + 1 :]]
    values = tuple(value for value in numbers if value is not None)
    if len(values) == len(ITEMS):
        return values
    first = [*in_place, None].index(None)
    raise InputError(
        f"{path}, line {date_at + 1 + _STRIDE * (first + 1)}: the deck has {len(values)} numbers "
        f"after its date, not {len(ITEMS)}; the {ITEMS[first]} is missing from here. Put it back."
    )


def _number(line: str, *, remarks: bool) -> float | None:
    """The line's number. Fortran stops reading at a space, so a remark may follow one."""
    for text in (line, *(re.split(r",?\s|,$|!", line)[:1] if remarks else ())):
        with suppress(ValueError):
            return parse_number(text)
    return None
