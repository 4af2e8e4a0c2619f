"""CSV as spreadsheets save it: any common delimiter, a title above, decimal commas."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from planner.errors import InputError, quoted
from planner.formats.text import lines_of
from planner.formats.values import parse_number

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 60
HEADER_WITHIN_CHARACTERS = 200_000
_MOST_LINES_IN_A_ROW = 6
_TOTAL = re.compile(
    r"(?i)(grand |sub)?(totals?|sum|average|count|summe|gesamt)\b[^a-z]*(rows|objects)?"
)


class TableHeader(NamedTuple):
    lines_above: int
    delimiter: str


@dataclass(frozen=True)
class TableRow:
    """One row.

    Attributes:
        cells: By ``column_key``.
        fault: Why the row cannot be trusted, as a sentence, if it cannot.
    """

    line: int
    cells: dict[str, str]
    decimal_mark: str
    fault: str = ""

    def number(self, key: str) -> float:
        """A cell as a number. It is refused where ``1,234`` could mean two things."""
        # A space or an apostrophe can only be a thousands mark.
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", self.cells.get(key, ""))
        other_mark = "." if self.decimal_mark == "," else ","
        if other_mark in text and re.fullmatch(_in_thousands(other_mark), text):
            raise InputError(
                f"{key} {quoted(text)} may hold a decimal mark or a thousands mark.",
                code="bad_value",
                remedy="Write the numbers without thousands marks.",
            )
        if "," in text and "." in text:
            first_mark = min(",.", key=text.index)
            if re.fullmatch(_in_thousands(first_mark) + r"[.,]\d+", text):
                text = text.replace(first_mark, "")
        try:
            return parse_number(text)
        except InputError as error:
            raise error.restated(f"{key} {error.cause}") from None


def _in_thousands(mark: str) -> str:
    """The pattern of a whole number whose digits this mark groups in threes."""
    return rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+"


def column_key(heading: str) -> str:
    """``Thrust (N)`` as ``thrust_n``."""
    return re.sub(r"[\W_]+", "_", heading.lower()).strip("_")


def find_header(text: str, is_header: Callable[[Collection[str]], bool]) -> TableHeader | None:
    """The first line whose column keys pass a test."""
    lines = text[:HEADER_WITHIN_CHARACTERS].split("\n")[:_HEADER_WITHIN_LINES]
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            if is_header([column_key(cell) for cell in line.split(delimiter)]):
                return TableHeader(index, delimiter)
    return None


def table_rows(text: str, source: str, header: TableHeader) -> Iterator[TableRow]:
    """The rows under a header, less blanks, comments, totals and repeated headers."""
    delimiter = header.delimiter
    has_decimal_commas = delimiter != "," and re.search(r"\d,\d", text) is not None
    decimal_mark = "," if has_decimal_commas else "."
    lines = islice(enumerate(lines_of(text), start=1), header.lines_above, None)
    _, header_line = next(lines)
    headings = _cells(header_line, delimiter) or [""]
    keys = [column_key(heading) for heading in headings]
    _require_distinct(keys, source)
    # A spreadsheet may add columns without headings on the right.
    width = max((index for index, key in enumerate(keys) if key), default=0) + 1

    ahead = deque(islice(lines, _MOST_LINES_IN_A_ROW))
    while ahead:
        line_number, line = ahead[0]
        cells = _take_row(ahead, delimiter, width)
        ahead.extend(islice(lines, _MOST_LINES_IN_A_ROW - len(ahead)))
        fault = ""
        if cells is None:
            cells = [cell.strip('" \n') for cell in line.split(delimiter)]  # to tell whose it is
            fault = "a quotation mark is not closed."
        elif cells == headings or _holds_no_data(cells, line):
            continue
        elif len(cells) < width or any(cells[len(keys) :]):
            fault = f"the row has {len(cells)} cells but the header has {width}."
        yield TableRow(line_number, dict(zip(keys, cells, strict=False)), decimal_mark, fault)


def _require_distinct(keys: list[str], source: str) -> None:
    for key, count in Counter(keys).items():
        if key and count > 1:
            raise InputError(
                f"{source}: two columns are named {key}.", code="damaged_file", remedy="Remove one."
            )


def _holds_no_data(cells: list[str], line: str) -> bool:
    """Whether a row is blank, a comment, or a total. A row with a time of day is no total."""
    if not any(cells):
        return True
    if len(cells) == 1 and cells[0].startswith("#"):
        return True
    first_filled = next(cell for cell in cells if cell)
    return _TOTAL.fullmatch(first_filled) is not None and not re.search(r"\d:\d\d", line)


def _take_row(ahead: deque[tuple[int, str]], delimiter: str, width: int) -> list[str] | None:
    """Takes a row off the lines ahead. A stray quotation mark costs only its own line."""
    _, text = ahead.popleft()
    cells = _cells(text, delimiter)
    if cells is not None:
        return cells
    for count, (_, line) in enumerate(ahead, start=1):  # a quoted cell may hold line breaks
        text += line
        cells = _cells(text, delimiter)
        if cells is not None and len(cells) == width:
            for _ in range(count):
                ahead.popleft()
            return cells
    return None


def _cells(text: str, delimiter: str) -> list[str] | None:
    """None where the text ends inside quotation marks.

    The csv module does not report that. It shows in that a line added after the text is swallowed.
    """
    lines = [text.lstrip(" ").rstrip("\n"), "another row"]
    try:
        rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return None
    if len(rows) == 1:
        return None
    return [cell.strip() for cell in rows[0]]
