from itertools import count

import numpy as np
import pytest
from sgp4 import omm as sgp4_omm
from sgp4.api import Satrec
from sgp4.ext import rv2coe

import planner
from planner.formats.orbits import read_orbits
from planner.formats.tle import read_tle
from planner.sky.timescales import julian_date
from planner.targets.element_arc import ElementArc
from planner.targets.messages import BeyondElementsError
from tests.support import job, seconds
from tests.support.orbits import ISS_DAY, ISS_LINES, ISS_OMM, ISS_TLE, as_json, omm, tle


def test_states_and_the_mean_plane_are_the_sgp4_librarys():
    utc_s, record = np.array([seconds("2025-06-01T01:02:03")]), Satrec.twoline2rv(*ISS_LINES)
    arc = ElementArc(list(read_tle(ISS_TLE).sets), utc_s[0], utc_s[0] + 1)
    position = record.sgp4_array(*julian_date(utc_s))[1]
    assert arc.state(utc_s, utc_s)[0] == pytest.approx(position, abs=1e-4)
    x, y, z = arc.mean_normal(utc_s, utc_s)[0]
    assert (np.arctan2(x, -y) % (2 * np.pi), np.arccos(z)) == pytest.approx(
        (record.Om % (2 * np.pi), record.im), abs=1e-9
    )


def test_each_event_uses_the_set_nearest_in_epoch():
    later = omm(epoch="2025-03-24T20:00:00", ra_of_asc_node=5)
    result = planner.in_plane_times(elements=as_json(later, ISS_OMM), **ISS_DAY | {"days": 12})
    ages = (
        result.seconds("time")[:, np.newaxis] - [seconds(f["EPOCH"]) for f in (ISS_OMM, later)]
    ) / 86400
    assert np.abs(result["element_age_days"]) == pytest.approx(np.abs(ages).min(axis=1), abs=1e-6)


@pytest.mark.parametrize("slip_deg", [-0.5, 0.5])
def test_a_handover_at_a_crossing_neither_loses_nor_repeats_it(slip_deg):
    """Two sets two minutes apart in plane, with the crossing between their answers."""
    epochs = (
        seconds("2025-03-14T23:07:42") + 120 * slip_deg + hours * 3600 for hours in (-2.572, 2.572)
    )
    first, second = (str(np.datetime64(int(t), "s")) for t in epochs)
    text = as_json(omm(epoch=first), omm(epoch=second, ra_of_asc_node=54.244 - 1.063 + slip_deg))
    assert list(planner.in_plane_times(elements=text, **ISS_DAY)["direction"]) == ["north", "south"]


def test_old_elements_warn_and_very_old_ones_are_refused(cli):
    assert planner.in_plane_times(elements=ISS_TLE, **ISS_DAY | {"days": 7}).warnings == []
    assert (
        "9 days from their epoch"
        in planner.in_plane_times(elements=ISS_TLE, **ISS_DAY | {"days": 10}).warnings[0]
    )
    cli("inplane ISS --site ksc-39a --start 2029-01-01").assert_refused(
        "400", "give a file", status=3
    )
    cli("inplane ISS --site ksc-39a --start 2020-01-01").assert_refused("400", status=3)


@pytest.mark.parametrize("start", ["2025-03-14", "2025-04-14", "2025-09-01", "2026-03-14"])
def test_a_decayed_object_is_refused_however_sgp4_behaves_later(start):
    falling = as_json(omm(mean_motion=16.2, bstar=0.002))
    with pytest.raises(planner.DataUnavailableError, match="has decayed by 2025-03-21"):
        planner.in_plane_times(elements=falling, site="ksc-39a", start=start, days=10)
    assert len(
        planner.in_plane_times(
            elements=falling, **ISS_DAY | {"start": "2025-03-14T20:00", "days": 0.5}
        )
    )


def test_a_later_set_disproves_a_forecast_of_decay():
    history = as_json(omm(mean_motion=16.2, bstar=0.002), omm(epoch="2025-04-10T00:00:00"))
    assert len(planner.in_plane_times(elements=history, **ISS_DAY | {"days": 30})) >= 60


