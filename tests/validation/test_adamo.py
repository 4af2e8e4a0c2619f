"""Adamo's figures 2 to 4 and epilogue, and times recomputed independently from the same inputs."""

import numpy as np
import pytest

import planner
from planner.crosscheck.rendezvous.triangle import node_difference_rad
from planner.missions.rendezvous.plane import adamo
from planner.numerics.arrays import floats
from planner.numerics.vectors import unit
from tests.support import job, seconds

SITE, SPIN_RAD_S = floats([0.143545773, -0.867465565, 0.476338225]), 6.30038736 / 86400
ANGLES = "site_latitude inclination site_argument target_argument phase node_to_site node_longitude longitude_shift"
FIGURES = {
    2: {
        "times": ("12:00:00", "23:16:39"),
        "state": ([-3653.011, -5651.515, 965.951], [3.565813, -3.326218, -5.905582]),
        "vectors": (
            [0.702734831, -0.348189314, 0.620425627],
            [0.443968794, 0.896042248, 0],
            [-0.555927574, 0.275449617, 0.784265287],
        ),
        "angles": (44.303, 51.653, 37.399, 169.562, 132.162, 25.377, 63.643, -169.624),
    },
    3: {
        "times": ("23:16:39", "23:07:31"),
        "state": ([-4119.455, 973.774, -5323.008], [-2.151386, -7.332943, 0.329427]),
        "vectors": (
            [-0.744170102, 0.246225311, 0.620954069],
            [-0.314124218, -0.949381891, 0],
            [0.589522548, -0.195056711, 0.783846952],
        ),
        "angles": (-1.411, 51.614, 37.423, -86.885, 235.692, 25.415, -108.308, 2.289),
    },
    4: {
        "times": ("23:07:31", "23:07:42"),
        "state": ([-2437.218, 4470.195, -4511.463], [-4.213505, -5.525699, -3.197003]),
        "vectors": (
            [-0.753746411, 0.215577203, 0.620800142],
            [-0.274981842, -0.96144942, 0],
            [0.596867937, -0.170708767, 0.783968866],
        ),
        "angles": (0.029, 51.625, 37.416, -122.227, 200.357, 25.404, -105.961, -0.047),
    },
}


@pytest.mark.parametrize("figure", FIGURES)
def test_every_cell_of_a_figure(figure):
    cells = FIGURES[figure]
    position, velocity = map(floats, cells["state"])
    normal = unit(np.cross(position, velocity))
    step = adamo.step(SITE, position, normal, adamo.NORTH, SPIN_RAD_S)
    before, after = (seconds(f"2025-03-14T{time}") for time in cells["times"])
    assert floats([normal, step.node, step.antinode]) == pytest.approx(
        floats(cells["vectors"]), abs=1e-7
    )
    assert np.degrees([getattr(step, f"{name}_rad") for name in ANGLES.split()]) == pytest.approx(
        cells["angles"], abs=1e-3
    )
    assert before + step.correction_s == pytest.approx(after, abs=1)


def test_crew_10():
    (time_s,) = planner.in_plane_times(
        "ISS", site="ksc-39a", start="2025-03-14T12:00", days=0.5
    ).seconds("time")
    assert time_s == pytest.approx(seconds("2025-03-14T23:07:42"), abs=1)


def test_hubble_grazes_pad_39b():
    result = planner.in_plane_times("HST", site="ksc-39b", start="2025-09-16", days=1)
    assert list(result["direction"]) == ["north", "south"]
    assert result.seconds("time") == pytest.approx(
        [seconds("2025-09-16T21:02:08"), seconds("2025-09-16T21:16:11")], abs=5
    )


def test_the_epilogues_steering_plane():
    plain, biased = (
        job("steer", site="ksc-39a", inclination=51.625, direction="north", bias_deg=b)[0]
        for b in (0, 1.5)
    )
    assert plain.node_longitude_deg == pytest.approx(-106.008, abs=1e-3)
    assert plain.normal == pytest.approx([-0.753565, 0.216195, 0.620806], abs=1e-5)
    assert biased.node_longitude_deg - plain.node_longitude_deg == pytest.approx(1.5)


def test_the_forums_triangle():
    assert np.degrees(node_difference_rad(*np.radians([28.63, 51.52]))) == pytest.approx(
        64.284, abs=1e-3
    )
    geodetic_deg = np.degrees(np.arctan(np.tan(np.radians(28.63)) / (1 - 1 / 298.257223563) ** 2))
    assert job("steer", site=(geodetic_deg, 0), inclination=51.52)[0].azimuth_deg == pytest.approx(
        45.147, abs=1e-3
    )


def test_nasas_ephemeris(shared):
    result = planner.in_plane_times(
        shared / "nasa-iss-2025-02-26.oem.xml", site="28.6083,-80.6041", start="2025-03-12", days=1
    )
    expected = [
        seconds(f"2025-03-12T{time}") for time in ("00:17:35.3", "08:46:03.0", "23:54:26.7")
    ]
    assert result.seconds("time") == pytest.approx(expected, abs=0.5)
