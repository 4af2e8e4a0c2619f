"""How the last request to each address ended, kept in the cache so that every process knows.

``docs/targets.md`` gives the format of a record.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import Any

from planner.context import Context
from planner.formats.atomic import locked, write_whole
from planner.sky.timescales import minute_text

WAIT_S = 2 * 3600.0
"""CelesTrak's usage policy allows one request for the same data in this time."""

_CLOCK_SLACK_S = 60.0
_RECORD_VERSION = 1


class Ending(StrEnum):
    """The kinds of outcome. Their values are stored, and so must stay."""

    OK = "ok"
    NOT_UPDATED = "not_updated"
    NO_SUCH_OBJECT = "no_such_object"
    SEVERAL_OBJECTS = "several_objects"
    OFFLINE = "offline"
    FAILED = "failed"


@dataclass(frozen=True)
class Outcome:
    """How a request ended.

    Attributes:
        code: The kind of ending, which is what decisions go by.
        failure: Why nothing came, as a clause for a message. It is empty if all went well.
        numbers: The catalogue numbers in the last good reply.
        binding: Whether even an express update must wait for ``next_s``.
        next_s: When the address may be asked again.
        remembered: True if no request was made this time.
        stops_all: Whether the whole service is left alone until ``next_s``.
        reached: False if the server never had the request.
    """

    code: Ending = Ending.OK
    failure: str = ""
    numbers: list[int] = field(default_factory=list)
    binding: bool = True
    next_s: float = 0.0
    remembered: bool = False
    stops_all: bool = False
    reached: bool = True

    @property
    def succeeded(self) -> bool:
        return self.code is Ending.OK

    @property
    def current(self) -> bool:
        """Whether the service has nothing newer than what it gave before."""
        return self.code in (Ending.OK, Ending.NOT_UPDATED)

    @property
    def unknown(self) -> bool:
        """Whether the service works, but has no one object of that name."""
        return self.code in (Ending.NO_SUCH_OBJECT, Ending.SEVERAL_OBJECTS)

    @property
    def next_text(self) -> str:
        """``next_s``, rounded up to the minute."""
        return f"{minute_text(self.next_s + 59)} UTC"

    def in_force(self, now_s: float) -> bool:
        """A wait that ends too far ahead comes from a wrong clock, and does not count."""
        return 0 < self.next_s - now_s <= WAIT_S + _CLOCK_SLACK_S


# What could not be written to the cache is at least remembered by this process.
_unsaved: dict[Path, Outcome] = {}


class RequestLog:
    """The last outcome of each address of one service."""

    def __init__(self, context: Context, url: str) -> None:
        self._folder = context.cache_dir / "requests"
        self._service = _digest(url.partition("?")[0])

    def last(self, url: str) -> Outcome:
        return _recall(self._path(url))

    def in_force(self, now_s: float) -> list[Outcome]:
        """The outcomes of all the service's addresses whose wait is not over."""
        paths = {*self._folder.glob(f"{self._service}-*"), *_unsaved}
        outcomes = [_recall(path) for path in paths if self._is_own_record(path)]
        return [outcome for outcome in outcomes if outcome.in_force(now_s)]

    def record(self, url: str, outcome: Outcome) -> None:
        path = self._path(url)
        # Release 0.2.0 may share the folder, and goes by "unknown".
        fields = {"version": _RECORD_VERSION, "url": url, "unknown": outcome.unknown}
        try:
            write_whole(path, json.dumps(fields | asdict(outcome)))
        except OSError:
            _unsaved[path] = replace(outcome, remembered=True)
        else:
            _unsaved.pop(path, None)

    @contextmanager
    def turn(self, wait_s: float) -> Iterator[bool]:
        """One request to a service at a time, so each knows how the last ended. False if busy."""
        with ExitStack() as stack:
            is_our_turn = True
            try:
                self._folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(locked(self._folder / f"{self._service}.lock", wait_s))
            except TimeoutError:
                is_our_turn = False
            except OSError:
                pass  # a cache that cannot be written is no reason to go without
            yield is_our_turn

    def _path(self, url: str) -> Path:
        return self._folder / f"{self._service}-{_digest(url)}"

    def _is_own_record(self, path: Path) -> bool:
        """Locks and half-written files have a suffix."""
        if path.parent != self._folder or path.suffix:
            return False
        return path.name.startswith(self._service)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _recall(path: Path) -> Outcome:
    """A record that is missing or damaged means that nothing stands in the way."""
    if path in _unsaved:
        return _unsaved[path]
    try:
        saved = _with_later_fields(json.loads(path.read_bytes()))
        return Outcome(
            code=Ending(saved["code"]),
            failure=str(saved["failure"]),
            numbers=[int(number) for number in saved["numbers"]],
            binding=bool(saved["binding"]),
            next_s=float(saved["next_s"]),
            remembered=True,
            stops_all=bool(saved["stops_all"]),
            reached=bool(saved["reached"]),
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return Outcome()


def _with_later_fields(saved: dict[str, Any]) -> dict[str, Any]:
    """Fills in what a record lacks if release 0.1.0 or 0.2.0 wrote it.

    Those have no code, so their kind is told from their text. The words here are theirs, and stay
    as they are whatever becomes of the planner's messages.
    """
    failure = str(saved["failure"])
    record = {"stops_all": "status" in failure, "reached": True} | saved
    if record.get("code") in list(Ending):
        return record
    if not failure:
        code = Ending.OK
    elif failure == "CelesTrak's data has not updated since the last download":
        code = Ending.NOT_UPDATED
    elif failure.startswith("it fits several bodies"):
        code = Ending.SEVERAL_OBJECTS
    elif record.get("unknown"):
        code = Ending.NO_SUCH_OBJECT
    else:
        code = Ending.FAILED
    return record | {"code": code}
