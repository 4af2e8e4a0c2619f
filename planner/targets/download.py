"""One download at a time, within the services' rules: each address at most once in two hours."""

import hashlib
import json
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from planner.context import Context
from planner.formats.atomic import locked, write_whole
from planner.formats.text import MAX_BYTES
from planner.sky.timescales import minute_text
from planner.version import __version__

WAIT_S = 2 * 3600.0
NOT_UPDATED = "CelesTrak's data has not updated since the last download"
_WAIT_WITHOUT_NETWORK_S = 300.0
_LONGEST_DOWNLOAD_TIMEOUTS = 20
_MOST_FAILURES = 20


@dataclass(frozen=True)
class Outcome:
    """How the last request to an address ended.

    Attributes:
        failure: The cause, or nothing if all went well.
        numbers: The objects of the last good reply.
        binding: Whether even an express update must wait for ``next_s``.
        next_s: When the address may be asked again.
        remembered: True if no request was made this time.
    """

    failure: str = ""
    numbers: list[int] = field(default_factory=list)
    binding: bool = True
    next_s: float = 0.0
    remembered: bool = False

    @property
    def current(self) -> bool:
        """Whether the service has nothing newer than what it gave before."""
        return self.failure in ("", NOT_UPDATED)

    @property
    def next_text(self) -> str:
        return f"{minute_text(self.next_s + 59)} UTC"


class _NoReplyError(Exception):
    def __init__(self, cause: str, wait_s: float = WAIT_S) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


def download(
    url: str, context: Context, judge: Callable[[int, bytes], Outcome], *, express: bool = False
) -> Outcome:
    """Asks an address, unless it is too soon. ``judge`` reads the reply and stores what is good.

    Askers of one address queue for a lock, so all but the first get the first one's outcome.
    An ``express`` request, which a user typed, may try again at once after a failure.
    """
    record = context.cache_dir / "requests" / f"{_digest(url.partition('?')[0])}-{_digest(url)}"
    if context.offline:
        return Outcome(
            "the planner is set to stay offline", _recall(record).numbers, remembered=True
        )
    with ExitStack() as stack:
        with suppress(OSError):  # a cache that cannot be written is no reason to go without
            record.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(record.with_suffix(".lock")))
        now_s, last = context.now_s(), _recall(record)
        if 0 < last.next_s - now_s <= WAIT_S + 60 and (last.binding or not express):
            return last
        if reason := _reason_to_stop(record.parent, url, now_s, express):
            return Outcome(reason, last.numbers, remembered=True)
        try:
            verdict, wait_s = judge(*_get(url, context.timeout_s)), WAIT_S
        except _NoReplyError as error:
            verdict, wait_s = Outcome(str(error), binding=False), error.wait_s
        outcome = Outcome(
            verdict.failure, verdict.numbers or last.numbers, verdict.binding, now_s + wait_s
        )
        with suppress(OSError):
            write_whole(record, json.dumps({"version": 1, "url": url} | asdict(outcome)))
        return outcome


def _reason_to_stop(folder: Path, url: str, now_s: float, express: bool) -> str:
    """Errors for other queries count too: it is their number that gets an address blocked."""
    outcomes = (
        _recall(path)
        for path in folder.glob(f"{_digest(url.partition('?')[0])}-*")
        if not path.suffix
    )
    failures = [o for o in outcomes if not o.current and 0 < o.next_s - now_s <= WAIT_S + 60]
    if refusal := next((outcome for outcome in failures if outcome.binding), None):
        return f"{refusal.failure}, so nothing more is asked of it until {refusal.next_text}"
    too_many = len(failures) >= _MOST_FAILURES and not express
    return "too many downloads failed in the last two hours" if too_many else ""


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _recall(record: Path) -> Outcome:
    try:
        saved = json.loads(record.read_bytes())
        numbers = [int(number) for number in saved["numbers"]]
        return Outcome(
            str(saved["failure"]), numbers, saved["binding"], float(saved["next_s"]), True
        )
    except (OSError, ValueError, KeyError, TypeError):
        return Outcome()


def _get(url: str, timeout_s: float) -> tuple[int, bytes]:
    """The status and body. It runs in a thread, as no time-out covers the look-up of a name."""
    reply: Future[tuple[int, bytes]] = Future()
    answered = threading.Event()

    def work() -> None:
        try:
            reply.set_result(_request(url, timeout_s, answered))
        except Exception as error:
            reply.set_exception(error)
        answered.set()

    threading.Thread(target=work, daemon=True).start()
    if not answered.wait(timeout_s + 1):
        raise _NoReplyError(f"the request timed out after {timeout_s:g} s", _WAIT_WITHOUT_NETWORK_S)
    return reply.result()


def _request(url: str, timeout_s: float, answered: threading.Event) -> tuple[int, bytes]:
    import httpx

    headers = {"User-Agent": f"launch-window-planner/{__version__}"}
    deadline = time.monotonic() + _LONGEST_DOWNLOAD_TIMEOUTS * timeout_s
    body = bytearray()
    try:
        with httpx.stream("GET", url, headers=headers, timeout=timeout_s) as response:
            answered.set()
            for chunk in response.iter_bytes():
                body += chunk
                if len(body) > MAX_BYTES or time.monotonic() > deadline:
                    raise _NoReplyError("the reply was too large or too slow")
            return response.status_code, bytes(body)
    except httpx.TimeoutException:
        cause = f"the request timed out after {timeout_s:g} s"
    except (httpx.HTTPError, httpx.InvalidURL, OSError, UnicodeError) as error:
        cause = f"{'the reply was cut off' if answered.is_set() else 'no connection'} ({error})"
    raise _NoReplyError(cause, WAIT_S if answered.is_set() else _WAIT_WITHOUT_NETWORK_S)


def unexpected_reply(status: int, body: bytes) -> Outcome | None:
    """The failure that a status other than 200, or a web page in place of data, amounts to."""
    if status != 200:
        # Asking again after these is what gets an address blocked.
        return Outcome(f"the server answered with status {status}", binding=status in (403, 429))
    if body.lstrip()[:14].lower().startswith((b"<!doctype html", b"<html", b"<head", b"<body")):
        return Outcome("the reply was an HTML page, not data (a proxy or log-in?)", binding=False)
    return None
