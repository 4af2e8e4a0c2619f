"""Ephemerides that contradict themselves or the physics, and real manoeuvres that do not."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import planner
from planner.formats.orbits import read_orbits
from planner.sky.bodies import EARTH
from planner.targets.continuity import checked_rows
from tests.support.orbits import ISS_DAY, as_oem, iss_states

SPAN = ISS_DAY | {"start": "2025-03-14T22:50", "days": 0.02}
OFFSETS_S = np.arange(38_400, 41_500, 120.0)
FIRST_LINE = 11
CLEAN = iss_states(OFFSETS_S)


def answer(rows, **form):
    return planner.in_plane_times(elements=as_oem(rows, **form), **SPAN)


def changed(rows, row, column, change):
    rows = [list(cells) for cells in rows]
    rows[row][column] = f"{change(float(rows[row][column])):.9f}"
    return rows


@given(st.integers(0, len(CLEAN) - 1), st.integers(1, 6), st.sampled_from([-1, 0, 10, 1.1, 0.99]))
def test_one_wrong_number_is_named_or_does_no_harm(row, column, factor):
    try:
        result = answer(changed(CLEAN, row, column, lambda value: value * factor))
    except planner.InputError as error:
        assert f"line {FIRST_LINE + row}" in str(error)
        return
    assert result.seconds("time") == pytest.approx(answer(CLEAN).seconds("time"), abs=1.5)
    if factor == -1 and 0 < row < len(CLEAN) - 1:
        assert f"line {FIRST_LINE + row}: no orbit joins" in result.warnings[0]


def test_two_wrong_rows_together_refuse_the_file():
    rows = changed(changed(CLEAN, 12, 3, lambda z: -z), 13, 3, lambda z: -z)
    with pytest.raises(planner.InputError, match=f"line {FIRST_LINE + 12}: no orbit joins"):
        answer(rows)


@pytest.mark.parametrize("step_s", [1, 60, 1800])
@pytest.mark.parametrize(
    ("true", "stated"), [("EME2000", "ITRF2000"), ("ITRF2014", "EME2000"), ("ITRF2014", "TEME")]
)
def test_states_that_do_not_move_as_their_frames_would(true, stated, step_s):
    with pytest.raises(planner.InputError, match=f"do not move as those of {stated} would"):
        answer(iss_states(38_400 + step_s * np.arange(400.0), true), frame=stated)


def with_burn(delta_v_km_s, burn_s):
    """The rows of a two-body orbit with a steady burn along the track in its middle."""

    def motion(time_s, y):
        push = (
            delta_v_km_s
            / burn_s
            * (39_700 < time_s < 39_700 + burn_s)
            * y[3:]
            / np.linalg.norm(y[3:])
        )
        return [*y[3:], *(push - 398600.4415 * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    states = solve_ivp(
        motion,
        OFFSETS_S[[0, -1]],
        list(map(float, CLEAN[0][1:])),
        t_eval=OFFSETS_S,
        rtol=1e-10,
        max_step=5,
    ).y.T
    return [
        [row[0], *map("{:.9f}".format, state)] for row, state in zip(CLEAN, states, strict=True)
    ]


def test_a_reboost_passes_and_a_large_burn_is_answered_with_a_word():
    assert answer(with_burn(0.003, 600)).warnings == answer(with_burn(0.02, 20)).warnings == []
    messages = answer(with_burn(0.8, 60)).messages
    assert [m.code for m in messages if m.level == "warning"] == ["inconsistent_orbit"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("START_TIME = 2025-03-14", "START_TIME = 2025-03-15", "no state lies between"),
        ("TIME_SYSTEM = UTC", "TIME_SYSTEM = UTC\nTIME_SYSTEM = TAI", "given twice"),
        ("EME2000", "ITRFX", "not supported"),
        ("EME2000", "MOON_ME", "not supported"),
        ("EME2000", "TOE_EARTH", "needs its epoch"),
        ("EME2000", "TOD\nREF_FRAME_EPOCH = 2000-01-01T12:00:00", "frame of date"),
    ],
)
def test_a_header_that_contradicts_itself_or_its_states(old, new, words):
    with pytest.raises(planner.InputError, match=words):
        planner.in_plane_times(elements=as_oem(CLEAN).replace(old, new), **SPAN)


def test_states_beyond_the_declared_times_are_not_dropped_in_silence():
    text = as_oem(CLEAN).replace(f"START_TIME = {CLEAN[0][0]}", f"START_TIME = {CLEAN[2][0]}")
    assert "left out 2 states" in planner.in_plane_times(elements=text, **SPAN).warnings[0]


@pytest.mark.parametrize(
    ("jump_km", "codes"), [(4, []), (8, ["inconsistent_orbit"]), (40, ["inconsistent_orbit"])]
)
def test_a_jump_that_no_burn_explains_brings_a_warning_from_5_km(jump_km, codes):
    """From one row on, the craft is that far ahead of itself, with a second between rows."""
    offsets_s = 39_000 + np.arange(40.0)
    rows = iss_states(offsets_s)
    ahead = iss_states(offsets_s + jump_km / 7.66)
    rows[20:] = [[row[0], *later[1:]] for row, later in zip(rows[20:], ahead[20:], strict=True)]
    (segment,) = read_orbits(as_oem(rows), "test").segments
    _, warnings = checked_rows(segment, EARTH, (segment.start_s, segment.stop_s))
    assert [message.code for message in warnings] == codes
