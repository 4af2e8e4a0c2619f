"""CSV as spreadsheets save it: any common delimiter, a title above, decimal commas."""

import csv
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from planner.errors import InputError, quoted
from planner.formats.text import lines_of
from planner.formats.values import parse_number

_DELIMITERS = ",;\t|"
_HEADER_WITHIN_LINES = 60
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"


@dataclass(frozen=True)
class TableRow:
    """One row. ``cells`` is keyed by ``column_key``; ``fault`` says why it cannot be trusted."""

    line: int
    cells: dict[str, str]
    decimal_mark: str
    fault: str = ""

    def number(self, key: str) -> float:
        """A cell as a number. Raises ValueError where ``1,234`` could mean two things."""
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", self.cells.get(key, ""))
        grouping = "." if self.decimal_mark == "," else ","
        if grouping in text and re.fullmatch(_GROUPED % re.escape(grouping), text):
            raise ValueError(
                f"{key} {quoted(text)} may hold a decimal mark or a thousands mark. "
                "Write the numbers without thousands marks"
            )
        if "," in text and "." in text:
            grouping = min(",.", key=text.index)
            if re.fullmatch(_GROUPED % re.escape(grouping) + r"[.,]\d+", text):
                text = text.replace(grouping, "")
        try:
            return parse_number(text)
        except ValueError as error:
            raise ValueError(f"{key} {error}") from None


def column_key(heading: str) -> str:
    """``Thrust (N)`` as ``thrust_n``."""
    return re.sub(r"[\W_]+", "_", heading.lower()).strip("_")


def find_header(text: str, is_header: Callable[[Collection[str]], bool]) -> tuple[int, str] | None:
    """The index and delimiter of the first line whose column keys pass a test."""
    lines = text[:200_000].split("\n")[:_HEADER_WITHIN_LINES]
    for index, line in enumerate(lines):
        for delimiter in _DELIMITERS:
            if is_header([column_key(cell) for cell in line.split(delimiter)]):
                return index, delimiter
    return None


def table_rows(text: str, source: str, header: tuple[int, str]) -> Iterator[TableRow]:
    """The rows under a header from ``find_header``, less empty ones and repeats of the header."""
    skipped, delimiter = header
    lines = islice(lines_of(text), skipped, None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    commas = delimiter != "," and re.search(r"\d,\d", text) is not None
    try:
        headings = [cell.strip() for cell in next(reader)]
        keys = [column_key(heading) for heading in headings]
        if repeated := [key for key in keys if key and keys.count(key) > 1]:
            raise InputError(f"{source}: two columns are named {repeated[0]}. Remove one.")
        needed = max(index for index, key in enumerate(keys) if key) + 1
        for row in reader:
            cells = [cell.strip() for cell in row]
            if not any(cells) or cells == headings or (len(cells) == 1 and cells[0][0] == "#"):
                continue
            fault = ""
            if len(cells) < needed or any(cells[len(keys) :]):
                fault = f"the row has {len(cells)} cells but the header has {needed}"
            named = dict(zip(keys, cells, strict=False))
            yield TableRow(skipped + reader.line_num, named, "," if commas else ".", fault)
    except csv.Error as error:
        raise InputError(
            f"{source}, line {skipped + reader.line_num}: the CSV is broken ({error}). "
            "Check its quotation marks."
        ) from None
