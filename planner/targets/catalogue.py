"""An object by name or number: from the cache, after a download if that may help."""

import re
from collections.abc import Sequence
from dataclasses import replace

from planner.context import Context
from planner.errors import DataUnavailableError, quoted, suggestion
from planner.formats.records import ElementSet
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S, date_text
from planner.targets import celestrak, names
from planner.targets.base import Target
from planner.targets.cache import ElementCache
from planner.targets.elements import WARN_AGE_DAYS
from planner.targets.identity import identity, is_placeholder
from planner.targets.lookup import element_target

_STALE_S = DAY_S


def catalogue_target(query: str, context: Context, start_s: float, stop_s: float) -> Target:
    cache = ElementCache(context.cache_dir)
    sets = catalogue_sets(query, cache, context, stop_s)
    first = identity(cache.histories(sets[0].number or 0)[0]) == identity(sets)
    try:
        target = element_target(sets, EARTH, start_s, stop_s, first=first)
    except DataUnavailableError as error:
        message = " ".join([str(error), *cache.warnings[-1:]])
        raise DataUnavailableError(message, retry=error.retry) from None
    return replace(target, warnings=[*target.warnings, *cache.warnings])


def catalogue_sets(
    query: str, cache: ElementCache, context: Context, stop_s: float
) -> list[ElementSet]:
    """An object's history, for use until a time. Any remarks go to the cache's warnings."""
    # Many rocket bodies and fragments share a name, so having one of them settles nothing.
    known = (
        None if re.search(r"\b(R/B|DEB)\b", query.upper()) else _cached(query, cache, exact=True)
    )
    failure, sets = "", cache.history(known) if known else []
    if known is None:
        known, failure = _downloaded(query, cache, context)
        sets = cache.history(known)
    elif _is_stale(sets, context.now_s(), stop_s) and not is_placeholder(known.number):
        failure = celestrak.fetch(("CATNR", str(known.number)), cache, context, known=True).failure
        sets = sets if context.offline else cache.history(known)
    if not sets:
        raise DataUnavailableError(
            " ".join(
                [f"The cache has no sets of {known} left. Import them again.", *cache.warnings[-1:]]
            ),
            "target",
        )
    nearest_s = min((elements.epoch_s for elements in sets), key=lambda t: abs(t - context.now_s()))
    age_days = (context.now_s() - nearest_s) / DAY_S
    # Who chose to stay offline needs no reminder while the elements are good.
    if failure and (
        not context.offline or min(age_days, (stop_s - nearest_s) / DAY_S) > WARN_AGE_DAYS
    ):
        age = f"{age_days:.1f} days old" if age_days >= 0 else f"{-age_days:.1f} days ahead"
        cache.warnings.append(
            f"The elements were not renewed: {failure}. The nearest at hand are from "
            f"{date_text(nearest_s)}, {age}."
        )
    return sets


def _is_stale(sets: Sequence[ElementSet], now_s: float, stop_s: float) -> bool:
    """A set whose epoch lies in the future says nothing about the present."""
    return not any(min(stop_s, now_s) - _STALE_S <= s.epoch_s <= now_s + _STALE_S for s in sets)


def _downloaded(query: str, cache: ElementCache, context: Context) -> tuple[names.Identity, str]:
    """The object, and why the download failed if it did."""
    failure = celestrak.fetch(celestrak.query_for(query, cache), cache, context).failure
    known = _cached(query, cache, exact=False)
    if known is None:
        others = cache.objects()
        near = suggestion(query, (other.name for other in others))
        near = near or f" At hand are {names.listing(others, most=3)}."
        raise DataUnavailableError(
            f"There are no elements for {quoted(query)} in the cache, and "
            f"{failure or 'the last download had none of just that name'}.{near} "
            "Check the name, try later, or give a file of elements.",
            "target",
        )
    if failure or not names.matches(query, [known], exact=True):
        cache.warnings.append(f"{quoted(query)} was taken to mean {known}, its only match at hand.")
    return known, failure


def _cached(query: str, cache: ElementCache, *, exact: bool) -> names.Identity | None:
    number = names.wanted_number(query)
    objects = cache.objects() if number is None else list(map(identity, cache.histories(number)))
    found = names.matches(query, objects, exact=exact)
    return names.only_match(query, found, "target") if found else None
