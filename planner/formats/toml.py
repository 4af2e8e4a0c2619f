"""TOML files: requests, sites and vehicles."""

import re
import tomllib
from datetime import date, time
from pathlib import Path
from typing import Any

from planner.errors import InputError
from planner.formats.text import read_text

_CURLY_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's contents. A title line above it and curly quotes are forgiven."""
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        fault = str(error)
    except (RecursionError, ValueError):
        fault = "it is nested too deeply, or a number is too long"
    # A title has three words or more, so that a slip such as "days 3" is not taken for one.
    untitled = re.sub(r"\A\s*\w[^\s=\[]*( +[^\s=\[]+){2,} *\n", "", text)
    try:
        return tomllib.loads(untitled.translate(_CURLY_QUOTES))
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: not valid TOML: {fault}. Write each setting as name = value, with text in "
            "quotes and a point in decimals."
        ) from None


def option_keys(table: dict[str, Any]) -> dict[str, Any]:
    """A table with ``Parking-km`` spelled ``parking_km``, and its dates and times as text."""
    return {key.strip().lower().replace("-", "_"): _plain(value) for key, value in table.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [option_keys(item) if isinstance(item, dict) else _plain(item) for item in value]
    return value.isoformat() if isinstance(value, date | time) else value
