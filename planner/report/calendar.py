"""Launch times and windows as an iCalendar feed (RFC 5545)."""

import hashlib
import json
from collections import Counter
from datetime import datetime, timedelta

from icalendar import Calendar, Event

from planner.errors import InputError
from planner.formats.text import one_line
from planner.report.table import whole_second
from planner.results import Result, Row

# What makes two feeds different. The span, the filters and the age of the elements do not.
_IDENTITY = (
    "site", "vehicle", "laps", "body", "model", "flight_hours", "arrival", "to", "c3", "dla", "rla",
)  # fmt: skip
_KINDS = ("direction", "injection", "solution")
# An event is known by the slot of time that holds it. Fresh elements move it by seconds, so its
# slot is long, and begins at no round hour. Windows that depend on no elements never move.
_MOVING_SLOT_S, _FIXED_SLOT_S = 8 * 3600, 600
_SLOT_START_S = 4273


def calendar_text(result: Result, now: datetime) -> str:
    if not {"time", "open"} & set(result.names):
        raise InputError(
            "only launch times and windows make a calendar. Use csv or json.", "format"
        )
    title = one_line(result.title)
    calendar = Calendar()
    calendar.add("prodid", "-//launch-window-planner//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", title)
    calendar.add("x-wr-caldesc", one_line(" ".join([title + ".", *result.warnings])))
    calendar.add("refresh-interval", timedelta(hours=6), parameters={"VALUE": "DURATION"})
    has_elements = "element_age_days" in result.names
    identity = [result.summary.get("target_key"), *map(result.inputs.get, _IDENTITY)]
    identity.append(None if has_elements else result.inputs.get("azimuth"))
    slot_s, seen = _MOVING_SLOT_S if has_elements else _FIXED_SLOT_S, Counter[str]()
    for row in result:
        kind = next((row[name] for name in _KINDS if name in row), "")
        slot = ((row.get("time") or row["open"]).timestamp() - _SLOT_START_S) // slot_s
        key = json.dumps([identity, kind, slot])
        seen[key] += 1
        uid = hashlib.sha256(f"{key}{seen[key]}".encode()).hexdigest()[:32]
        calendar.add_component(_event(result, row, f"{title} ({kind})", uid, now))
    return str(calendar.to_ical().decode())


def _event(result: Result, row: Row, summary: str, uid: str, now: datetime) -> Event:
    begin = row.get("open") or row.get("liftoff") or row["time"]
    shown = {column.name for column in result.columns if column.label is not None}
    lines = [
        f"{name}: {_text(value)}"
        for name, value in row.items()
        if value is not None and name in shown
    ]
    event = Event()
    event.add("uid", f"{uid}@launch-window-planner")
    event.add("dtstamp", now)
    event.add("dtstart", whole_second(begin))
    if row.get("close") and whole_second(row["close"]) > whole_second(begin):
        event.add("dtend", whole_second(row["close"]))
    event.add("summary", summary)
    event.add("description", "\n".join(map(one_line, [*lines, *result.warnings])))
    event.add("transp", "TRANSPARENT")
    return event


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return f"{whole_second(value):%Y-%m-%d %H:%M:%S} UTC"
    return f"{value:.2f}" if isinstance(value, float) else str(value)
