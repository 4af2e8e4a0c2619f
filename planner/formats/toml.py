"""TOML files: requests, sites and vehicles."""

import re
import tomllib
from collections.abc import Collection
from datetime import date, time
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.formats.text import read_text

_CURLY_QUOTES = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'"})


def read_toml(path: Path, keys: Collection[str] = ()) -> dict[str, Any]:
    """A TOML file's contents. A title line above it and curly quotes are forgiven."""
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        fault = str(error)
    except (RecursionError, ValueError):
        fault = "it is nested too deeply, or a number is too long"
    try:
        return tomllib.loads(_without_title(text, keys).translate(_CURLY_QUOTES))
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: not valid TOML: {fault}.",
            code="damaged_file",
            remedy="Write each setting as name = value, with text in quotes and a point in "
            "decimals.",
        ) from None


def _without_title(text: str, keys: Collection[str]) -> str:
    """A short first line that begins with one of ``keys`` is a setting with a slip, not a title."""
    title = re.match(r"\s*(\w[^=\[\n]*)\n", text)
    if not title:
        return text
    words = title[1].lower().replace("-", "_").replace(":", " ").split()
    if words[0] in keys and len(words) <= 2:
        return text
    return text[title.end() :]


def option_keys(table: dict[str, Any]) -> dict[str, Any]:
    """A table with ``Parking-km`` spelled ``parking_km``, and its dates and times as text."""
    return {key.strip().lower().replace("-", "_"): _plain(value) for key, value in table.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [option_keys(item) if isinstance(item, dict) else _plain(item) for item in value]
    return value.isoformat() if isinstance(value, date | time) else value


def toml_string(text: str) -> str:
    """Any text as a quoted string or key, with nothing in it that could steer a terminal."""
    return '"' + "".join(_escaped(character) for character in text) + '"'


def _escaped(character: str) -> str:
    if character.isprintable() and character not in '"\\':
        return character
    return f"\\U{ord(character):08X}"
