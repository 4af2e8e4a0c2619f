"""Queries to JPL's Small-Body Database, by version 1.3 of its API.

``sstr`` searches names and every designation, and for a comet matches its fragments too. ``des``
matches one designation alone.
"""

import json
import re
from typing import Any
from urllib.parse import quote, urlencode

from planner.context import Context
from planner.errors import InputError
from planner.formats.designations import BodyLabel, read_label
from planner.messages import Message, warning
from planner.targets.download import as_clause, download, passing_fault, unexpected_reply
from planner.targets.names import shortened_list
from planner.targets.request_log import Ending, Outcome, RequestLog
from planner.targets.small_body_cache import CachedBody, entry_of_reply, save_reply

_MOST_NAMES_LISTED = 15
_LONGEST_LISTED_NAME = 60
_LONGEST_COMPLAINT = 120
_COMETS_DESIGNATION = re.compile(r"(\d+[PDI]|-?\d+ [A-Z]\d+)(-\w+)?")


class BodyLookUp:
    """The search for one designation or name. ``entry`` is the orbit, if one was downloaded."""

    def __init__(self, query: str, context: Context) -> None:
        self._query = query
        self._context = context
        self.entry: CachedBody | None = None
        self.warnings: list[Message] = []

    def ask(self, *, known: bool) -> Outcome:
        """A comet's designation may be another's second one, as 95P is 2060 Chiron's."""
        if _COMETS_DESIGNATION.fullmatch(self._query):
            outcome = self._download("des", known)
            if outcome.code is not Ending.NO_SUCH_OBJECT:
                return outcome
        return self._download("sstr", known)

    def last_search(self) -> Outcome:
        """How the last search ended, however long ago."""
        url = self._address("sstr")
        return RequestLog(self._context, url).last(url)

    def _download(self, parameter: str, known: bool) -> Outcome:
        url = self._address(parameter)
        return download(url, self._context, self._read_reply, known=known, is_search=True)

    def _address(self, parameter: str) -> str:
        # A plain name has one address however it is typed. In a packed form, case has a meaning.
        search = self._query.lower() if self._query.isalpha() else self._query
        parameters = {parameter: search, "full-prec": "true"}
        return (
            f"{self._context.sbdb_url}?{urlencode(parameters, quote_via=quote, errors='replace')}"
        )

    def _read_reply(self, status: int, body: bytes) -> Outcome:
        try:
            reply = json.loads(body)
            refusal = _no_single_body(status, reply) or unexpected_reply(status, body)
            if refusal is not None:
                return refusal
            entry = entry_of_reply(reply, self._query, self._context.now_s())
        except InputError as error:
            return passing_fault(f"the reply held no orbit that serves: {as_clause(error.cause)}")
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            return unexpected_reply(status, body) or passing_fault("the reply held no orbit")
        if is_another_body(entry.label, read_label(self._query)):
            failure = f"JPL answered with another body, {entry.body.name}"
            return Outcome(Ending.NO_SUCH_OBJECT, failure)
        self.entry = entry
        try:
            save_reply(reply, self._query, self._context)
        except OSError as error:
            cause = f"The orbit could not be saved in the cache ({error.strerror})."
            self.warnings.append(warning("unwritable_cache", cause))
        return Outcome()


def is_another_body(answer: BodyLabel, asked: BodyLabel) -> bool:
    """Whether JPL's answer to a designation cannot be the body that was meant.

    A body may have several provisional designations, and be numbered both as a minor planet and as
    a comet. But it has one number of each kind, and a fragment is not its parent.
    """
    if not asked.designation:
        return False
    if answer.fragment != asked.fragment:
        return True
    if not (answer.number and asked.number):
        return False
    return answer.number != asked.number and answer.number.isdigit() == asked.number.isdigit()


def _no_single_body(status: int, reply: Any) -> Outcome | None:
    """The database's own ways to say that a name fits several bodies, or none."""
    if "list" in reply and status in (200, 300):
        names = [
            f"{item['name'][:_LONGEST_LISTED_NAME]} [{item['pdes']}]" for item in reply["list"]
        ]
        listed = shortened_list(names, _MOST_NAMES_LISTED)
        return Outcome(Ending.SEVERAL_OBJECTS, f"it fits several bodies: {listed}")
    message = str(reply.get("message") or "")
    if "not found" in message and status in (200, 404):
        return Outcome(Ending.NO_SUCH_OBJECT, "JPL knows no such asteroid or comet")
    if message and status == 400:  # of all the request, only the name can be at fault
        complaint = " ".join(message.split())[:_LONGEST_COMPLAINT]
        return Outcome(Ending.NO_SUCH_OBJECT, f"JPL does not take that name ({complaint})")
    return None
