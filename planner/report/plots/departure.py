"""The interplanetary plots: the opportunities, the porkchop, and a departure's daily times."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from planner.missions.departure.porkchop import thinned
from planner.report.plots import style
from planner.report.plots.windows import calendar_of
from planner.results import Result
from planner.sky.timescales import DAY_S

_MOST_CELLS_A_SIDE = 600
_HALO = [withStroke(linewidth=2.5, foreground="white")]


def porkchop_figure(result: Result) -> Figure:
    shape = result.summary["departures"], result.summary["arrivals"]
    cells, departures = thinned(result, _MOST_CELLS_A_SIDE)

    def grid(name: str) -> Any:
        return cells[name].reshape(departures, -1)

    c3 = grid("c3_km2_s2")
    if np.isnan(c3).all():
        return style.empty_figure(result)
    figure = style.new_figure(result, 7)
    axes = figure.subplots()
    style.date_axis(axes.xaxis)
    if min(shape) == 1:
        axes.plot(grid("depart" if shape[1] == 1 else "arrive").ravel(), c3.ravel(), ".-")
        axes.set(xlabel="Departure" if shape[1] == 1 else "Arrival", ylabel="C3 (km²/s²)")
        return figure
    x, y = (dates.date2num(grid(name)) for name in ("depart", "arrive"))  # type: ignore[no-untyped-call]
    y = y - x if (by_flight := result.inputs["plot_axis"] == "flight") else y
    least, limit = np.nanmin(c3), result.summary["c3_limit_km2_s2"]
    levels = MaxNLocator(12).tick_values(
        least, max(min(3 * least, least + 60), least + 20, limit or 0)
    )
    figure.colorbar(
        axes.contourf(x, y, c3, levels, cmap="YlGnBu_r", alpha=0.7), label="C3 (km²/s²)"
    )
    arrival = np.where(c3 <= levels[-1], grid("vinf_arrival_km_s"), np.nan)
    speeds = MaxNLocator(6).tick_values(*np.nanpercentile(arrival, [0, 90]))
    lines: list[tuple[Any, ...]] = [("Arrival V∞ (km/s)", arrival, speeds, "black", "-", 0.7)]
    if not by_flight:
        flight = np.where(np.isnan(c3), np.nan, grid("flight_days"))
        lines.append(("Flight time (days)", flight, 5, style.GREY, ":", 0.9))
    if (limit_deg := result.summary["declination_limit_deg"]) is not None:
        declination = np.where(c3 <= levels[-1], np.abs(grid("dla_deg")), np.nan)
        axes.contourf(x, y, declination, [limit_deg, 91], colors="none", hatches=["/"])
        label = f"Declination limit ±{limit_deg:.1f}° (hatched beyond)"
        lines.append((label, declination, [limit_deg], style.RED, "-", 1.8))
    if limit:
        lines.append((f"C3 = {limit:.3g}", c3, [limit], "#e040a0", "-", 1.8))
    axes.set(xlim=(x.min(), x.max()), ylim=(max(y.min(), 0), y.max()), xlabel="Departure")
    axes.set_ylabel("Flight time (days)" if by_flight else "Arrival")
    if not by_flight:
        style.date_axis(axes.yaxis)
    stars, handles = _mark_best(axes, result, by_flight), []
    for label, values, steps, colour, dashes, width in lines:
        drawn = axes.contour(
            x, y, values, steps, colors=colour, linestyles=dashes, linewidths=width
        )
        for text in axes.clabel(drawn, fmt="%g", fontsize=8, inline=False) if width < 1 else ():
            place = axes.transLimits.transform(text.get_position())
            text.set(visible=np.abs(stars - place).max(axis=1).min() > 0.04, path_effects=_HALO)
        handles.append(Line2D([], [], color=colour, linestyle=dashes, linewidth=width, label=label))
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure


def _mark_best(axes: Axes, result: Result, by_flight: bool) -> Any:
    """Stars each type's best cell, with its words in a corner, and gives the stars' places."""
    places, corners = [], [(0.98, 0.03, "right", "bottom"), (0.02, 0.97, "left", "top")]
    best = sorted(result.take(np.array(result.table_rows)), key=lambda row: row.c3_km2_s2)[:2]
    for row, (*corner, across, upward) in zip(
        sorted(best, key=lambda r: r.flight_days), corners, strict=False
    ):
        x, y = dates.date2num([row.depart, row.arrive])  # type: ignore[no-untyped-call]
        places.append((x, y - x * by_flight))
        axes.plot(*places[-1], "*", color="white", markeredgecolor="black", markersize=14, zorder=6)
        axes.annotate(
            f"Type {row.type}: C3 {row.c3_km2_s2:.2f}, V∞ {row.vinf_arrival_km_s:.2f}\n"
            f"{row.depart:%Y-%m-%d} to {row.arrive:%Y-%m-%d}",
            places[-1],
            (corner[0], corner[1]),
            textcoords="axes fraction",
            ha=across,
            va=upward,
            bbox={"facecolor": "white", "edgecolor": style.GREY},
            arrowprops={"arrowstyle": "-", "color": style.GREY, "shrinkB": 8},
            zorder=5,
        )
    return axes.transLimits.transform(places)


def opportunities_figure(result: Result) -> Figure:
    """Each opportunity's least C3, and its payload, with a bar through its launch period."""
    if not len(result):
        return style.empty_figure(result)
    labels = {
        "c3_km2_s2": "Least C3 (km²/s²)",
        "vinf_arrival_km_s": "Arrival V∞ (km/s)",
        "payload_kg": "Payload (kg)",
    }
    labels = {name: label for name, label in labels.items() if name in result.names}
    figure = style.new_figure(result, 1 + 2 * len(labels))
    panels = figure.subplots(len(labels), sharex=True)
    for axes, (name, label) in zip(panels, labels.items(), strict=True):
        for kind, marker, colour in (("I", "o", style.BLUE), ("II", "s", style.ORANGE)):
            rows = result.take(result["type"] == kind)
            axes.plot(
                rows["depart"], rows[name], marker, color=colour, markersize=4, label=f"type {kind}"
            )
            ends = (dates.date2num(rows[end]) for end in ("period_open", "period_close"))  # type: ignore[no-untyped-call]
            axes.hlines(rows[name], *ends, color=colour, linewidth=7, alpha=0.35)
        axes.set_ylabel(label)
    style.date_axis(panels[-1].xaxis)
    panels[-1].set_xlabel("Departure. A bar is the launch period")
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=2)
    return figure


def windows_figure(result: Result) -> Figure:
    if not len(result):
        return style.empty_figure(result)
    if "open" in result.names:
        return calendar_of(result)
    figure = style.new_figure(result, 4)
    axes = figure.subplots()
    for injection, look in (("ascending", ("^", style.BLUE)), ("descending", ("v", style.ORANGE))):
        rows = result["injection"] == injection
        hours = result.seconds("time")[rows] % DAY_S / 3600
        axes.plot(
            result["time"][rows], hours, look[0], color=look[1], label=f"{injection} injection"
        )
    style.mark_verdicts(axes, result, result["time"], result.seconds("time") % DAY_S / 3600)
    axes.set(ylabel="Liftoff (UTC)", ylim=(0, 24))
    style.date_axis(axes.xaxis)
    style.hour_axis(axes.yaxis)
    style.legend_below(axes)
    return figure
