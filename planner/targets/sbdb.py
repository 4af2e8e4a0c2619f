"""An asteroid or comet by name: from JPL's Small-Body Database, the cache, or those that ship."""

import json
import math
import re
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from planner.context import Context, bundled
from planner.errors import DataUnavailableError, InputError, PlannerError, quoted, suggestion
from planner.formats.atomic import write_whole
from planner.formats.small_bodies import Osculating, from_elements, from_reply
from planner.formats.text import folded
from planner.inputs import note_input
from planner.messages import Message, warning
from planner.sky.timescales import DAY_S
from planner.targets.download import download, passing_fault, unexpected_reply
from planner.targets.names import shortened_list
from planner.targets.request_log import Ending, Outcome

_HEADER = {"format": "launch-window-planner small body", "version": 1}
_FRESH_S = 30 * DAY_S
_MOST_NAMES_LISTED = 15
_LONGEST_LISTED_NAME = 60
_LONGEST_FILE_NAME = 100

_NUMBER_AND_NAME = re.compile(
    r"""
    (?P<number> \d+ [PDI]? (?:-[A-Z]+)? )  # 99942, 67P or 73P-C
    [ /]
    (?! [A-Z]{2}\d*$ )                     # but 2004 MN4 is a provisional designation
    (?P<name> .+ )
    """,
    re.VERBOSE,
)


class _CachedBody(NamedTuple):
    """An orbit at hand, with the query that fetched it and when. One that ships has neither."""

    body: Osculating
    query: str = ""
    fetched_s: float = -math.inf

    @property
    def names(self) -> list[str]:
        """``99942 Apophis (2004 MN4)`` goes by each of its three parts, and by the first two.

        The most familiar name comes first.
        """
        main_name, _, bracketed = self.body.name.partition(" (")
        names = [main_name, bracketed.rstrip(")"), self.body.name]
        parts = _NUMBER_AND_NAME.fullmatch(main_name)
        if parts is None:
            return names
        return [parts["name"], parts["number"], *names]


def known_names(context: Context) -> list[str]:
    return list(dict.fromkeys(entry.names[0] for entry in _entries(context)))


def find_small_body(
    query: str, context: Context, field: str, others: Iterable[str]
) -> tuple[Osculating, list[Message]]:
    """The orbit, and any warnings. ``others`` are names to suggest beside those at hand."""
    entry = _entry_at_hand(query, context, field)
    if entry is not None and context.now_s() - entry.fetched_s < _FRESH_S:
        return entry.body, []
    look_up = _LookUp(query, context)
    outcome = look_up.ask(known=entry is not None)
    if look_up.body is not None:
        return look_up.body, look_up.warnings
    if entry is None:
        raise _not_found(query, outcome, field, [*others, *known_names(context)])
    if outcome.succeeded or context.offline:
        return entry.body, []
    cause = f"The orbit of {entry.body.name} was not renewed: {outcome.failure}."
    return entry.body, [warning("not_renewed", cause)]


def _entry_at_hand(query: str, context: Context, field: str) -> _CachedBody | None:
    """The newest orbit of the one body that goes by a name."""
    wanted = folded(query)
    newest: dict[str, _CachedBody] = {}
    for entry in sorted(_entries(context), key=lambda entry: entry.fetched_s):
        if wanted and wanted in map(folded, [entry.query, *entry.names]):
            newest[entry.body.name] = entry
    if len(newest) > 1:
        raise InputError(
            f"{quoted(query)}: it fits several bodies: {'; '.join(newest)}.",
            field,
            code="ambiguous_name",
            remedy="Give its number.",
        )
    return next(iter(newest.values()), None)


