"""A lunar trajectory, in the frame that turns with the Moon and close to the Moon."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from planner.missions.lunar.trajectory import Trajectory
from planner.numerics.arrays import Array
from planner.numerics.vectors import norm
from planner.report.plots import style
from planner.sky.bodies import EARTH, MOON
from planner.sky.timescales import DAY_S

_LABELS = "from the first injection", "from the second"


def trajectory_figure(solved: Trajectory) -> Figure:
    figure, flown = style.new_figure(solved.result, 8), solved.flown
    panels: Any = figure.subplot_mosaic("aa;bc", height_ratios=[1.1, 1])
    for trial, colour, label in zip(flown, (style.BLUE, style.ORANGE), _LABELS, strict=False):
        after_s, whole_km, near_km = solved.with_the_moon(trial)
        whole, near = whole_km / 1e3, near_km / 1e3
        at_perilune = np.argmin(norm(near))
        name = label if len(flown) > 1 else None
        line = "-" if trial is flown[0] else ":"
        panels["a"].plot(whole[:, 0], whole[:, 1], line, color=colour, label=name)
        for key, up in (("b", 1), ("c", 2)):
            panels[key].plot(near[:, 0], near[:, up], line, color=colour)
            panels[key].plot(*near[at_perilune, [0, up]], "o", color=colour, markersize=4)
        if trial is flown[0]:
            _mark_days(panels["a"], after_s, whole)
            _disc(panels["a"], norm((whole_km - near_km)[at_perilune]), MOON.radius_km, "Moon")
            reach = max(8, 2.5 * float(norm(near[at_perilune])))
    _disc(panels["a"], 0, EARTH.radius_km, "Earth")
    panels["a"].set_aspect("equal", "datalim")
    panels["a"].set(
        title="In the frame that turns with the Moon. Dots are days from liftoff",
        xlabel="Toward the Moon (1000 km)",
        ylabel="Along its motion (1000 km)",
    )
    views = {"b": ("from the north", "Along its motion"), "c": ("from behind", "North")}
    for key, (view, upward) in views.items():
        _disc(panels[key], 0, MOON.radius_km, "")
        panels[key].set(title=f"The perilune, {view}", aspect="equal", ylabel=f"{upward} (1000 km)")
        panels[key].set(xlim=(-reach, reach), ylim=(-reach, reach))
        panels[key].set_xlabel("Away from the Earth (1000 km)")
    if len(flown) > 1:
        panels["a"].legend()
    return figure


def _disc(axes: Axes, x_km: Any, radius_km: float, name: str) -> None:
    axes.add_patch(Circle((x_km / 1e3, 0), radius_km / 1e3, color=style.GREY, alpha=0.6))
    axes.annotate(name, (x_km / 1e3, 0), (0, -26), textcoords="offset points", ha="center")


def _mark_days(axes: Axes, after_s: Array, path: Array) -> None:
    for day in range(1, int(after_s[-1] / DAY_S) + 1):
        x, y = (np.interp(day * DAY_S, after_s, path[:, axis]) for axis in (0, 1))
        axes.plot(x, y, ".", color="black")
        axes.annotate(str(day), (x, y), (3, 4), textcoords="offset points")
