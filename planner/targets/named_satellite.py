"""A satellite by name or number: from the cache, after a download if that may help."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.context import Context
from planner.errors import DataUnavailableError, quoted, suggestion
from planner.formats.records import ElementSet
from planner.messages import Message, note, sentences, warning
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S, date_text
from planner.targets import celestrak, names
from planner.targets.base import Target
from planner.targets.cache import ElementCache
from planner.targets.element_arc import WARN_AGE_DAYS
from planner.targets.identity import identity, is_placeholder
from planner.targets.lookup import element_target
from planner.targets.names import Identity
from planner.targets.request_log import Ending, Outcome

_STALE_S = DAY_S
_ROCKET_BODY_OR_DEBRIS = re.compile(r"\b(R/B|DEB)\b")


def catalogue_target(query: str, context: Context, start_s: float, stop_s: float) -> Target:
    cache = ElementCache(context.cache_dir)
    sets = catalogue_sets(query, cache, context, stop_s)
    first_with_its_number = identity(cache.histories(sets[0].number or 0)[0])
    is_first = identity(sets) == first_with_its_number
    try:
        target = element_target(sets, EARTH, start_s, stop_s, first=is_first)
    except DataUnavailableError as error:
        raise _with_last_trouble(error, cache) from None
    return replace(target, warnings=[*target.warnings, *cache.warnings])


def catalogue_sets(
    query: str, cache: ElementCache, context: Context, stop_s: float
) -> list[ElementSet]:
    """An object's history, for use until a time. Any messages go to the cache's ``warnings``."""
    known = None
    # Many rocket bodies and fragments share a name, so having one of them settles nothing.
    if not _ROCKET_BODY_OR_DEBRIS.search(query.upper()):
        known = _find_cached(query, cache, exact=True)

    if known is None:
        renewal = celestrak.fetch(celestrak.query_for(query, cache), cache, context)
        known = _find_after_download(query, cache, renewal)
        sets = cache.history(known)
    else:
        renewal = Outcome()
        sets = cache.history(known)
        if _is_stale(sets, context.now_s(), stop_s) and not is_placeholder(known.number):
            by_number = celestrak.Query("CATNR", str(known.number))
            renewal = celestrak.fetch(by_number, cache, context, known=True)
            if not context.offline:
                sets = cache.history(known)

    if not sets:
        error = DataUnavailableError(
            f"The cache has no sets of {known} left.",
            "target",
            code="damaged_cache",
            remedy="Import them again.",
        )
        raise _with_last_trouble(error, cache)
    if not renewal.succeeded:
        cache.warnings += _renewal_warnings(renewal, sets, context, stop_s)
    return sets


def _is_stale(sets: Sequence[ElementSet], now_s: float, stop_s: float) -> bool:
    """Whether a download could bring elements nearer to a span than those at hand.

    A set whose epoch lies in the future says nothing about the present.
    """
    earliest_s = min(stop_s, now_s) - _STALE_S
    latest_s = now_s + _STALE_S
    return not any(earliest_s <= elements.epoch_s <= latest_s for elements in sets)


def _find_cached(query: str, cache: ElementCache, *, exact: bool) -> Identity | None:
    number = names.wanted_number(query)
    if number is None:
        objects = cache.objects()
    else:
        objects = [identity(history) for history in cache.histories(number)]
    found = names.matches(query, objects, exact=exact)
    return names.only_match(query, found, "target") if found else None


def _find_after_download(query: str, cache: ElementCache, download: Outcome) -> Identity:
    """The object that a query means, now that part of a name will do."""
    known = _find_cached(query, cache, exact=False)
    if known is None:
        raise _not_found(query, download, cache.objects())
    if not download.succeeded or not names.matches(query, [known], exact=True):
        cause = f"{quoted(query)} was taken to mean {known}, its only match at hand."
        cache.warnings.append(note("target_chosen", cause))
    return known


def _not_found(query: str, download: Outcome, at_hand: list[Identity]) -> DataUnavailableError:
    failure = download.failure or "the last download had none of just that name"
    cause = f"There are no elements for {quoted(query)} in the cache, and {failure}."
    near_miss = suggestion(query, [known.name for known in at_hand])
    hint = near_miss or f"At hand are {names.listing(at_hand, most=3)}."
    remedy = f"{hint} Check the name, try later, or give a file of elements."
    if download.code is Ending.FAILED:
        return DataUnavailableError(cause, "target", code="download_failed", remedy=remedy)
    return DataUnavailableError(cause, "target", code="unknown_target", remedy=remedy)


def _renewal_warnings(
    renewal: Outcome, sets: Sequence[ElementSet], context: Context, stop_s: float
) -> list[Message]:
    now_s = context.now_s()
    epoch_s = min(sets, key=lambda elements: abs(elements.epoch_s - now_s)).epoch_s
    age_days = (now_s - epoch_s) / DAY_S
    age_at_stop_days = (stop_s - epoch_s) / DAY_S
    # Who chose to stay offline needs no reminder while the elements are good.
    if context.offline and min(age_days, age_at_stop_days) <= WARN_AGE_DAYS:
        return []
    age = f"{age_days:.1f} days old" if age_days >= 0 else f"{-age_days:.1f} days ahead"
    cause = (
        f"The elements were not renewed: {renewal.failure}. The nearest at hand are from "
        f"{date_text(epoch_s)}, {age}."
    )
    return [warning("not_renewed", cause)]


def _with_last_trouble(error: DataUnavailableError, cache: ElementCache) -> DataUnavailableError:
    """An error comes without warnings, so it takes in the one that most likely explains it."""
    if not cache.warnings:
        return error
    trouble = cache.warnings[-1]
    return error.restated(
        sentences(error.cause, trouble.cause), remedy=sentences(error.remedy, trouble.remedy)
    )