def _not_found(query: str, outcome: Outcome, field: str, at_hand: list[str]) -> PlannerError:
    if outcome.code is Ending.SEVERAL_OBJECTS:
        return InputError(
            f"{quoted(query)}: {outcome.failure}.",
            field,
            code="ambiguous_name",
            remedy="Give the designation of one.",
        )
    failure = outcome.failure or "its reply was lost"
    cause = f"{quoted(query)} is no planet or small body at hand, and {failure}."
    near_miss = suggestion(query, at_hand)
    hint = near_miss or f"At hand are {shortened_list(at_hand, _MOST_NAMES_LISTED)}."
    remedy = f"{hint} A file of its orbit also serves."
    if near_miss or outcome.code in (Ending.OFFLINE, Ending.NO_SUCH_OBJECT):
        return InputError(cause, field, code="unknown_target", remedy=remedy)
    return DataUnavailableError(cause, field, code="download_failed", remedy=remedy)


def _folder(context: Context) -> Path:
    return context.cache_dir / "small-bodies"


def _entries(context: Context) -> Iterator[_CachedBody]:
    """The bodies that ship, and then those in the cache."""
    shipped = bundled("configs/small-bodies.toml")
    note_input(shipped)
    for name, values in tomllib.loads(shipped.read_text("utf-8")).items():
        yield _CachedBody(from_elements(name, values))
    for path in sorted(_folder(context).glob("*.json")):
        entry = _read_entry(path)
        if entry is not None:
            yield entry


def _read_entry(path: Path) -> _CachedBody | None:
    """An entry that is damaged, or of a later format, counts as missing."""
    note_input(path)
    try:
        saved = json.loads(path.read_bytes())
        if saved["version"] != _HEADER["version"]:
            return None
        return _CachedBody(
            from_reply(saved["reply"]), str(saved["query"]), float(saved["fetched_s"])
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


class _LookUp:
    """One query to the Small-Body Database. ``body`` is the orbit, if one was downloaded."""

    def __init__(self, query: str, context: Context) -> None:
        self._query = query
        self._context = context
        self.body: Osculating | None = None
        self.warnings: list[Message] = []

    def ask(self, *, known: bool) -> Outcome:
        # A plain name has one address however it is typed. In a designation, case has a meaning.
        search = self._query.lower() if self._query.isalpha() else self._query
        parameters = {"sstr": search, "full-prec": "true"}
        url = f"{self._context.sbdb_url}?{urlencode(parameters, quote_via=quote, errors='replace')}"
        return download(url, self._context, self._read_reply, known=known)

    def _read_reply(self, status: int, body: bytes) -> Outcome:
        try:
            reply = json.loads(body)
            refusal = _no_single_body(status, reply) or unexpected_reply(status, body)
            if refusal is not None:
                return refusal
            self.body = from_reply(reply)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return unexpected_reply(status, body) or passing_fault("the reply held no orbit")
        self._save(reply)
        return Outcome()

    def _save(self, reply: Any) -> None:
        entry = _HEADER | {"query": self._query, "fetched_s": self._context.now_s(), "reply": reply}
        folder = _folder(self._context)
        file_name = quote(folded(self._query))[:_LONGEST_FILE_NAME]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_whole(folder / f"{file_name}.json", json.dumps(entry))
        except OSError as error:
            cause = f"The orbit could not be saved in the cache ({error.strerror})."
            self.warnings.append(warning("unwritable_cache", cause))


def _no_single_body(status: int, reply: Any) -> Outcome | None:
    """The database's own ways to say that a name fits several bodies, or none."""
    if "list" in reply and status in (200, 300):
        names = [f"{item['name']} [{item['pdes']}]" for item in reply["list"]]
        listed = shortened_list([name[:_LONGEST_LISTED_NAME] for name in names], _MOST_NAMES_LISTED)
        return Outcome(Ending.SEVERAL_OBJECTS, f"it fits several bodies: {listed}")
    if "not found" in str(reply.get("message")) and status in (200, 404):
        return Outcome(Ending.NO_SUCH_OBJECT, "JPL knows no such asteroid or comet")
    return None
