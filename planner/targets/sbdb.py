"""An asteroid or comet by name: from JPL's Small-Body Database, the cache, or those that ship."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlencode

from planner.context import Context, bundled
from planner.errors import DataUnavailableError, InputError, quoted, suggestion
from planner.formats.atomic import write_whole
from planner.formats.small_bodies import Osculating, from_elements, from_reply
from planner.formats.text import folded
from planner.inputs import note_input
from planner.sky.timescales import DAY_S
from planner.targets.download import Outcome, download, unexpected_reply

_HEADER = {"format": "launch-window-planner small body", "version": 1}
_FRESH_S = 30 * DAY_S
_SEVERAL, _UNKNOWN = "it fits several bodies", "JPL knows no such asteroid or comet"


class _Entry(NamedTuple):
    body: Osculating
    query: str = ""
    fetched_s: float = -float("inf")

    @property
    def names(self) -> list[str]:
        """``99942 Apophis (2004 MN4)`` goes by each of its three parts, and by the first two."""
        main, _, other = self.body.name.partition(" (")
        parts = re.fullmatch(r"(\d+[PDI]?(?:-[A-Z]+)?)[ /](?![A-Z]{2}\d*$)(.+)", main)
        return [*(parts.groups()[::-1] if parts else ()), main, other.rstrip(")"), self.body.name]


def known_names(context: Context) -> list[str]:
    return list(dict.fromkeys(entry.names[0] for entry in _entries(context)))


def find_small_body(
    query: str, context: Context, field: str, others: Iterable[str]
) -> tuple[Osculating, list[str]]:
    """The orbit, and any warnings. ``others`` are names to suggest beside those at hand."""
    fitting = {
        entry.body.name: entry
        for entry in sorted(_entries(context), key=lambda entry: entry.fetched_s)
        if folded(query) and folded(query) in map(folded, [entry.query, *entry.names])
    }
    if len(fitting) > 1:
        raise InputError(
            f"{quoted(query)}: {_SEVERAL}: {'; '.join(fitting)}. Give its number.", field
        )
    if (
        entry := next(iter(fitting.values()), None)
    ) and context.now_s() - entry.fetched_s < _FRESH_S:
        return entry.body, []
    fetched: list[Osculating] = []
    warnings: list[str] = []
    failure = _fetch(query, context, fetched, warnings, known=bool(entry)).failure
    if fetched:
        return fetched[0], warnings
    if entry:
        renewal = f"The orbit of {entry.body.name} was not renewed: {failure}."
        return entry.body, [renewal] * bool(failure and not context.offline)
    names = [*others, *known_names(context)]
    near = suggestion(query, names)
    if failure.startswith(_SEVERAL):
        raise InputError(f"{quoted(query)}: {failure}. Give the designation of one.", field)
    kind = InputError if near or context.offline or failure == _UNKNOWN else DataUnavailableError
    raise kind(
        f"{quoted(query)} is no planet or small body at hand, and "
        f"{failure or 'its reply was lost'}.{near or f' At hand are {_listed(names)}.'} A file of "
        "its orbit also serves.",
        field,
    )


def _listed(names: list[str], most: int = 15) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _folder(context: Context) -> Path:
    return context.cache_dir / "small-bodies"


def _entries(context: Context) -> Iterator[_Entry]:
    """An entry that is damaged, or of a later format, counts as missing."""
    note_input(path := bundled("configs/small-bodies.toml"))
    for name, values in tomllib.loads(path.read_text("utf-8")).items():
        yield _Entry(from_elements(name, values))
    for path in sorted(_folder(context).glob("*.json")):
        note_input(path)
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = json.loads(path.read_bytes())
            if saved["version"] == _HEADER["version"]:
                yield _Entry(
                    from_reply(saved["reply"]), str(saved["query"]), float(saved["fetched_s"])
                )


def _fetch(
    query: str, context: Context, fetched: list[Osculating], warnings: list[str], *, known: bool
) -> Outcome:
    def judge(status: int, body: bytes) -> Outcome:
        try:
            reply = json.loads(body)
            if "list" in reply and status in (200, 300):
                names = [f"{item['name']} [{item['pdes']}]"[:60] for item in reply["list"]]
                return Outcome(f"{_SEVERAL}: {_listed(names)}", unknown=True)
            if "not found" in str(reply.get("message")) and status in (200, 404):
                return Outcome(_UNKNOWN, unknown=True)
            if status == 200:
                fetched.append(from_reply(reply))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return unexpected_reply(status, body) or Outcome(
                "the reply held no orbit", binding=False
            )
        if failure := unexpected_reply(status, body):
            return failure
        entry = _HEADER | {"query": query, "fetched_s": context.now_s(), "reply": reply}
        try:
            _folder(context).mkdir(parents=True, exist_ok=True)
            write_whole(_folder(context) / f"{quote(folded(query))[:100]}.json", json.dumps(entry))
        except OSError as error:
            warnings.append(f"The orbit could not be saved in the cache ({error.strerror}).")
        return Outcome()

    words = [("sstr", query.lower() if query.isalpha() else query), ("full-prec", "true")]
    address = f"{context.sbdb_url}?{urlencode(words, quote_via=quote, errors='replace')}"
    return download(address, context, judge, known=known)
