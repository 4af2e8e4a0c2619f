"""Files of small bodies: values given twice, extreme orbits, several bodies, and planets."""

import json
import math
from datetime import UTC, datetime

import numpy as np
import pytest
from scipy.optimize import brentq

import planner
from planner.formats.osculating import from_elements
from planner.missions.departure.resolve import find_body
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import utc_from_scale
from tests.support.small_bodies import read_small_body, reply

AU_KM, DAY_S, K_DEG_DAY = 149_597_870.7, 86400, 0.9856076686
EPOCH_JD = 2461400.5
EPOCH_S = float(utc_from_scale((EPOCH_JD - 2440587.5) * DAY_S, "TT"))


def elements(e=0.25, q=1.5, days_since=200.0):
    a = q / (1 - e)
    n = K_DEG_DAY / abs(a) ** 1.5
    values = {"e": e, "q": q, "i": 12.345, "om": 80.25, "w": 151.5, "tp": EPOCH_JD - days_since}
    values |= {"a": a, "n": n, "ma": n * days_since}
    return values | ({"ad": a * (1 + e), "per": 360 / n} if e < 1 else {"ad": None, "per": None})


def reply_of(values):
    whole = json.loads(reply())
    whole["orbit"]["epoch"] = str(EPOCH_JD)
    whole["orbit"]["elements"] = [
        {"name": key, "value": value and f"{value:.12f}"} for key, value in values.items()
    ]
    return json.dumps(whole)


def calendar(jd):
    return f"A.D. {datetime.fromtimestamp((jd - 2440587.5) * DAY_S, UTC):%Y-%b-%d %H:%M:%S}.0000"


def table(name, lines, kind="cartesian states", units="KM-S", centre="Sun (10)", more=""):
    frame = "ICRF" if "cartesian" in kind else "Ecliptic of J2000.0"
    return (
        f"Target body name: {name}\nCenter body name: {centre}\nOutput units : {units}\n"
        f"Output type : GEOMETRIC {kind}\nReference frame : {frame}\n{more}\n$$SOE\n"
        + "\n".join(lines)
        + "\n$$EOE\n"
    )


def elements_table(values, units="AU-D", csv=False, name="9999 Rock"):
    length = 1 if units == "AU-D" else AU_KM
    time = DAY_S if units == "KM-S" else 1
    cells = {"EC": values["e"], "QR": values["q"] * length, "IN": values["i"]}
    cells |= {"OM": values["om"], "W": values["w"], "Tp": values["tp"]}
    cells |= {"N": values["n"] / time, "MA": values["ma"], "A": values["a"] * length}
    cells |= {"AD": values["ad"] * length, "PR": values["per"] * time}
    if csv:
        row = f"{EPOCH_JD}, {calendar(EPOCH_JD)}, " + ", ".join(f"{v:.15E}" for v in cells.values())
        headings = "JDTDB, Calendar Date (TDB), " + ", ".join(cells)
        return table(name, [row], "osculating elements", units, more=headings)
    pairs = [f"{label:2}= {value:.15E}" for label, value in cells.items()]
    lines = [" ".join(pairs[at : at + 3]) for at in range(0, len(pairs), 3)]
    date = f"{EPOCH_JD} = {calendar(EPOCH_JD)} TDB"
    return table(name, [date, *lines], "osculating elements", units)


def vectors_table(name, states, **header):
    """A state every ten days."""
    lines = []
    for index, state in enumerate(states):
        jd = EPOCH_JD + 10 * index
        lines += [f"{jd} = {calendar(jd)} TDB", *(" ".join(map(str, v)) for v in state)]
    return table(name, lines, **header)


def body_in(text, wanted=None):
    context = planner.Context()
    return find_body(None, text, load_ephemeris(), context, EPOCH_S, field="body", wanted=wanted)


def state_of(values):
    return from_elements("", values | {"epoch": EPOCH_JD}).state


def comet_line(packed, name, q=1.2):
    orbit = f"2027 03 14.5000  {q:.6f}  0.600000  200.0000   70.0000   15.0000  20261226"
    return f"{packed:12}  {orbit}  10.0  4.0  {name:56} MPC000001"


@pytest.mark.parametrize("csv", [False, True])
@pytest.mark.parametrize(
    ("units", "tp"),
    [
        ("AU-D", EPOCH_JD - 200),
        ("AU-D", -200),
        ("KM-D", -200),
        ("KM-S", EPOCH_JD - 200),
        ("KM-S", -200),
        ("KM-S", -200 * DAY_S),
    ],
)
def test_a_time_of_perihelion_may_count_from_the_epoch(units, tp, csv):
    (body,) = read_small_body(elements_table(elements() | {"tp": tp}, units, csv), "a")
    assert body.state == pytest.approx(state_of(elements()), rel=1e-9)


