"""``planner inject --plot``: the orbits within reach, and the one asked for."""

import numpy as np
from matplotlib.figure import Figure

from planner.missions.injection.envelope import reachable_orbits
from planner.missions.injection.inject import SolvedInjection
from planner.report.plots import style


def envelope_figure(solved: SolvedInjection) -> Figure:
    result = solved.result
    figure = style.new_figure(result, 5)
    axes = figure.subplots()

    envelope = reachable_orbits(solved.burn)
    if np.isfinite(envelope.greatest_eccentricity).any():
        axes.fill_between(
            envelope.inclination_deg,
            envelope.least_eccentricity,
            envelope.greatest_eccentricity,
            color=style.BLUE,
            alpha=0.25,
            label="within reach, injecting at perigee",
        )
    else:
        axes.set_title("No orbit can be entered at its perigee")

    reached = result[0]
    axes.plot(
        reached.inclination_deg,
        reached.eccentricity,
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
