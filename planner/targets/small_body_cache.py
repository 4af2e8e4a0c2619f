"""The orbits of asteroids and comets that are at hand: those that ship, and JPL's saved replies."""

import json
import math
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from planner.context import Context, bundled
from planner.formats.atomic import write_whole
from planner.formats.designations import BodyLabel, read_label
from planner.formats.osculating import Osculating, from_elements
from planner.formats.small_bodies import from_reply
from planner.formats.text import folded
from planner.inputs import note_input

_HEADER = {"format": "launch-window-planner small body", "version": 1}
_LONGEST_FILE_NAME = 100


class CachedBody(NamedTuple):
    """An orbit at hand, with the query that JPL answered with it, and when.

    One that ships has its name for a query, and is older than any other.
    """

    body: Osculating
    label: BodyLabel
    query: str
    fetched_s: float = -math.inf

    def is_same_body(self, other: "CachedBody") -> bool:
        return self.label.shares_a_designation(other.label) or self.body.name == other.body.name


def entry_of_reply(reply: Any, query: str, fetched_s: float) -> CachedBody:
    """The reply's own ``des`` overrules what its full name seems to say."""
    body = from_reply(reply)
    label = read_label(body.name)
    primary = read_label(str(reply["object"].get("des") or ""))
    label = label._replace(
        number=primary.number or label.number, provisional=primary.provisional or label.provisional
    )
    return CachedBody(body, label, query, fetched_s)


def bodies_at_hand(context: Context) -> Iterator[CachedBody]:
    """The bodies that ship, and then those in the cache."""
    shipped = bundled("configs/small-bodies.toml")
    note_input(shipped)
    for name, values in tomllib.loads(shipped.read_text("utf-8")).items():
        label = read_label(name)
        yield CachedBody(from_elements(name, values), label, query=label.name)
    for path in sorted(_folder(context).glob("*.json")):
        entry = _read_entry(path)
        if entry is not None:
            yield entry


def save_reply(reply: Any, query: str, context: Context) -> None:
    """Raises OSError if the cache cannot be written."""
    entry = _HEADER | {"query": query, "fetched_s": context.now_s(), "reply": reply}
    folder = _folder(context)
    file_name = quote(folded(query))[:_LONGEST_FILE_NAME]
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / f"{file_name}.json", json.dumps(entry))


def _folder(context: Context) -> Path:
    return context.cache_dir / "small-bodies"


def _read_entry(path: Path) -> CachedBody | None:
    """An entry that is damaged, or of a later format, counts as missing."""
    note_input(path)
    try:
        saved = json.loads(path.read_bytes())
        if saved["version"] != _HEADER["version"]:
            return None
        return entry_of_reply(saved["reply"], str(saved["query"]), float(saved["fetched_s"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None