@pytest.mark.parametrize("write", [reply_of, elements_table])
@pytest.mark.parametrize("key", ["e", "q", "tp", "a", "ad", "n", "per", "ma"])
def test_elements_that_contradict_each_other_are_refused(write, key):
    values = elements()
    values[key] += 1 if key == "tp" else values[key] / 1000
    with pytest.raises(planner.InputError, match="does not fit"):
        read_small_body(write(values), "a")


@pytest.mark.parametrize("e", [0.001, 0.9, 0.9999994, 1.0000006, 6.1])
@pytest.mark.parametrize("days_since", [-300.123, 4000.456])
def test_elements_that_agree_to_their_digits_are_read(e, days_since):
    values = elements(e + 1.234e-8, 1.23456789, days_since)
    whole = json.loads(reply_of(values))
    for item in whole["orbit"]["elements"]:
        item["value"] = item["value"] and f"{values[item['name']]:.9g}"
    (body,) = read_small_body(json.dumps(whole), "a")
    assert body.state[:3] == pytest.approx(state_of(values)[:3], abs=50_000)


def test_a_julian_date_must_be_the_calendar_date():
    vectors = vectors_table("Rock", [np.reshape(state_of(elements()), (2, 3))])
    for text in (vectors, elements_table(elements()), elements_table(elements(), csv=True)):
        with pytest.raises(planner.InputError, match=r"Julian date 2461401\.0 is not 2026-Dec-26"):
            read_small_body(text.replace(str(EPOCH_JD), "2461401.0"), "a")


def test_a_state_is_held_against_the_next_and_against_the_headers_elements():
    values = elements()
    states = np.array([state_of(elements(days_since=days)) for days in (200, 210)]).reshape(2, 2, 3)
    header = (
        "Initial IAU76/J2000 heliocentric ecliptic osculating elements (au, days, deg.):\n"
        f"EPOCH= {EPOCH_JD - 30} ! a date\nEC= .25 QR= 1.5 TP= {values['tp']}\n"
        "OM= 80.25 W= 151.5 IN= 12.345"
    )
    sound = vectors_table("Rock", states, more=header)
    assert body_in(sound).lookup_messages == ()
    wrong_frame = sound.replace(": ICRF", ": Ecliptic of J2000.0")
    states[0, 1, 0] += 0.1
    for text in (wrong_frame, vectors_table("Rock", states)):
        assert [message.code for message in body_in(text).lookup_messages] == ["doubtful_data"]


@pytest.mark.parametrize("mean_anomaly_deg", [0.05, 359.95])
def test_a_far_minor_planet_whose_daily_motion_has_few_digits(mean_anomaly_deg):
    a, e = 1400.123456, 0.99
    line = (
        f"K20A01B  7.0   0.15 K26CQ {mean_anomaly_deg:9.5f}  100.00000  200.00000   50.00000  "
        f"{e:.7f} {K_DEG_DAY / a**1.5:11.8f} {a:.6f}"
    )
    (body,) = read_small_body(line, "a")
    anomaly = brentq(lambda x: x - e * math.sin(x) - math.radians(mean_anomaly_deg), 0, 7)
    assert np.linalg.norm(body.state[:3]) / AU_KM == pytest.approx(a * (1 - e * math.cos(anomaly)))
    with pytest.raises(planner.InputError, match="daily motion"):
        read_small_body(line.replace("0.00001881", "0.00001891"), "a")


def test_a_sungrazers_parabola_is_read_and_followed_round_the_sun():
    """By Barker's equation, 88.3 days before its perihelion and as long after."""
    body = body_in(reply("C/2026 A9 (Grazer)", e=1.0, q=0.0055))
    days = 2461088.8 - 2461000.5
    barker = math.radians(K_DEG_DAY) * days / math.sqrt(2 * 0.0055**3)
    tangent = brentq(lambda x: x + x**3 / 3 - barker, 0, 100)
    position_km, _ = body.state(body.orbit.epoch_s + np.array([0, 2 * days * DAY_S]))
    distance_au = np.linalg.norm(position_km, axis=1) / AU_KM
    assert distance_au == pytest.approx(0.0055 * (1 + tangent**2), rel=1e-3)


