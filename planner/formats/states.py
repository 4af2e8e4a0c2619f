"""Rows of states, as every kind of ephemeris file has them, gathered into segments."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from planner.formats.faults import LineError
from planner.formats.records import LONGEST_DESIGNATOR, LONGEST_NAME, Segment
from planner.numerics.arrays import floats
from planner.sky.timescales import utc_from_scale

# Round numbers just beyond the years 1600 and 2599, in seconds since 1970.
_EARLIEST_S = -1.2e10
_LATEST_S = 2e10

DECLARED_TIME_SLACK_S = 1.0
"""A header's start and stop may be rounded, and so miss the first and last state by this much."""


def require_modern_time(line: int, time_s: float) -> None:
    if not _EARLIEST_S < time_s < _LATEST_S:
        raise LineError(line, "the time is not in the years 1600 to 2599.")


@dataclass
class StateRows:
    """An ephemeris as it is being read.

    Attributes:
        rows: Each is a time as the file's clock reads it, x, y, z (km) and ẋ, ẏ, ż (km/s).
        lines: Each row's line in the file.
    """

    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def add(self, line: int, time_s: float, state: Sequence[float]) -> None:
        """A row that only repeats the last is passed over."""
        row = [time_s, *state]
        require_modern_time(line, time_s)
        if self.rows and time_s < self.rows[-1][0]:
            raise LineError(line, "the states are not in order of time.")
        if not self.rows or row != self.rows[-1]:
            self.rows.append(row)
            self.lines.append(line)

    def segments(
        self,
        *,
        name: str = "",
        designator: str = "",
        centre: str,
        frame: str,
        time_scale: str,
        start_utc_s: float | None = None,
        stop_utc_s: float | None = None,
        frame_epoch_s: float | None = None,
    ) -> list[Segment]:
        """The runs of two states or more, within any start and stop that the file declares.

        Two states at one instant mark a manoeuvre, which must not be interpolated across.
        """
        rows = floats(self.rows).reshape(-1, 7)
        after_manoeuvres = np.flatnonzero(np.diff(rows[:, 0]) == 0) + 1
        segments = []
        for run in np.split(np.arange(len(rows)), after_manoeuvres):
            if len(run) < 2:
                continue
            utc_s = utc_from_scale(rows[run, 0], time_scale)
            start_s = float(utc_s[0])
            stop_s = float(utc_s[-1])
            cut_short = False
            if start_utc_s is not None:
                start_s = max(start_s, start_utc_s)
            if stop_utc_s is not None:
                cut_short = stop_s < stop_utc_s - DECLARED_TIME_SLACK_S
                stop_s = min(stop_s, stop_utc_s)
            segments.append(
                Segment(
                    name=name[:LONGEST_NAME],
                    designator=designator[:LONGEST_DESIGNATOR],
                    centre=centre.upper(),
                    frame=frame.upper(),
                    start_s=start_s,
                    stop_s=stop_s,
                    utc_s=utc_s,
                    position_km=rows[run, 1:4],
                    velocity_km_s=rows[run, 4:],
                    lines=self.lines[run[0] : run[-1] + 1],
                    frame_epoch_s=frame_epoch_s,
                    cut_short=cut_short,
                )
            )
        return segments
