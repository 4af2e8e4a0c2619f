"""The map: the site, the plane, the target with its ground track, and the night."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from planner.missions.rendezvous.scene import Scene
from planner.numerics.arrays import Array, floats
from planner.report.plots.style import BLUE, GREY, ORANGE, RED, legend_below
from planner.sky.timescales import second_text

_SEA, _LAND = "#f4f8fb", "#d5dbd0"


@cache
def _outlines(kind: str) -> list[Array]:
    rings = json.loads((files(__package__) / "land.json").read_text())[kind]
    shapes = [floats(ring).reshape(-1, 2) / 10 for ring in rings]
    beyond = [shape for shape in shapes if np.abs(shape[:, 0]).max() > 180]
    return shapes + [shape + floats([turn, 0]) for shape in beyond for turn in (-360, 360)]


def draw_map(axes: Axes, scene: Scene) -> None:
    axes.set(xlim=(-180, 180), ylim=(-90, 90), aspect="equal", facecolor=_SEA)
    axes.set_xticks(range(-180, 181, 60), [f"{x}°" for x in range(-180, 181, 60)])
    axes.set_yticks(range(-90, 91, 30), [f"{y}°" for y in range(-90, 91, 30)])
    axes.set_title(second_text(scene.utc_s) + " UTC")
    if scene.on_earth:
        for kind, colour in (("land", _LAND), ("water", _SEA)):
            axes.add_collection(
                PolyCollection(
                    _outlines(kind), facecolor=colour, edgecolor="#a9b3a4", linewidth=0.4
                )
            )
        axes.text(
            179, -89, "Coastlines: Natural Earth", ha="right", va="bottom", size=7, color=GREY
        )
    if scene.night_edge_deg is not None:
        longitude, latitude = scene.night_edge_deg.T
        axes.fill_between(
            longitude,
            latitude,
            scene.dark_pole_deg,
            color="#1d2b53",
            alpha=0.2,
            linewidth=0,
            label="Night",
        )
    axes.plot(*_broken(scene.plane_deg), color=BLUE, linewidth=1.8, label="Orbit plane")
    if scene.track_deg is not None:
        axes.plot(
            *_broken(scene.track_deg),
            color=ORANGE,
            linewidth=1.1,
            linestyle="--",
            label="Ground track",
        )
        target = scene.track_deg[len(scene.track_deg) // 2]
        axes.plot(*target, "o", color=ORANGE, markeredgecolor="black", markersize=8, label="Target")
    if scene.ascent_deg is not None:
        axes.plot(*_broken(scene.ascent_deg), color=RED, linewidth=3, label="Ascent")
    axes.plot(*scene.site_deg, "^", color=RED, markeredgecolor="black", markersize=9, label="Site")
    legend_below(axes)


def _broken(points_deg: Array) -> Array:
    """A line with gaps where it crosses the date line."""
    jumps = np.flatnonzero(np.abs(np.diff(points_deg[:, 0])) > 180) + 1
    return np.insert(points_deg, jumps, np.nan, axis=0).T