def test_a_reply_at_display_precision_is_refused():
    whole = json.loads(reply())
    for item in whole["orbit"]["elements"][:5]:
        item["value"] = f"{float(item['value']):.3g}"
    with pytest.raises(planner.InputError, match="rounded"):
        read_small_body(json.dumps(whole), "a")


COMETS = "\n".join(
    [
        "    C.10K010  **** 05 25       0.58      1.00       88        30       163    C/-239 K1",
        comet_line("0900P      b", "900P-B/Tardy", q=1.3),
        comet_line("0900P", "900P/Tardy"),
        comet_line("    CK27A010", "C/2027 A1 (Tardy)", q=1.4),
        comet_line("0901P", "901P/Prompt", q=1.5),
    ]
)
REPLIES = [
    reply("900P/Tardy 2-B", q=1.31234),
    reply("900P/Tardy 2"),
    '{"message": "not found"}',
    reply(),
]


@pytest.mark.parametrize(
    ("text", "wanted", "name"),
    [
        (COMETS, "900p", "900P/Tardy"),
        (COMETS, "900P/Tardy 2-B", "900P-B/Tardy"),
        (COMETS, "2027 A1", "C/2027 A1 (Tardy)"),
        (COMETS, "prompt", "901P/Prompt"),
        (f"[{','.join(REPLIES)}]", "900P", "900P/Tardy 2"),
        ("\n".join(REPLIES), "eros", "433 Eros (A898 PA)"),
        (elements_table(elements()) + elements_table(elements(), name="7 Iris"), "7", "7 Iris"),
    ],
    ids=lambda value: value[:12],
)
def test_one_body_is_picked_from_several(text, wanted, name):
    assert body_in(text, wanted).name == name
    with pytest.raises(planner.InputError, match=r"several bodies.*--object"):
        body_in(text)


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ("tardy", "fits several bodies in the text: 900P/Tardy; C/2027 A1"),
        ("902P", "is not in the text"),
        ("C/-239 K1", "line 1: the orbit of C/-239 K1 cannot be read"),
    ],
)
def test_a_pick_that_fails_says_why(wanted, words):
    with pytest.raises(planner.InputError, match=words):
        body_in(COMETS, wanted)


def test_every_job_takes_the_pick(cli, tmp_path):
    path = tmp_path / "comets.txt"
    path.write_text(COMETS)
    dates = "--depart 2027-01-01..2027-01-02 --arrive 2027-09-01..2027-09-02"
    assert "901P/Prompt to Mars" in cli(f"porkchop mars {dates} --object 901P --from", path).out
    launch = {"site": "cape-41", "start": "2027-01-01", "arrival": "2027-09-01", "object": "901P"}
    assert "To 901P/Prompt" in planner.departure_windows(path, **launch).title
    unused = planner.porkchop("mars", depart="2026-11-01", arrive="2027-08-20", object="901P")
    assert "unused_option" in [message.code for message in unused.messages]


def circling(planet, radius_km, speed_km_s):
    position_km, velocity_km_s = load_ephemeris().state(planet, "sun", EPOCH_S)
    return [
        (position_km + np.array([radius_km, 0, 0]), velocity_km_s + np.array([0, speed_km_s, 0]))
    ]


@pytest.mark.parametrize(
    ("name", "centre", "planet"),
    [
        ("Enceladus (602)", "Sun (10)", "Saturn"),
        ("Europa (502)", "Jupiter (599)", "Jupiter"),
        ("2003J2 (55501)", "Sun (10)", "Jupiter"),
        ("Mars Barycenter (4)", "Sun (10)", "Mars"),
        ("Venus (299)", "Sun (10)", "Venus"),
        ("Earth-Moon Barycenter (3)", "Sun (10)", "Earth"),
        ("134340 Pluto (1930 BM)", "Sun (10)", "Pluto"),
        ("Orbiter (spacecraft) (-99)", "Sun (10)", "Saturn"),
    ],
)
def test_a_table_of_a_planet_or_of_what_circles_it_means_the_planet(name, centre, planet):
    body = body_in(vectors_table(name, circling("saturn", 238_000, 12.6), centre=centre))
    assert (body.name, body.orbit) == (planet, None)
    assert [message.code for message in body.lookup_messages] == ["target_chosen"]


def test_a_namesake_or_a_passing_craft_is_no_planet():
    passing = circling("saturn", 238_000, 20)
    for name in ("52 Europa (A858 CA)", "Europa Clipper"):
        assert body_in(vectors_table(name, passing)).name == name
    with pytest.raises(planner.InputError, match="table of the Moon"):
        body_in(vectors_table("Moon (301)", passing))
