import ccsds_ndm
import numpy as np
import pytest

import planner
from planner.formats.orbits import read_orbits
from planner.missions.lunar.integrated import differential_corrector
from planner.numerics.vectors import direction
from planner.sky import iau
from planner.sky.ephemeris import load_ephemeris
from tests.support import assert_agrees, job
from tests.support.lunar import reflown

LIFTOFF = {"site": "ksc-39a", "liftoff": "1967-06-13T05:00"}


@pytest.mark.parametrize(
    ("inclination", "approach", "altitude"), [(160, "north", 100), (90, "south", 2000)]
)
def test_the_injection_flies_to_the_perilune_asked_for(inclination, approach, altitude):
    # In 2000 the pole of date is the ICRF's, which the second integration takes for its J2.
    conic, row = job(
        "lunar trajectory",
        site="ksc-39a",
        start="2000-01-10",
        inclination=inclination,
        approach=approach,
        perilune_km=altitude,
    )
    arrival_s = row.perilune_time.timestamp()
    end = reflown(row.position_km, row.velocity_km_s, row.injection_time.timestamp(), arrival_s)
    position, velocity = end.reshape(2, 3) - load_ephemeris().state("moon", "earth", arrival_s)
    normal, pole = np.cross(position, velocity), direction(*iau.moon_angles_rad(arrival_s)[:2])
    assert np.linalg.norm(position) - 1737.4 == pytest.approx(altitude, abs=0.5)
    assert position @ velocity / np.linalg.norm(position) == pytest.approx(0, abs=1e-3)
    assert np.degrees(np.arccos(normal @ pole / np.linalg.norm(normal))) == pytest.approx(
        inclination, abs=0.02
    )
    assert (position @ pole > 0) == (approach == "north")
    assert row.capture_delta_v_m_s == pytest.approx(
        1e3 * (np.linalg.norm(velocity) - np.sqrt(4902.8 / (1737.4 + altitude))), abs=0.5
    )
    assert row.capture_delta_v_m_s == pytest.approx(conic.capture_delta_v_m_s, rel=0.06)


def test_the_oem_is_valid_and_runs_from_injection_to_perilune(tmp_path):
    _, row = job("lunar trajectory", **LIFTOFF, vehicle="saturn-v", oem=tmp_path / "path.oem")
    (segment,) = read_orbits((tmp_path / "path.oem").read_text(), "").segments
    assert isinstance(ccsds_ndm.from_file(str(tmp_path / "path.oem")), ccsds_ndm.Oem)
    assert segment.position_km[0] == pytest.approx(row.position_km, abs=0.01)
    assert segment.stop_s == pytest.approx(row.perilune_time.timestamp(), abs=0.01)


def test_an_inclination_below_the_minimum_gets_the_range():
    with pytest.raises(planner.InputError, match=r"allows 1\d\.\d\d\.\.16\d"):
        job("lunar trajectory", **LIFTOFF, inclination=179)


def test_a_correction_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(differential_corrector, "_MOST_STEPS", 1)
    with pytest.raises(planner.InputError) as raised:
        job("lunar trajectory", **LIFTOFF)
    assert raised.value.code == "not_converged"


@pytest.mark.parametrize("hours", [40, 100])
def test_the_whole_comparison(hours):
    comparison = job("compare lunar", site="mahia-1a", days=2, flight_hours=hours)
    assert_agrees(comparison)
    assert {row.quantity.split()[0] for row in comparison} == {
        "windows",
        "days",
        "open",
        "close",
        "mean",
        "V∞",
        "min",
    }
