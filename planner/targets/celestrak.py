"""Current element sets from CelesTrak, as OMM, into the cache."""

import re
from functools import partial
from typing import Literal, NamedTuple
from urllib.parse import quote, urlencode

from planner.context import Context
from planner.errors import InputError, quoted
from planner.formats.orbits import read_orbits
from planner.formats.records import Contents, ElementSet
from planner.formats.text import decode
from planner.targets import names
from planner.targets.cache import ElementCache
from planner.targets.download import as_clause, download, passing_fault, unexpected_reply
from planner.targets.identity import identity
from planner.targets.request_log import Ending, Outcome, RequestLog

_SOURCE = "CelesTrak's reply"
_MOST_DAMAGE_WARNINGS = 10
# CelesTrak matches names letter for letter, and these families have a hyphen before the number.
_HYPHENATED = ("STARLINK", "ONEWEB", "KUIPER", "QIANFAN", "SENTINEL", "TIANZHOU", "SHENZHOU")


class Query(NamedTuple):
    """A parameter of CelesTrak's address: a catalogue number, a launch, a name or a group."""

    kind: Literal["CATNR", "INTDES", "NAME", "GROUP"]
    value: str

    @property
    def number(self) -> int | None:
        """The catalogue number, if it asks for one."""
        return int(self.value) if self.kind == "CATNR" else None

    def is_answered_by(self, elements: ElementSet) -> bool:
        if elements.number is None:
            return False
        if self.kind == "CATNR":
            return str(elements.number) == self.value
        if self.kind == "INTDES":
            return elements.designator.startswith(self.value)
        if self.kind == "NAME":
            return names.folded(self.value) in names.folded(elements.name)
        return True


def query_for(target: str, cache: ElementCache) -> Query:
    """The query for a name, number or designator."""
    number = names.wanted_number(target)
    if number is not None:
        return Query("CATNR", str(number))
    designator = names.wanted_designator(target)
    if designator is not None:
        launch = designator[: len("1998-067")]  # CelesTrak takes no piece's letter
        return Query("INTDES", launch)
    return Query("NAME", _as_celestrak_spells(target, cache))


def _as_celestrak_spells(target: str, cache: ElementCache) -> str:
    """``starlink 1008`` is ``STARLINK-1008``. The cache shows how other families are written."""
    name = " ".join(target.upper().split())
    member = re.fullmatch(r"([A-Z]+)[ _-]?(\d+[A-Z]?)", name)
    if member is None:
        return name
    family, serial = member.groups()
    if family in _HYPHENATED:
        return f"{family}-{serial}"
    for known in cache.objects():
        sibling = re.match(rf"{family}([ -])\d", known.name.upper())
        if sibling is not None:
            return f"{family}{sibling[1]}{serial}"
    return name


def was_unknown(query: Query, context: Context) -> bool:
    """Whether CelesTrak had no such object when it was last asked, as after a re-entry."""
    log = RequestLog(context, context.celestrak_url)
    return log.last(_address(query, context)).unknown


def fetch(
    query: Query,
    cache: ElementCache,
    context: Context,
    *,
    express: bool = False,
    known: bool = False,
) -> Outcome:
    """Asks CelesTrak, if its rules allow. A reply changes the cache only once it has been read.

    ``express`` and ``known`` are as for ``download``.
    """
    number = query.number
    if number is not None and not context.offline and cache.histories(number):
        # An object that came with a group counts as asked for.
        for recent in RequestLog(context, context.celestrak_url).in_force(context.now_s()):
            if recent.succeeded and number in recent.numbers:
                return Outcome(numbers=[number], next_s=recent.next_s, remembered=True)
    read_reply = partial(_read_reply, query, cache)
    return download(_address(query, context), context, read_reply, express=express, known=known)


def _address(query: Query, context: Context) -> str:
    parameters = {query.kind: query.value, "FORMAT": "JSON"}
    return f"{context.celestrak_url}?{urlencode(parameters, quote_via=quote, errors='replace')}"


def _read_reply(query: Query, cache: ElementCache, status: int, body: bytes) -> Outcome:
    refusal = _refusal_in_words(status, body) or unexpected_reply(status, body)
    if refusal is not None:
        return refusal
    try:
        contents = read_orbits(decode(body, _SOURCE), _SOURCE)
    except InputError as error:
        return passing_fault(as_clause(error.cause))
    sets = [elements for elements in contents.sets if query.is_answered_by(elements)]
    if not sets:
        return Outcome(Ending.FAILED, _why_no_answer(contents))
    for damage in contents.damage[:_MOST_DAMAGE_WARNINGS]:
        cache.warnings.append(damage.warning(_SOURCE))
    try:
        cache.add(sets)
    except OSError as error:
        cache.warnings.append(cache.write_failure(error).as_warning())
    numbers = {elements.number for elements in sets if elements.number is not None}
    return Outcome(numbers=sorted(numbers))


def _refusal_in_words(status: int, body: bytes) -> Outcome | None:
    """CelesTrak declines in a line of plain text, with any status."""
    words = body[:200].decode("utf-8", "replace").strip()
    if words.startswith("GP data has not updated"):
        failure = "CelesTrak's data has not updated since the last download"
        return Outcome(Ending.NOT_UPDATED, failure)
    if words.startswith(("No GP data found", "Invalid query")):
        code = Ending.NO_SUCH_OBJECT if status in (200, 404) else Ending.FAILED
        return Outcome(code, f"CelesTrak says {quoted(words, 100)}")
    return None


def _why_no_answer(contents: Contents) -> str:
    if contents.damage:
        return as_clause(contents.damage[0].message(_SOURCE).cause)
    others = names.listing([identity([elements]) for elements in contents.sets], most=3)
    return f"the reply held no such elements, only {others or 'states'}"
