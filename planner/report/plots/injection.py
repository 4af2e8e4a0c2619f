"""``planner inject --plot``: the orbits within reach, and the one asked for."""

import numpy as np
from matplotlib.figure import Figure

from planner.missions.injection.inject import Injection
from planner.missions.injection.reach import reachable
from planner.report.plots import style


def reach_figure(solved: Injection) -> Figure:
    result, (inclination_deg, least, most) = solved.result, reachable(solved.burn)
    figure = style.new_figure(result, 5)
    axes, row = figure.subplots(), result[0]
    if np.isfinite(most).any():
        axes.fill_between(
            inclination_deg,
            least,
            most,
            color=style.BLUE,
            alpha=0.25,
            label="within reach, injecting at perigee",
        )
    else:
        axes.set_title("No orbit can be entered at its perigee")
    axes.plot(
        row.inclination_deg,
        row.eccentricity,
        "o",
        color=style.GREEN,
        markersize=12,
        label="reached",
        clip_on=False,
    )
    axes.plot(
        result.inputs["inclination_deg"],
        result.inputs["eccentricity"],
        "x",
        color=style.RED,
        markersize=12,
        markeredgewidth=2,
        label="asked for",
        clip_on=False,
    )
    axes.set(xlabel="Inclination (°)", ylabel="Eccentricity", ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=3)
    return figure