def test_a_plane_with_an_altitude_drifts_like_a_satellite():
    plane = planner.in_plane_times(
        plane="51.6358,54.244",
        frame="date",
        altitude_km=418,
        epoch=ISS_OMM["EPOCH"],
        **ISS_DAY | {"days": 5},
    )
    real = planner.in_plane_times(elements=tle(), plane_model="mean", **ISS_DAY | {"days": 5})
    assert plane.seconds("time") == pytest.approx(real.seconds("time"), abs=8)
    assert plane[0].phase_deg is None and plane[0].element_age_days is None


def test_a_fixed_plane_comes_round_each_sidereal_day_and_j2000_is_90_s_from_the_date():
    j2000, of_date = (
        planner.in_plane_times(plane=(90, 0), frame=f, site="0,0", direction="north").seconds(
            "time"
        )
        for f in ("j2000", "date")
    )
    assert np.diff(j2000) == pytest.approx(86164.099, abs=0.02)
    assert j2000 - of_date == pytest.approx(83, abs=2)


def test_a_sun_synchronous_node_keeps_its_local_time():
    result = planner.in_plane_times(
        ltan="10:30", altitude_km=700, site="0,15", days=300, direction="north"
    )
    assert result.seconds("time") % 86400 == pytest.approx(9.5 * 3600, abs=1)
    assert result["inclination_deg"] == pytest.approx(98.19, abs=0.01)


def test_a_plane_on_mars_comes_round_each_martian_day():
    result = job("inplane", plane="45,10", body="mars", site="18.4,77.5", direction="north")
    assert np.diff(result.seconds("time")) == pytest.approx(88642.66, abs=0.02)


def arc_of(fields, days):
    (elements,) = read_orbits(as_json(fields), "test").sets
    return ElementArc([elements], elements.epoch_s, elements.epoch_s + days * 86400)


def test_the_span_that_is_served_ends_where_a_scan_of_sgp4_finds_the_decay():
    falling = omm(mean_motion=16.2, bstar=0.002)
    with pytest.raises(BeyondElementsError) as refusal:
        arc_of(falling, days=30)
    first_s, last_s = refusal.value.served_s
    record = Satrec()
    sgp4_omm.initialize(record, falling)

    def is_in_orbit(minutes):
        error, position, velocity = record.sgp4_tsince(minutes)
        if error:
            return False
        latus_km, _, eccentricity, *_ = rv2coe(position, velocity, record.mu)
        return latus_km / (1 + eccentricity) > 6378.137 + 60

    end_min = next(minutes for minutes in count(0, 5) if not is_in_orbit(minutes))
    assert (last_s - first_s) / 60 == pytest.approx(end_min, abs=90)  # one orbit
    assert refusal.value.code == "no_elements"


def test_elements_serve_400_days_and_offer_a_span_that_runs():
    steady = omm(bstar=0)
    assert arc_of(steady, days=399.9).drag_rev_day2(np.zeros(1)) == pytest.approx(0.0001684)
    with pytest.raises(BeyondElementsError) as refusal:
        arc_of(steady, days=400.1)
    assert float(refusal.value.retry["days"]) == pytest.approx(400, abs=0.02)
    assert len(planner.in_plane_times(elements=as_json(steady), site="0,0", **refusal.value.retry))


def test_a_deep_space_orbits_mean_plane_has_no_term_of_half_a_revolution():
    arc = arc_of(omm(mean_motion=6.0, bstar=0), days=1)
    elapsed_s = np.linspace(0, 86400 / 6, 60)
    utc_s = arc.sets[0].epoch_s + elapsed_s
    momentum = np.cross(*arc.state(utc_s, utc_s))
    osculating = momentum / np.linalg.norm(momentum, axis=1, keepdims=True)
    mean = arc.mean_normal(utc_s, utc_s)

    def swing(normal):
        trend = np.vander(elapsed_s, 3) @ np.polyfit(elapsed_s, normal, 2)
        return np.abs(normal - trend).max()

    assert swing(mean) < swing(osculating) / 50
    assert mean.mean(axis=0) == pytest.approx(osculating.mean(axis=0), abs=1e-5)
