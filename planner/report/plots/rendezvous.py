"""``planner inplane --plot``: the map, the times across the span, and a vehicle's steering cost."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from planner.launch.vehicles import Vehicle
from planner.missions.rendezvous.inplane import Rendezvous
from planner.missions.rendezvous.liftoff import steering_cost_m_s
from planner.missions.rendezvous.scene import scene_of
from planner.report.plots import style
from planner.report.plots.world import draw_map
from planner.results import instants
from planner.sky.timescales import DAY_S, minute_text

_PASSES = {"north": ("^", style.BLUE), "south": ("v", style.ORANGE), "closest": ("o", style.GREY)}


def rendezvous_figure(solved: Rendezvous) -> Figure:
    result, scene = solved.result, scene_of(solved)
    figure = style.new_figure(result, 8 if len(result) else 5.2)
    panels = [["map", "map"], ["times", "cost" if solved.vehicle else "times"]][
        : 1 + bool(len(result))
    ]
    axes = figure.subplot_mosaic(panels, height_ratios=[2, 1][: len(panels)])  # type: ignore[arg-type]
    draw_map(axes["map"], scene)
    if len(result):
        _draw_times(axes["times"], solved)
    if len(result) and solved.vehicle:
        row = int(np.argmin(np.abs(solved.result.seconds("liftoff") - scene.utc_s)))
        _draw_cost(axes["cost"], solved, solved.vehicle, row)
    return figure


def _draw_times(axes: Axes, solved: Rendezvous) -> None:
    result, name = solved.result, "liftoff" if solved.request.lifts_off else "time"
    for direction, (marker, colour) in _PASSES.items():
        if len(times := result.seconds(name)[result["direction"] == direction]):
            size = 6 if len(result) < 80 else 2.5
            axes.plot(
                instants(times),
                times % DAY_S / 3600,
                marker,
                color=colour,
                markersize=size,
                label=direction,
                clip_on=False,
            )
    style.mark_verdicts(axes, result, result[name], result.seconds(name) % DAY_S / 3600)
    axes.set(
        title="Liftoff times (UTC)" if name == "liftoff" else "In-plane times (UTC)", ylim=(0, 24)
    )
    axes.set_xlim(*instants(solved.request.span_s))
    style.date_axis(axes.xaxis)
    style.hour_axis(axes.yaxis)
    style.legend_below(axes)


def _draw_cost(axes: Axes, solved: Rendezvous, vehicle: Vehicle, row: int) -> None:
    in_plane_s, liftoff_s, *edges_s = (
        solved.result.seconds(k)[row] for k in ("time", "liftoff", "open", "close")
    )
    best_s = liftoff_s + (vehicle.window_s or 0) / 2
    edges_min = (np.array(edges_s) - best_s) / 60
    minutes = np.linspace(-1, 1, 401) * np.fmax(
        1.8 * np.nan_to_num(np.abs(edges_min).max(), nan=30), 1
    )
    event = np.full(len(minutes), solved.found.event[row])
    cost = steering_cost_m_s(solved.found.events, vehicle, event, in_plane_s + 60 * minutes)
    axes.plot(minutes, cost, color=style.BLUE)
    if vehicle.window_s is None:
        axes.axhline(vehicle.steering_m_s, color=style.RED, linestyle="--", label="budget")
    if np.isfinite(edges_min).all():
        axes.axvspan(*edges_min, color=style.GREEN, alpha=0.15, label="window")
    axes.set(
        title=f"Steering Δv (m/s), {minute_text(liftoff_s)}",
        xlabel="Minutes from the best time",
        ylim=(0, None),
    )
    axes.legend(loc="upper center")
