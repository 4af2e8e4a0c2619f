"""``planner blackouts --plot``: the least distance against the liftoff time, with the zones."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from planner.missions.blackouts.blackouts import SolvedBlackouts
from planner.missions.blackouts.miss_distances import miss_distances
from planner.missions.blackouts.outcome import ScreeningOutcome
from planner.missions.blackouts.screening import Screening
from planner.missions.blackouts.zones import KINDS
from planner.report.plots import style
from planner.results import instants

_COLOURS = {"crewed": style.RED, "payload": style.BLUE, "debris": style.ORANGE}
_CLOSED_COLOUR = "#f3d9d4"
_LIFTOFFS = 1201
_LEAST_SHOWN_KM = 0.05
"""The axis is logarithmic, so anything nearer is drawn at this distance."""


def blackouts_figure(solved: SolvedBlackouts) -> Figure:
    figure = style.new_figure(solved.result, 5.5)
    strip, axes = figure.subplots(2, sharex=True, height_ratios=[1, 12])
    _draw_clear_times(strip, solved.outcome)
    curves = _draw_miss_distances(axes, solved.screening)
    figure.legend(handles=curves, loc="outside lower center", ncols=3)
    return figure


def _draw_clear_times(strip: Axes, outcome: ScreeningOutcome) -> None:
    clear = instants(outcome.clear_utc_s)
    if len(clear):
        heights = np.zeros(len(clear))
        strip.hlines(heights, clear[:, 0], clear[:, 1], color=style.GREEN, linewidth=30)
    strip.set(yticks=[], facecolor=_CLOSED_COLOUR)
    strip.set_title(f"Clear times in green; {outcome.closed_share:.1%} is closed")


def _draw_miss_distances(axes: Axes, screening: Screening) -> list[Line2D]:
    """A curve for each kind of object that was screened, which it gives back for the legend."""
    distances = miss_distances(screening, _LIFTOFFS)
    liftoffs = instants(distances.liftoff_utc_s)
    curves = []
    for row, kind in enumerate(KINDS):
        if kind not in screening.kinds:
            continue
        least_km = distances.least_km[row]
        is_seen = least_km < distances.horizon_km[row]
        shown_km = np.where(is_seen, np.maximum(least_km, _LEAST_SHOWN_KM), np.nan)
        curves += axes.plot(liftoffs, shown_km, color=_COLOURS[kind], linewidth=0.9, label=kind)
        for half_axis_km in sorted(set(screening.zones[kind])):
            axes.axhline(half_axis_km, color=_COLOURS[kind], linestyle="--", linewidth=1)

    bottom_km = 0.8 * np.clip(distances.least_km.min(), _LEAST_SHOWN_KM, 1)
    axes.set(yscale="log", xlim=liftoffs[[0, -1]], xlabel="Liftoff (UTC). Dashes are the zones")
    axes.set(ylabel="Least distance (km)", ylim=(bottom_km, distances.horizon_km.max()))
    axes.yaxis.set_major_formatter("{x:g}")
    style.date_axis(axes.xaxis)
    return curves
