"""A fault keeps its code, its cause and its remedy apart on the way from a reader to the user."""

import pytest

import planner
from planner.formats.orbits import read_orbits
from tests.support.ephemerides import DAY, opm, stk
from tests.support.orbits import ISS_DAY, ISS_TLE, as_json, omm


def refusal(**options):
    with pytest.raises(planner.InputError) as caught:
        planner.in_plane_times(**{"elements": ISS_TLE, **ISS_DAY, **options})
    return caught.value


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"dayz": 3}, "unknown_option"),
        ({"days": "many"}, "bad_value"),
        ({"days": -1}, "bad_value"),
        ({"days": 1e6}, "request_too_large"),
        ({"start": "soon"}, "bad_time"),
        ({"start": "03/04/2025"}, "ambiguous_time"),
        ({"tz": "IST"}, "ambiguous_time"),
        ({"site": "95,0"}, "bad_position"),
        ({"local_hours": "8..25"}, "bad_time"),
    ],
)
def test_a_bad_option_has_a_code_and_names_its_field(options, code):
    error = refusal(**options)
    assert (error.code, [error.field]) == (code, list(options))
    assert error.cause.endswith(".") and not error.cause.endswith("..")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (lambda: "Dear reader,", "no_orbit_in_file"),
        (lambda: ISS_TLE.replace("54.2440", "55.2440"), "damaged_file"),
        (lambda: as_json(omm(ephemeris_type=4)), "unsupported_file"),
        (lambda: opm().replace("[km]", "[m]"), "damaged_file"),
        (lambda: opm(frame="MINE"), "unsupported_frame"),
        (lambda: stk("Custom", offsets_s=DAY[:3]), "unsupported_file"),
    ],
)
def test_a_refused_file_has_a_code_and_a_remedy(text, code):
    error = refusal(elements=text())
    assert error.code == code
    assert error.remedy and str(error) == f"{error.cause} {error.remedy}"
    assert ".." not in str(error)


def test_a_full_stop_in_a_damaged_value_does_not_cost_its_remedy():
    (damage,) = read_orbits(as_json(omm(inclination="ca. 51")), "test").damage
    assert damage.reason == "INCLINATION 'ca. 51' is not a number."
    message = damage.message("test")
    assert message.code == "damaged_record"
    assert message.remedy == "Correct it, or get the elements again."
