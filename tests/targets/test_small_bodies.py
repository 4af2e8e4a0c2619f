"""Asteroids and comets: their files, their look-up and their paths."""

import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import planner
from planner.formats.text import read_text
from planner.missions.departure.resolve import find_body
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import utc_from_scale
from planner.targets.heliocentric import SmallBodyOrbit
from planner.targets.small_body_names import find_small_body
from tests.support.small_bodies import read_small_body, reply

# The Minor Planet Center's orbits of Ceres for 2020-05-31, and of comet Hale-Bopp.
CERES = (
    "00001    3.4   0.15 K205V 162.68631   73.73161   80.28698   10.58862  0.0775571  0.21406009"
    "   2.7676569  0 MPO492748  6751 115 1801-2019 0.60 M-v 30h Williams   0000      (1) Ceres   "
    "           20190915"
)
HALE_BOPP = (
    "    CJ95O010  1997 03 29.0284  0.925995  0.994895  130.7313  281.8097   89.7335  20261017  "
    "-2.0  4.0  C/1995 O1 (Hale-Bopp)                                    MPC194091"
)


def orbit_of(text):
    return SmallBodyOrbit(read_small_body(text, "a")[0], load_ephemeris())


def bundled(name):
    return SmallBodyOrbit(find_small_body(name, planner.Context(), "body", ())[0], load_ephemeris())


def test_ceres_after_22_years(shared):
    folder = shared / "small-bodies"
    then, later = (
        read_text(folder / f"horizons_ceres_vectors_{k}.txt") for k in ("single", "range")
    )
    truth = read_small_body(later, "a")[-1]
    utc_s = utc_from_scale(np.array([truth.epoch_tt_s]), "TT")
    by_elements = orbit_of(read_text(folder / "horizons_ceres_elements_range.txt"))
    misses_km = [
        np.linalg.norm(orbit.state(utc_s)[0] - truth.state[:3])
        for orbit in (orbit_of(then), by_elements, bundled("ceres"))
    ]
    print("Ceres:", np.round(misses_km, 2))
    assert misses_km[0] < 500 and max(misses_km[1:]) < 0.1


def test_apophis_passes_the_earth_as_jpl_has_it():
    """JPL's solution 199: JD 2462240.407032 TDB, at 37,724 km."""
    utc_s = utc_from_scale((2462240.407032 - 2440587.5) * 86400 + np.arange(-600, 600.0), "TDB")
    earth = load_ephemeris().position_km("earth", "sun", utc_s)
    apart_km = np.linalg.norm(bundled("Apophis").state(utc_s)[0] - earth, axis=1)
    print("Apophis:", apart_km.argmin() - 600, "s,", apart_km.min() - 37_724, "km")
    assert abs(apart_km.argmin() - 600) < 120 and abs(apart_km.min() - 37_724) < 1000
    before, after = (
        planner.porkchop("99942", depart="2027-05", arrive=month, step_days=9).warnings
        for month in ("2028-05", "2029-05")
    )
    assert ["2029-04-13, which" in " ".join(text) for text in (before, after)] == [False, True]


@pytest.mark.parametrize("name", ["67p", "apophis", "phaethon"])
def test_real_replies_serve_as_files(shared, name):
    """At the perihelion next to its epoch, each is as far from the Sun as its reply says."""
    path = shared / "small-bodies" / f"sbdb_{name}.json"
    stated = {e["name"]: e["value"] for e in json.loads(path.read_bytes())["orbit"]["elements"]}
    perihelion_s = (float(stated["tp"]) - 2440587.5) * 86400
    body = find_body(str(path), None, load_ephemeris(), planner.Context(), 0, field="body")
    distance_au = np.linalg.norm(body.state(np.array([perihelion_s]))[0]) / 149_597_870.7
    assert distance_au == pytest.approx(float(stated["q"]), rel=2e-3)


def test_the_minor_planet_centers_lines():
    then_s = np.array([1.7e9])
    apart_km = orbit_of(CERES).state(then_s)[0] - bundled("1").state(then_s)[0]
    assert np.linalg.norm(apart_km) < 1000
    names = [read_small_body(f"Title\n{line}\n", "a")[0].name for line in (CERES, HALE_BOPP)]
    assert names == ["(1) Ceres", "C/1995 O1 (Hale-Bopp)"]
    perihelion_s = np.array([859_901_000.0])  # 1997-04-01, by the orbit of its own time
    assert np.linalg.norm(orbit_of(HALE_BOPP).state(perihelion_s)[0]) / 1.496e8 == pytest.approx(
        0.914, abs=0.002
    )
    with pytest.raises(planner.InputError, match="several bodies"):
        read_small_body(f"{CERES}\n{HALE_BOPP}", "a")


def test_an_open_orbit_is_a_destination(cli, tmp_path):
    (tmp_path / "a.json").write_text(reply("9I/Visitor", e=3.35, q=2.006))
    check = planner.compare("opportunities", tmp_path / "a.json", start="2025", years=1)
    assert check.summary["agrees"] and len(check)
    assert (
        "To 9I/Visitor"
        in cli("depart --site cape-41 --start 2025 --arrival 2026-02-01", tmp_path / "a.json").out
    )


@given(
    st.sampled_from([CERES, HALE_BOPP, reply()]),
    st.integers(0, 600),
    st.sampled_from([*'x9 -\n"{', ""]),
)
def test_a_damaged_orbit_is_read_or_refused(text, at, junk):
    at %= len(text)
    for damaged in (text[:at], text[:at] + junk + text[at + 1 :]):
        with suppress(planner.InputError):
            assert np.isfinite(read_small_body(damaged, "a")[0].state).all()


def test_a_name_is_looked_up_once_and_then_serves_offline(cli, service):
    service.reply(reply())
    assert "Earth to 433 Eros" in cli("opportunities Eros --years 1").out
    for name in ("eros", "433", "A898pa --offline"):
        assert "433 Eros" in cli(f"porkchop {name} --depart 2026-01-01 --arrive 2026-09-01").out
    assert service.asked == ["/sbdb.api?sstr=eros&full-prec=true"]


@pytest.mark.parametrize(
    ("body", "status", "words", "exit_status"),
    [
        ({"list": [{"pdes": "9P", "name": "9P/Tempel 1"}] * 2}, 300, "9P/Tempel 1 [9P]", 2),
        ({"message": "specified object was not found"}, 200, "Ceres, Apophis", 2),
        ({"message": "down"}, 503, "status 503", 3),
        ([1], 200, "no orbit", 3),
    ],
)
def test_a_name_that_gives_no_orbit(cli, service, body, status, words, exit_status):
    service.reply(json.dumps(body), status)
    for _ in range(2):
        cli("opportunities tempel").assert_refused(words, status=exit_status)
    assert len(service.asked) == 1
    assert "1 Ceres" in cli("porkchop ceres --depart 2022-01-01 --arrive 2023-03-01").out


def test_a_mistyped_planet(cli):
    cli("porkchop marz").assert_refused("Did you mean mars")


def test_a_departure_whose_azimuth_has_a_day_without_a_launch():
    result = planner.departure_windows(
        "apophis", site="cape-41", start="2029-03-07", arrival="2029-04-14"
    )
    assert len(result) == 2 and result["azimuth_allowed"].all()
