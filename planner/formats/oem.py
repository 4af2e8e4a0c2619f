"""Orbit Ephemeris Messages (CCSDS 502.0): read from KVN or XML, and written as KVN."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from planner.errors import InputError, quoted
from planner.formats.ccsds import STATE, Entry
from planner.formats.records import Contents, Segment
from planner.formats.values import parse_number, parse_time_s
from planner.geometry.vectors import floats
from planner.sky.timescales import TIME_SCALES, iso_text, utc_from_scale

_REQUIRED = ("CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", "START_TIME", "STOP_TIME")


@dataclass
class _Block:
    """A segment as it is being read."""

    line: int
    keys: dict[str, Entry] = field(default_factory=dict)
    rows: list[list[float]] = field(default_factory=list)
    in_data: bool = False

    def text(self, key: str) -> str:
        return self.keys[key].value if key in self.keys else ""


class _LineError(ValueError):
    def __init__(self, line: int, reason: object) -> None:
        super().__init__(f"line {line}: {reason}")


def read_oem(entries: Iterable[Entry], source: str) -> Contents:
    """The segments of an ephemeris. Any fault refuses the file: its states are one whole."""
    try:
        blocks = _blocks(entries)
        segments = [segment for block in blocks for segment in _segments(block, blocks[0])]
    except _LineError as error:
        raise InputError(f"{source}, {error}. Correct it, or get the ephemeris again.") from None
    if not segments:
        raise InputError(f"{source}: the ephemeris has no segment with two states. Get it again.")
    return Contents(segments=segments)


def oem_text(segment: Segment, created_s: float, comments: Sequence[str] = ()) -> str:
    """One segment as an OEM 2.0 message in UTC."""
    lines = [
        "CCSDS_OEM_VERS = 2.0",
        *(f"COMMENT {comment}" for comment in comments),
        f"CREATION_DATE = {iso_text(created_s)[:-1]}",
        "ORIGINATOR = launch-window-planner",
        "",
        "META_START",
        f"OBJECT_NAME = {segment.name}",
        f"OBJECT_ID = {segment.designator}",
        f"CENTER_NAME = {segment.centre}",
        f"REF_FRAME = {segment.frame}",
        "TIME_SYSTEM = UTC",
        f"START_TIME = {iso_text(segment.start_s)[:-1]}",
        f"STOP_TIME = {iso_text(segment.stop_s)[:-1]}",
        "META_STOP",
        "",
    ]
    for time, r, v in zip(segment.utc_s, segment.position_km, segment.velocity_km_s, strict=True):
        numbers = [*(f"{x:.6f}" for x in r), *(f"{x:.9f}" for x in v)]
        lines.append(" ".join([iso_text(time)[:-1], *numbers]))
    return "\n".join(lines) + "\n"


def _blocks(entries: Iterable[Entry]) -> list[_Block]:
    blocks: list[_Block] = []
    for entry in entries:
        if entry.key == "META_START":
            blocks.append(_Block(entry.line))
        elif not blocks:
            continue
        elif entry.key == STATE:
            _add_state(blocks[-1], entry)
        elif entry.key == "META_STOP":
            blocks[-1].in_data = True
        elif not blocks[-1].in_data:
            blocks[-1].keys[entry.key] = entry
        elif not entry.value and sum(letter.isdigit() for letter in entry.key) > 20:
            raise _LineError(entry.line, f"{quoted(entry.key)} is not a state")
    return blocks


def _add_state(block: _Block, entry: Entry) -> None:
    time, *numbers = entry.value.split()
    if numbers and ":" in numbers[0]:
        time = f"{time}T{numbers.pop(0)}"
    try:
        if len(numbers) not in (6, 9):
            raise ValueError(f"a state needs a time and 6 or 9 numbers, not {len(numbers)}")
        row = [parse_time_s(time, needs_clock=True), *map(parse_number, numbers[:6])]
        if ":59:60" in time:  # inside a leap second, which has no place on the UTC axis
            return
        if block.rows and row[0] < block.rows[-1][0]:
            raise ValueError("the states are not in order of time")
    except ValueError as error:
        raise _LineError(entry.line, error) from None
    if not block.rows or row != block.rows[-1]:
        block.rows.append(row)


def _segments(block: _Block, first: _Block) -> Iterator[Segment]:
    if missing := [key for key in _REQUIRED if not block.text(key)]:
        raise _LineError(block.line, f"the segment has no {' or '.join(missing)}")
    scale, scale_line = block.text("TIME_SYSTEM").upper(), block.keys["TIME_SYSTEM"].line
    if scale not in TIME_SCALES:
        raise _LineError(scale_line, f"TIME_SYSTEM must be one of {', '.join(TIME_SCALES)}")
    if scale != first.text("TIME_SYSTEM").upper():
        raise _LineError(scale_line, "TIME_SYSTEM changes from one segment to another")
    if block.text("REF_FRAME_EPOCH") and block.text("REF_FRAME").upper() in ("TOD", "TEME"):
        raise _LineError(block.line, "a frame frozen at a REF_FRAME_EPOCH is not supported")

    def limit_s(key: str, default: float) -> float:
        if not block.text(key):
            return default
        try:
            return float(utc_from_scale(parse_time_s(block.text(key)), scale))
        except ValueError as error:
            raise _LineError(block.keys[key].line, f"{key} {error}") from None

    start_s = limit_s("USEABLE_START_TIME", limit_s("START_TIME", -np.inf))
    stop_s = limit_s("USEABLE_STOP_TIME", limit_s("STOP_TIME", np.inf))
    rows = floats(block.rows).reshape(-1, 7)
    # Two states at one instant mark a manoeuvre, which must not be interpolated across.
    for run in np.split(rows, np.flatnonzero(np.diff(rows[:, 0]) == 0) + 1):
        if len(run) > 1:
            utc_s = utc_from_scale(run[:, 0], scale)
            yield Segment(
                name=block.text("OBJECT_NAME")[:200],
                designator=block.text("OBJECT_ID")[:40],
                centre=block.text("CENTER_NAME").upper(),
                frame=block.text("REF_FRAME").upper(),
                start_s=max(start_s, float(utc_s[0])),
                stop_s=min(stop_s, float(utc_s[-1])),
                utc_s=utc_s,
                position_km=run[:, 1:4],
                velocity_km_s=run[:, 4:],
                cut_short=bool(utc_s[-1] < stop_s - 1),
            )
