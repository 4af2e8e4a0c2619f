"""Downloads within CelesTrak's usage policy, which is kept for every service.

Each address is asked at most once in two hours, and after any status but 200 the whole service is
left alone for as long. The one exception is the reply that a name is unknown.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from planner.context import Context
from planner.targets.http import NoReplyError, get
from planner.targets.request_log import WAIT_S, Ending, Outcome, RequestLog

ReplyReader: TypeAlias = Callable[[int, bytes], Outcome]
"""Takes a reply's status and body, stores what is good in it, and says how the request ended."""

_SHORT_WAIT_S = 300.0
"""The wait after a fault of the network."""

_TIMEOUTS_IN_THE_QUEUE = 4
"""How long to wait for another process's download, in multiples of the context's time-out."""

_MOST_FAILED_LOOK_UPS = 5
"""After so many failures in two hours, nothing new is looked up."""

_MOST_FAILURES = 20
"""After so many, nothing at all is asked."""

_HTML_OPENINGS = (b"<!doctype html", b"<html", b"<head", b"<body")


def download(
    url: str,
    context: Context,
    read_reply: ReplyReader,
    *,
    express: bool = False,
    known: bool = True,
    is_search: bool = False,
) -> Outcome:
    """Asks an address, unless it is too soon.

    Args:
        express: A user typed it, so it may try again sooner after a fault of the network.
        known: It renews what is known to exist, so mistyped names do not count against it.
        is_search: The service is made for searching, so that a list of matches, or none, is an
            answer and no failure.
    """
    log = RequestLog(context, url)
    if context.offline:
        failure = "the planner is set to stay offline"
        return Outcome(Ending.OFFLINE, failure, log.last(url).numbers, remembered=True)

    with log.turn(_TIMEOUTS_IN_THE_QUEUE * context.timeout_s) as is_our_turn:
        now_s = context.now_s()
        last = log.last(url)
        if not is_our_turn:
            failure = "another download is still under way"
            return Outcome(Ending.FAILED, failure, last.numbers, remembered=True)
        may_retry = express and _may_retry_early(last, now_s)
        if last.in_force(now_s) and not may_retry:
            return last
        recent = log.in_force(now_s)
        if is_search:
            recent = [outcome for outcome in recent if not outcome.unknown]
        stop = _reason_to_stop(recent, known)
        if stop is not None:
            return replace(stop, numbers=last.numbers, remembered=True)

        # Recorded first, so that the request counts even if this process is killed.
        interrupted = passing_fault("the last download was interrupted")
        log.record(url, replace(interrupted, numbers=last.numbers, next_s=now_s + _SHORT_WAIT_S))
        outcome = _ask(url, context, read_reply)
        wait_s = WAIT_S if outcome.reached else _SHORT_WAIT_S
        outcome = replace(outcome, numbers=outcome.numbers or last.numbers, next_s=now_s + wait_s)
        log.record(url, outcome)
        return outcome


def passing_fault(failure: str) -> Outcome:
    """A failure that is not the service's refusal, so that an express update may try again."""
    return Outcome(Ending.FAILED, failure, binding=False)


def as_clause(sentence: str) -> str:
    """A reader's complaint about a reply, to go within another sentence."""
    return sentence.removesuffix(".")


def unexpected_reply(status: int, body: bytes) -> Outcome | None:
    """The failure that a status other than 200, or a web page in place of data, amounts to."""
    if status != 200:
        return Outcome(Ending.FAILED, f"the server answered with status {status}")
    opening = body.lstrip()[:20].lower()
    if opening.startswith(_HTML_OPENINGS):
        return passing_fault("the reply was an HTML page, not data (a proxy or log-in?)")
    return None


def _ask(url: str, context: Context, read_reply: ReplyReader) -> Outcome:
    try:
        status, body = get(url, context.timeout_s, context.report)
    except NoReplyError as error:
        return replace(passing_fault(error.failure), reached=error.reached)
    outcome = read_reply(status, body)
    if status == 200 or outcome.unknown:
        return outcome
    return replace(outcome, binding=True, stops_all=True)


def _may_retry_early(last: Outcome, now_s: float) -> bool:
    if last.binding:
        return False
    if not last.reached:
        return True
    asked_s = last.next_s - WAIT_S
    return now_s - asked_s >= _SHORT_WAIT_S


def _reason_to_stop(recent: list[Outcome], known: bool) -> Outcome | None:
    """Errors for other queries count too: it is their number that gets an address blocked."""
    for outcome in recent:
        if outcome.stops_all:
            failure = f"{outcome.failure}, so nothing more is asked of it until {outcome.next_text}"
            return Outcome(Ending.FAILED, failure)
    failures = [outcome for outcome in recent if outcome.reached and not outcome.current]
    limit = _MOST_FAILURES if known else _MOST_FAILED_LOOK_UPS
    if len(failures) < limit:
        return None
    return Outcome(
        Ending.FAILED,
        f"{len(failures)} queries failed in the last two hours",
        next_s=min(outcome.next_s for outcome in failures),
    )
