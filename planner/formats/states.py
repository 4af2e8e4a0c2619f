"""Rows of states, as every kind of ephemeris file has them, gathered into segments."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from planner.errors import InputError
from planner.formats.records import Segment
from planner.numerics.arrays import floats
from planner.sky.timescales import utc_from_scale


class LineError(ValueError):
    def __init__(self, line: int, reason: object) -> None:
        super().__init__(f"line {line}: {reason}")


@contextmanager
def at_line(line: int, what: str = "") -> Iterator[None]:
    """Gives a ValueError its line."""
    try:
        yield
    except LineError:
        raise
    except ValueError as error:
        raise LineError(line, f"{what} {error}".strip()) from None


@contextmanager
def whole_or_refused(source: str) -> Iterator[None]:
    """Any fault refuses an ephemeris, as its states are one whole."""
    try:
        yield
    except LineError as error:
        remedy = "" if ". " in str(error) else ". Correct it, or get the ephemeris again"
        raise InputError(f"{source}, {error}{remedy}.") from None


@dataclass
class StateRows:
    """Times as the file's clock reads them, with positions (km) and velocities (km/s)."""

    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def add(self, line: int, time_s: float, state: Sequence[float]) -> None:
        row = [time_s, *state]
        if not -1.2e10 < time_s < 2e10:
            raise LineError(line, "the time is not in the years 1600 to 2599")
        if self.rows and time_s < self.rows[-1][0]:
            raise LineError(line, "the states are not in order of time")
        if not self.rows or row != self.rows[-1]:
            self.rows.append(row)
            self.lines.append(line)

    def segments(
        self,
        names: tuple[str, str],
        centre: str,
        frame: str,
        scale: str,
        span_s: tuple[float, float] = (-np.inf, np.inf),
        frame_epoch_s: float | None = None,
    ) -> Iterator[Segment]:
        """``names`` are the object's name and designator, and ``span_s`` its usable times."""
        rows = floats(self.rows).reshape(-1, 7)
        # Two states at one instant mark a manoeuvre, which must not be interpolated across.
        for run in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(rows[:, 0]) == 0) + 1):
            if len(run) > 1:
                utc_s = utc_from_scale(rows[run, 0], scale)
                yield Segment(
                    name=names[0][:200],
                    designator=names[1][:40],
                    centre=centre.upper(),
                    frame=frame.upper(),
                    start_s=max(span_s[0], float(utc_s[0])),
                    stop_s=min(span_s[1], float(utc_s[-1])),
                    utc_s=utc_s,
                    position_km=rows[run, 1:4],
                    velocity_km_s=rows[run, 4:],
                    lines=self.lines[run[0] : run[-1] + 1],
                    frame_epoch_s=frame_epoch_s,
                    cut_short=bool(utc_s[-1] < span_s[1] - 1 < np.inf),
                )
