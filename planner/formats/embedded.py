"""TLE lines inside something else: JSON, a CSV table, or quotation marks in a program or a mail.

Each finder gives numbered lines as a plain TLE file would have them, with any name above its set.
"""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from planner.errors import InputError
from planner.formats.tables import (
    HEADER_WITHIN_CHARACTERS,
    TableHeader,
    column_key,
    find_header,
    table_rows,
)
from planner.formats.text import HEAD_CHARACTERS, lines_of
from planner.formats.tle import is_tle_line

_TLE_START = r"[12] [ A-Z\d]{4}\d[A-Z ] +[-\d. A-Z]{12}"
_ENCLOSED = re.compile(rf"""(?:["'`“”‘’,;|=:(\[]|\S\t|\\n|\w>) *(?P<line>{_TLE_START}[-+\w. ]*)""")
_ENCLOSED_NAME = re.compile(
    r"""[\s(\[]*(?:\w*name *[=:] *)?["'“‘]?(?P<name>[^"'“”‘’=:,;|{}\t]*)["'”’]?[\s,;|"'“‘]*"""
)
_NAME_KEY = re.compile(r"(object|sat(ellite)?)?_?name|(tle_?)?(line_?)?0|title|sat(ellite)?|object")
_WRAPPER_KEY = re.compile(
    r"tles?(_?lines?)?|lines?_?\d?|data|results?|elements?|members?|items?|orbit"
)
_JSON_START = re.compile(r'(?m)^[ \t]*(\{\s*"|\[\s*[\[{"])')
_NOT_SPACE = re.compile(r"\S")
_MOST_JSON_DEPTH = 20
_MOST_LINES_OF_ONE_SET = 4
"""The name that its key gives, its own name line, and its two lines."""
_NEXT_SET_WITHIN_CHARACTERS = 100_000
_NO_NAME = "0 "


def has_embedded_tle(head: str) -> bool:
    return any(match["line"].startswith("1") for match in _ENCLOSED.finditer(head))


def embedded_lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    documents = _json_documents(text, source)
    if documents is not None:
        lines = (line for document in documents for line in _json_lines(document, name=""))
        return _numbered_as_in(text, lines)
    header = _table_header(text)
    if header is not None:
        rows = table_rows(text, source, header)
        return ((row.line, line) for row in rows for line in _record_lines(row.cells, name=""))
    return _enclosed_lines(text)


def _table_header(text: str) -> TableHeader | None:
    """A header with a column of names, if it stands above every set."""

    def has_names(keys: Collection[str]) -> bool:
        return len(keys) > 1 and any(_NAME_KEY.fullmatch(key) for key in keys)

    header = find_header(text, has_names)
    if header is None:
        return None
    top_lines = text[:HEADER_WITHIN_CHARACTERS].split("\n")[: header.lines_above + 1]
    return None if has_embedded_tle("\n".join(top_lines)) else header


def _json_documents(text: str, source: str) -> list[Any] | None:
    """One document or one a line, below any title; None for what is not JSON."""
    start = _JSON_START.search(text[:HEAD_CHARACTERS])
    if not start:
        return None
    decoder = json.JSONDecoder(strict=False)
    documents = []
    following = _NOT_SPACE.search(text, start.start())
    try:
        while following:
            document, end = decoder.raw_decode(text, following.start())
            documents.append(document)
            following = _NOT_SPACE.search(text, end)
    except RecursionError:
        raise InputError(
            f"{source}: the JSON is nested too deeply to hold element sets.",
            code="unsupported_file",
        ) from None
    except ValueError:
        return None
    return documents


def _json_lines(value: Any, name: str, depth: int = 0) -> Iterator[str]:
    """``name`` is what the objects round this value call it."""
    if depth > _MOST_JSON_DEPTH:
        return
    if isinstance(value, dict):
        yield from _object_lines(value, name, depth)
    elif isinstance(value, str):
        yield from _text_lines(value, name)
    elif isinstance(value, list):
        if all(isinstance(item, str) for item in value):
            yield from _text_lines("\n".join(value), name)
        else:
            name_of_items = name if len(value) == 1 else ""
            for item in value:
                yield from _json_lines(item, name_of_items, depth + 1)


def _object_lines(value: dict[str, Any], name: str, depth: int) -> Iterator[str]:
    """An object is one set's record, or else it holds others, perhaps under their names."""
    record = {column_key(key): item for key, item in value.items()}
    own_name = _name_in(record)
    name = own_name or _name_in(record.get("info")) or name
    lines = _record_lines(record, name)
    is_keyed_by_name = len(lines) > _MOST_LINES_OF_ONE_SET and not own_name
    if lines and not is_keyed_by_name:
        yield from lines
        return
    for key, item in value.items():
        key_as_name = "" if _WRAPPER_KEY.fullmatch(column_key(key)) else key
        yield from _json_lines(item, name or key_as_name, depth + 1)


def _text_lines(text: str, name: str) -> list[str]:
    return [f"0 {name}", *text.splitlines()] if _holds_tle_line(text) else []


def _holds_tle_line(text: str) -> bool:
    return any(is_tle_line(line.strip()) for line in text.splitlines())


def _name_in(record: object) -> str:
    if isinstance(record, Mapping):
        for key, cell in record.items():
            if isinstance(cell, str) and cell and "\n" not in cell and _NAME_KEY.fullmatch(key):
                return cell.removeprefix("0 ")
    return ""


def _record_lines(record: Mapping[str, Any], name: str) -> list[str]:
    """The lines among an object's or a row's own values, under its name."""
    texts = [cell.replace("\\n", "\n").strip() for cell in record.values() if isinstance(cell, str)]
    found = [text for text in texts if _holds_tle_line(text)]
    if not found:
        return []
    if len(found) == 2:
        found.sort()  # line 1 before line 2, whatever the order of their keys
    return [f"0 {_name_in(record) or name}", *"\n".join(found).splitlines()]


def _numbered_as_in(text: str, lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Decoded JSON has no line numbers, so each set's line 1 is looked for in the text."""
    line_number = 1
    offset = 0
    for line in lines:
        if line.startswith("1 "):
            found = text.find(line[:32], offset, offset + _NEXT_SET_WITHIN_CHARACTERS)
            if found >= 0:
                line_number += text.count("\n", offset, found)
                offset = found
        yield line_number, line


def _enclosed_lines(text: str) -> Iterator[tuple[int, str]]:
    """A name counts only where it stands alone on the line above, or first on the same line."""
    for line_number, line in enumerate(lines_of(text), start=1):
        found = list(_ENCLOSED.finditer(line))
        if not found and line.strip():
            name = _enclosed_name(line)
            yield line_number, _NO_NAME if name is None else name
        elif found and found[0]["line"].startswith("1"):
            name = _enclosed_name(line[: found[0].start("line")])
            if name and name.strip():
                yield line_number, name
        for match in found:
            yield line_number, match["line"]


def _enclosed_name(text: str) -> str | None:
    match = _ENCLOSED_NAME.fullmatch(text.replace("\\n", ""))
    return match["name"] if match else None
