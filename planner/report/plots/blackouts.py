"""``planner blackouts --plot``: the least distance against the liftoff time, with the zones."""

import numpy as np
from matplotlib.figure import Figure

from planner.missions.blackouts.blackouts import Blackouts, least_distances_km
from planner.missions.blackouts.objects import KINDS
from planner.report.plots import style
from planner.results import instants

_COLOURS = style.RED, style.BLUE, style.ORANGE


def blackouts_figure(solved: Blackouts) -> Figure:
    screening, result = solved
    utc_s, least_km, horizon_km = least_distances_km(screening, 1201)
    figure = style.new_figure(result, 5.5)
    strip, axes = figure.subplots(2, sharex=True, height_ratios=[1, 12])
    clear = np.array(
        [[np.datetime64(time[:-1]) for time in span] for span in result.summary["clear"]]
    )
    if len(clear):
        strip.hlines(
            np.zeros(len(clear)), clear[:, 0], clear[:, 1], color=style.GREEN, linewidth=30
        )
    strip.set(yticks=[], facecolor="#f3d9d4")
    strip.set_title(f"Clear times in green; {result.summary['closed_share']:.1%} is closed")
    for at in np.unique(screening.kinds):
        near_km = np.where(least_km[at] < horizon_km[at], np.maximum(least_km[at], 0.05), np.nan)
        axes.plot(instants(utc_s), near_km, color=_COLOURS[at], linewidth=0.9, label=KINDS[at])
        for zone_km in np.unique(screening.zones_km[:, at]):
            axes.axhline(zone_km, color=_COLOURS[at], linestyle="--", linewidth=1)
    axes.set(
        yscale="log", xlim=instants(utc_s[[0, -1]]), xlabel="Liftoff (UTC). Dashes are the zones"
    )
    axes.set(
        ylabel="Least distance (km)",
        ylim=(0.8 * np.clip(least_km.min(), 0.05, 1), horizon_km.max()),
    )
    axes.yaxis.set_major_formatter("{x:g}")
    style.date_axis(axes.xaxis)
    figure.legend(
        handles=[line for line in axes.lines if line.get_label() in KINDS],
        loc="outside lower center",
        ncols=3,
    )
    return figure
