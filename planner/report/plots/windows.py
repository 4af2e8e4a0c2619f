"""Windows as bars on a calendar: a line to a day."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from planner.launch.windows import LONGEST_WINDOW_DAYS
from planner.numerics.arrays import Mask, ragged
from planner.report.plots import style
from planner.results import Result, instants
from planner.sky.timescales import DAY_S

COLOURS = {"toward": style.BLUE, "away": style.ORANGE}
LABELS = {"toward": "short way: heading toward the target", "away": "long way"}


def calendar_of(result: Result) -> Figure:
    """A window that crosses midnight goes on in the next line."""
    open_s, first, owner = np.unique(result.seconds("open"), return_index=True, return_inverse=True)
    close_s = np.fmin(result.seconds("close")[first], open_s + LONGEST_WINDOW_DAYS * DAY_S)
    window, later = ragged(close_s // DAY_S - open_s // DAY_S + 1)
    day_s = (open_s[window] // DAY_S + later) * DAY_S
    begin_h, end_h = (
        np.clip(times[window] - day_s, 0, DAY_S) / 3600 for times in (open_s, close_s)
    )
    figure = style.new_figure(result, float(np.clip(2 + 0.17 * np.ptp(day_s) / DAY_S, 3, 10)))
    axes = figure.subplots()

    def bars(rows: Mask, **look: Any) -> None:
        if rows.any():
            widths = np.maximum(end_h - begin_h, 0.04)[rows]
            axes.barh(instants(day_s[rows]), widths, 0.7, begin_h[rows], **look)

    def in_any_row(flags: Mask) -> Mask:
        """A window may have a row for each of its steps."""
        return np.asarray(np.bincount(owner, flags)[window] > 0)

    for solution, colour in COLOURS.items():
        bars(result["solution"][first][window] == solution, color=colour, label=LABELS[solution])
    forbidden = in_any_row(~result["azimuth_allowed"])
    bars(
        forbidden,
        facecolor="white",
        alpha=0.75,
        edgecolor=style.RED,
        hatch="xxx",
        label=style.NOT_ALLOWED,
    )
    bars(in_any_row(result["dog_leg"]) & ~forbidden, fill=False, hatch="//", label=style.DOG_LEG)
    if "direct_ascent_time" in result.names and result["direct_ascent"].any():
        day, clock_s = np.divmod(
            result.seconds("direct_ascent_time")[result["direct_ascent"]], DAY_S
        )
        look: dict[str, Any] = {
            "color": "white",
            "markeredgecolor": "black",
            "markersize": 9,
            "clip_on": False,
        }
        axes.plot(clock_s / 3600, instants(day * DAY_S), "*", label="direct ascent", **look)
    axes.set(
        xlim=(0, 24),
        ylim=instants([day_s.max() + DAY_S, day_s.min() - DAY_S]),
        xlabel="Liftoff (UTC)",
    )
    days = instants(
        np.arange(day_s.min(), day_s.max() + 1, DAY_S * (np.ptp(day_s) // (32 * DAY_S) + 1))
    )
    axes.set_yticks(days, np.datetime_as_string(days, "D"))
    style.hour_axis(axes.xaxis)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
