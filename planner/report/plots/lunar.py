"""The lunar plots: a calendar, and figures 8, 10, 11 and 13 of Breuer and Riddell."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from planner.missions.lunar.calendar import Listed
from planner.missions.lunar.extend import extension_curves
from planner.missions.lunar.mission import LunarMission
from planner.missions.lunar.survey import Samples, sample_windows, unbroken_azimuths_deg
from planner.numerics.arrays import Array
from planner.report.plots import style
from planner.report.plots.windows import COLOURS, LABELS, calendar_of
from planner.results import instants

_DAY_PLOT_DAYS = 3
_ENVELOPE_PLOT_DAYS = 125
_COAST, _INCLINATION = "Coast angle (°)", "Minimum lunar\ninclination (°)"


def calendar_figure(solved: Listed) -> Figure:
    """A calendar; or for a few days, the curves through each window (figure 8)."""
    mission, windows, result = solved
    if not len(result):
        return style.empty_figure(result)
    if mission.request.days > _DAY_PLOT_DAYS:
        return calendar_of(result)
    samples = sample_windows(mission, windows, 121)
    figure = style.new_figure(result, 6.5)
    panels = figure.subplots(3, sharex=True)
    azimuth_deg = unbroken_azimuths_deg(mission, samples.azimuth_deg)
    _strokes(panels[0], samples, azimuth_deg, "Launch azimuth (°)")
    _shade_forbidden(panels[0], mission)
    _strokes(panels[1], samples, samples.coast_deg, _COAST)
    _strokes(panels[2], samples, samples.min_inclination_deg, _INCLINATION)
    style.date_axis(panels[-1].xaxis)
    panels[-1].set_xlabel("Liftoff (UTC)")
    figure.legend(
        handles=[*panels[0].lines, *panels[0].patches[:1]], loc="outside lower center", ncols=3
    )
    return figure


def survey_figure(solved: Listed) -> Figure:
    """Each month's extremes (figure 11); or for a few months, every window (figure 10)."""
    mission, windows, result = solved
    if not result["windows"].any():
        return style.empty_figure(result)
    figure = style.new_figure(result, 6.5)
    if mission.request.days > _ENVELOPE_PLOT_DAYS:
        panels = figure.subplots(3, sharex=True)
        ranges = (
            ("min_inclination_low_deg", "min_inclination_high_deg", _INCLINATION),
            ("away_coast_low_deg", "away_coast_high_deg", _COAST),
            ("shortest_window_hours", "longest_window_hours", "Window length (h)"),
        )
        for axes, (low, high, label) in zip(panels, ranges, strict=True):
            colour = COLOURS["away"] if "coast" in low else style.GREEN
            axes.fill_between(
                result["start"],
                result[low],
                result[high],
                color=colour,
                alpha=0.5,
                label=LABELS["away"],
            )
            axes.set_ylabel(label)
        toward = result["toward_coast_low_deg"], result["toward_coast_high_deg"]
        panels[1].fill_between(
            result["start"], *toward, color=COLOURS["toward"], alpha=0.5, label=LABELS["toward"]
        )
        panels[0].set_title("The range of each lunar month")
    else:
        samples = sample_windows(mission, windows, 25)
        panels = figure.subplots(2, sharex=True)
        _strokes(panels[0], samples, samples.coast_deg, _COAST)
        _strokes(panels[1], samples, samples.min_inclination_deg, _INCLINATION)
        panels[0].set_title("Each stroke is one window")
    style.date_axis(panels[0].xaxis)
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def extension_figure(solved: Listed) -> Figure:
    """The first window's gain against the place of the plane change (figure 13)."""
    if not len(result := solved.result):
        return style.empty_figure(result)
    curves, shares = extension_curves(solved)
    figure = style.new_figure(result, 5)
    axes = figure.subplots()
    looks = {
        "transfer": ("in transfer", "-", style.BLUE),
        "injection": ("at injection", "o", style.RED),
        "parking": ("in parking", "-", style.ORANGE),
    }
    for place, (label, line, colour) in looks.items():
        axes.plot(*curves[place], line, color=colour, linewidth=2, label=label)
    to_go_deg, minutes = curves["transfer"]
    for share in (0.7, 0.3, 0.1, 0.05):
        at = np.argmin(np.abs(shares - share))
        axes.plot(to_go_deg[at], minutes[at], ".", color="black")
        axes.annotate(
            f"{share:g}", (to_go_deg[at], minutes[at]), (6, 3), textcoords="offset points"
        )
    axes.set(
        xlabel="Angle left to the Moon at the plane change (°)",
        ylabel="Gain at one edge of the window (minutes)",
        xlim=(0, 270),
        ylim=(0, None),
    )
    axes.set_title("Dots give the share of the Moon's distance")
    axes.legend()
    return figure


def _shade_forbidden(axes: Axes, mission: LunarMission) -> None:
    for sector in mission.solver.sectors - mission.limits.allowed:
        first_deg = float(unbroken_azimuths_deg(mission, sector.first))
        axes.axhspan(
            first_deg,
            first_deg + sector.width,
            color=style.RED,
            alpha=0.15,
            label=style.NOT_ALLOWED,
        )


def _strokes(axes: Axes, samples: Samples, values: Array, label: str) -> None:
    """A stroke for each window, in the colour of its solution."""
    away = samples.windows.long_way
    for solution, rows in (("toward", ~away), ("away", away)):
        line = _joined(samples.utc_s[rows], values[rows])
        axes.plot(*line, color=COLOURS[solution], linewidth=2, label=LABELS[solution])
    axes.set_ylabel(label)


def _joined(utc_s: Array, values: Array) -> tuple[Array, Array]:
    """Rows as one line, with gaps between them and where an angle wraps round."""
    values = np.where(np.abs(np.diff(values, axis=1, prepend=values[:, :1])) > 180, np.nan, values)
    gap = np.full((len(values), 1), np.nan)
    return instants(np.hstack([utc_s, utc_s[:, -1:]]).ravel()), np.hstack([values, gap]).ravel()  # type: ignore[return-value]
