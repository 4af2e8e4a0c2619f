"""Windows as bars on a calendar: a line to a day."""

import numpy as np
from matplotlib.figure import Figure

from planner.geometry.vectors import ragged
from planner.report.plots import style
from planner.results import Result, instants
from planner.sky.timescales import DAY_S

COLOURS = {"toward": style.BLUE, "away": style.ORANGE}
LABELS = {"toward": "sets off toward the target", "away": "sets off away from it"}


def calendar_of(result: Result) -> Figure:
    """A window that crosses midnight goes on in the next line."""
    open_s, first = np.unique(result.seconds("open"), return_index=True)
    close_s = np.fmin(result.seconds("close")[first], open_s + 32 * DAY_S)
    window, later = ragged(close_s // DAY_S - open_s // DAY_S + 1)
    day_s = (open_s[window] // DAY_S + later) * DAY_S
    begin_h, end_h = (
        np.clip(times[window] - day_s, 0, DAY_S) / 3600 for times in (open_s, close_s)
    )
    figure = style.new_figure(result, float(np.clip(2 + 0.17 * np.ptp(day_s) / DAY_S, 3, 10)))
    axes = figure.subplots()
    for solution, colour in COLOURS.items():
        if (rows := result["solution"][first][window] == solution).any():
            widths = np.maximum(end_h - begin_h, 0.04)[rows]
            axes.barh(
                instants(day_s[rows]),
                widths,
                0.7,
                begin_h[rows],
                color=colour,
                label=LABELS[solution],
            )
    if (
        "direct_ascent" in result.names
        and (rows := result["direct_ascent"][first][window] & (later == 0)).any()
    ):
        middles = (begin_h + end_h)[rows] / 2
        axes.plot(
            middles,
            instants(day_s[rows]),
            "*",
            color="white",
            markeredgecolor="black",
            markersize=9,
            label="direct ascent possible",
        )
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
