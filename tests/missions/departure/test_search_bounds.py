"""The search for opportunities never passes off a bound of its own as the optimum.

PLANNER_TEST_SCALE multiplies the number of random orbits.
"""

import os
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import planner
from planner.crosscheck.departure.dense_grid import daily_least_c3
from planner.missions.departure.flight_bound import least_c3_km2_s2
from planner.missions.departure.request import OpportunitiesRequest
from planner.missions.departure.resolve import resolve_transfer
from planner.missions.departure.transfers import HeliocentricStates, prograde_transfers
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.timescales import DAY_S, YEAR_S

SCALE = int(os.environ.get("PLANNER_TEST_SCALE", "1"))
AU_KM = 149_597_870.7

# The ranges of perihelion (au), eccentricity and inclination (degrees).
FAMILIES = {
    "Atira": ((0.3, 0.55), (0.1, 0.28), (0, 30)),
    "near-Earth": ((0.6, 1.2), (0.05, 0.5), (0, 25)),
    "eccentric": ((0.2, 1.8), (0.5, 0.85), (0, 60)),
    "retrograde": ((0.4, 2.5), (0.9, 0.999), (100, 178)),
    "hyperbolic": ((0.3, 3.0), (1.01, 6.0), (0, 180)),
}


def comet(perihelion, q_au, e, argp_deg, node_deg, inclination_deg):
    """A line in the Minor Planet Center's form, with its epoch at the perihelion."""
    return (
        f"    CK30A010  {perihelion:%Y %m %d}.0000 {q_au:9.6f}  {e:8.6f}  {argp_deg:8.4f}  "
        f"{node_deg:8.4f}  {inclination_deg:8.4f}  {perihelion:%Y%m%d}  10.0  4.0  C/2030 A1 (Test)"
    )


def random_request(family, seed):
    rng = np.random.default_rng([list(FAMILIES).index(family), seed])
    q_au, e, inclination_deg = (rng.uniform(*bounds) for bounds in FAMILIES[family])
    start = datetime(2030, 1, 1, tzinfo=UTC) + timedelta(days=int(rng.integers(2000)))
    perihelion = start + timedelta(days=int(rng.integers(-100, 900)))
    orbit = comet(perihelion, q_au, e, *rng.uniform(0, 360, 2), inclination_deg)
    return {"elements": orbit, "start": start}


def least_of_a_wide_grid(asked):
    """Of each type, for every day of a year, and flights of 3 days to 8 years."""
    start_s = asked["start"].timestamp()
    problem = resolve_transfer(
        OpportunitiesRequest.parse(asked), planner.Context(), start_s
    ).problem
    flight_days = np.unique(np.geomspace(3, 2922, min(250 * SCALE, 2000)).astype(int))
    grid = daily_least_c3(problem, start_s - 1, start_s + YEAR_S, flight_days)
    return grid.c3_km2_s2.min(axis=1)


def least_c3(result):
    return np.nanmin(result["c3_km2_s2"])


def codes(result):
    return [message.code for message in result.messages]


@pytest.mark.parametrize("seed", range(SCALE))
@pytest.mark.parametrize("family", FAMILIES)
def test_opportunities_are_no_worse_than_a_wide_dense_grid(family, seed):
    asked = random_request(family, seed)
    found = planner.opportunities(**asked, years=1)
    grid_c3 = least_of_a_wide_grid(asked)
    assert least_c3(found) <= 1.002 * grid_c3.min() + 0.005
    for name, c3 in zip(("I", "II"), grid_c3, strict=True):
        if name in found["type"]:
            assert found["c3_km2_s2"][found["type"] == name].min() <= 1.002 * c3 + 0.005


def assert_the_three_jobs_agree(asked, site):
    """On the transfer that ``porkchop`` frames and ``depart`` flies, which is a listed one."""
    grid = planner.porkchop(**asked, site=site)
    launches = planner.departure_windows(**asked, site=site)
    last_s = max(grid.seconds("depart").max(), launches.seconds("time").max())
    years = (last_s - asked["start"].timestamp()) / YEAR_S + 0.01
    found = planner.opportunities(**asked, site=site, years=years)
    flown = launches[int(np.argmin(launches["c3_km2_s2"]))]
    listed = [
        row.c3_km2_s2
        for row in found
        if row.period_open <= flown.time <= row.period_close + timedelta(days=1)
    ]
    assert flown.c3_km2_s2 == pytest.approx(min(listed), rel=0.02, abs=0.05)
    assert grid["c3_km2_s2"][grid["feasible"]].min() <= 1.02 * min(listed) + 0.05
    return min(listed)


@pytest.mark.parametrize("seed", range(SCALE))
def test_opportunities_porkchop_and_depart_agree_from_any_site(seed):
    rng = np.random.default_rng(seed)
    site = str(rng.choice(planner.sites()["name"]))
    asked = random_request(list(FAMILIES)[(seed + 1) % len(FAMILIES)], seed)
    assert_the_three_jobs_agree(asked, site)


def test_no_long_flight_needs_less_than_its_bound():
    rng = np.random.default_rng(0)
    count = 20_000
    circular_km_s = np.sqrt(SUN_MU_KM3_S2 / AU_KM)
    position_km = np.tile([AU_KM, 0, 0], (count, 1))
    velocity_km_s = circular_km_s * rng.normal([0, 1, 0], 0.02, (count, 3))
    for aphelion_km in (0.45 * AU_KM, 1.3 * AU_KM, 5 * AU_KM):
        direction = rng.normal(0, [1, 1, 0.05], (count, 3))
        direction /= np.linalg.norm(direction, axis=1, keepdims=True)
        end_km = direction * aphelion_km * rng.uniform(0.8, 1, (count, 1))
        flight_s = YEAR_S * np.exp(rng.uniform(-1, 3, count))
        transfers = prograde_transfers(
            HeliocentricStates(np.zeros(count), position_km, velocity_km_s),
            HeliocentricStates(flight_s, end_km, np.zeros((count, 3))),
        )
        bound = least_c3_km2_s2(
            position_km, velocity_km_s, aphelion_km, flight_s, transfers.transfer_type
        )
        assert 0.9 < np.nanmax(bound / transfers.c3_km2_s2) <= 1
