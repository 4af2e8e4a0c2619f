"""Launch times and windows as an iCalendar feed (RFC 5545)."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Any

from icalendar import Calendar, Event, Timezone, TimezoneStandard

from planner.errors import InputError
from planner.formats.text import one_line
from planner.report.table import whole_second
from planner.results import Result, Row, in_blocks

# The frozen layout of the key that UIDs are hashed from: see _identity. Never add to it.
_FIXED_PLACES = (
    "site", "vehicle", "laps", "body", "model", "flight_hours", "arrival", "to", "c3", "dla", "rla",
)  # fmt: skip
_PLACES_IF_GIVEN = "profile", "anchor"
_KINDS = ("direction", "injection", "solution", "type", "kind")
# An event is known by the slot of time that holds it. Fresh elements move it by seconds, so its
# slot is long, and begins at no round hour. Windows that depend on no elements never move.
_MOVING_SLOT_S, _FIXED_SLOT_S = 8 * 3600, 600
_SLOT_START_S = 4273
_BEFORE_ANY_ELEMENTS = datetime(1957, 1, 1, tzinfo=UTC)
_END = "END:VCALENDAR\r\n"


def calendar_blocks(result: Result, now: datetime) -> Iterator[str]:
    if not {"time", "open", "period_open"} & set(result.names):
        raise InputError(
            "only launch times and windows make a calendar. Use csv or json.", "format"
        )
    return _blocks(result, now.astimezone(UTC))


def _blocks(result: Result, now: datetime) -> Iterator[str]:
    yield _calendar(result).to_ical().decode().removesuffix(_END)
    identity, seen = _identity(result), Counter[str]()
    slot_s = _MOVING_SLOT_S if "element_age_days" in result.names else _FIXED_SLOT_S
    if "period_open" in result.names:  # whose opening moves with the present, and its closing not
        slot_s = 10 * 86400
    for block in in_blocks(result):
        for row in block:
            slot = (
                (row.get("time") or row.get("open") or row["period_close"]).timestamp()
                - _SLOT_START_S
            ) // slot_s
            swept = [row[name] for name in ("number", "name", "site") if name in row]
            seen[key := json.dumps([identity + swept, _kind(row), slot])] += 1
            uid = hashlib.sha256(f"{key}{seen[key]}".encode()).hexdigest()[:32]
            yield _event(block, row, uid, now).to_ical().decode()
    yield _END


def _calendar(result: Result) -> Calendar:
    """It has a time zone, though all its times are UTC, because it must have some component."""
    title, calendar = one_line(result.title), Calendar()
    calendar.add("prodid", "-//launch-window-planner//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", title)
    calendar.add("x-wr-caldesc", one_line(" ".join([title + ".", *result.warnings])))
    calendar.add("refresh-interval", timedelta(hours=6), parameters={"VALUE": "DURATION"})
    zone, rule = Timezone(tzid="UTC"), TimezoneStandard()
    rule.add("dtstart", _BEFORE_ANY_ELEMENTS.replace(tzinfo=None))
    rule.add("tzoffsetfrom", timedelta(0))
    rule.add("tzoffsetto", timedelta(0))
    zone.add_component(rule)
    calendar.add_component(zone)
    return calendar


def _identity(result: Result) -> list[Any]:
    """What makes two feeds different: the target, and the options marked ``FeedIdentity``.

    Subscribers' calendars hold UIDs that were hashed from this list, so its layout is frozen:

    1. The target.
    2. The fixed places: each option's value, given or not, or null if the job lacks it.
    3. The azimuth, or null where elements set the times and it is only a filter. A default one
       counts as the job's usual one, whatever the site's limits made of it.
    4. The profile and the anchor, each only if given.
    5. Any other marked option as ``{name: value}``, in the order of the names, and only if given.
       So a new option leaves alone the UIDs of every feed that does not use it.
    """
    given = result._feed_identity
    values = {name: result.inputs.get(name) for name in given}
    azimuth = result.summary.get("usual_azimuth") or values.get("azimuth")
    others = sorted(values.keys() - {*_FIXED_PLACES, "azimuth", *_PLACES_IF_GIVEN})
    return [
        result.summary.get("target_key"),
        *(values.get(name) for name in _FIXED_PLACES),
        None if "element_age_days" in result.names else azimuth,
        *(values[name] for name in _PLACES_IF_GIVEN if values.get(name)),
        *({name: values[name]} for name in others if given[name]),
    ]


def _kind(row: Row) -> str:
    return next((str(row[name]) for name in _KINDS if name in row), "")


def _event(result: Result, row: Row, uid: str, now: datetime) -> Event:
    event = Event()
    shown = {column.name for column in result.columns if column.label is not None}
    lines = [
        f"{name}: {_text(value)}"
        for name, value in row.items()
        if value is not None and name in shown
    ]
    sequence, modified = _revision(row, now)
    event.add("uid", f"{uid}@launch-window-planner")
    event.add("dtstamp", now)
    event.add("sequence", sequence)
    event.add("last-modified", modified)
    for name, time in zip(("dtstart", "dtend"), _ends(result, row), strict=False):
        event.add(name, time)
    event.add("summary", _summary(result, row))
    event.add("description", "\n".join(map(one_line, [*lines, *result.warnings[:10]])))
    event.add("transp", "TRANSPARENT")
    return event


def _ends(result: Result, row: Row) -> list[date]:
    """A launch period is of whole days."""
    if "period_open" in row:
        return [row["period_open"].date(), row["period_close"].date() + timedelta(days=1)]
    way = {column.name: column.rounded for column in result.columns}
    begin = whole_second(row.get("open") or row.get("liftoff") or row["time"], way.get("open", 0))
    end = whole_second(row.get("close") or begin, way.get("close", 0))
    return [begin, end] if end > begin else [begin]


def _summary(result: Result, row: Row) -> str:
    """The verdict comes first, where a narrow calendar does not cut it off."""
    title = f"{row['name']} from {row['site']}" if "site" in row else result.title
    title = f"Closed by {row['name']}. {title}" if "least_distance_km" in row else title
    verdict = "Dog-leg: " if row.get("dog_leg") else ""
    if not row.get("azimuth_allowed", True):
        verdict = "Not allowed: "
    return one_line(f"{verdict}{title} ({_kind(row)})")


def _revision(row: Row, now: datetime) -> tuple[int, datetime]:
    """Newer elements are what moves an event, so their epoch numbers and dates its revisions."""
    if row.get("element_age_days") is None:
        return 0, now
    epoch = whole_second(row["time"] - timedelta(days=row["element_age_days"]))
    return max((epoch - _BEFORE_ANY_ELEMENTS) // timedelta(minutes=1), 0), min(epoch, now)


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return f"{whole_second(value):%Y-%m-%d %H:%M:%S} UTC"
    return f"{value:.2f}" if isinstance(value, float) else str(value)
