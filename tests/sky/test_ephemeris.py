import shutil
from contextlib import closing

import numpy as np
import pytest
from jplephem.daf import DAF
from jplephem.spk import SPK
from skyfield.api import load, load_file

from planner.numerics.vectors import angle_between_rad, direction
from planner.sky import iau, lighting
from planner.sky.bodies import EARTH, MARS
from planner.sky.ephemeris import load_ephemeris
from tests.support import seconds


@pytest.mark.parametrize(
    ("body", "name"), [("moon", "moon"), ("sun", "sun"), ("mars", "mars barycenter")]
)
def test_positions_are_skyfields(body, name):
    with closing(load_file(str(load_ephemeris().path))) as kernel:
        expected = (kernel[name] - kernel["earth"]).at(load.timescale().utc(2026, 10, 31))
        position, velocity = load_ephemeris().state(body, "earth", seconds("2026-10-31"))
    assert position == pytest.approx(expected.position.km, abs=0.1)
    assert velocity == pytest.approx(expected.velocity.km_per_s, abs=1e-6)


def test_the_pole_of_mars_is_that_of_the_earlier_iau_model():
    ra, dec, spin = iau.mars_angles_rad(seconds("2000-01-01T11:58:55.816"))
    assert (
        np.degrees(
            angle_between_rad(direction(ra, dec), direction(*np.radians([317.68143, 52.88650])))
        )
        < 1e-3
    )
    assert np.degrees(spin) == pytest.approx(176.630, abs=5e-3)


def test_the_sun_stands_where_mars24_puts_it():
    """Allison and McEwen's worked example: a zenith angle of 151.94° at MER-A's planned site."""
    utc_s = np.array([seconds("2004-01-03T13:46:31")])
    elevation = lighting.sun_elevation_deg(load_ephemeris(), MARS, -14.640, -184.702, utc_s)
    assert elevation == pytest.approx(90 - 151.94, abs=0.15)


def test_a_sites_declination_is_geocentric():
    assert np.degrees(EARTH.geocentric(np.radians(28.6083), 0)[0]) == pytest.approx(
        28.447, abs=5e-4
    )


def test_a_date_outside_gets_the_span_and_the_option(cli):
    de421 = load_ephemeris().path  # named, or the de440 extra would serve
    run = cli("lunar calendar --site ksc-39a --start 2060-01-01 --ephemeris", de421)
    run.assert_refused("1899-07-29 to 2053-10-08", "--ephemeris", status=3)


def test_another_kernel_is_loaded_or_refused(cli, tmp_path):
    words = "lunar calendar --site ksc-39a --days 1 --ephemeris"
    assert cli(words, load_ephemeris().path).out == cli(words.removesuffix("--ephemeris")).out
    for name, size in (("cut.bsp", 100_000), ("empty.bsp", 0)):
        (tmp_path / name).write_bytes(load_ephemeris().path.read_bytes()[:size])
        cli(words, tmp_path / name).assert_refused("--ephemeris", name)


def test_of_two_overlapping_segments_the_last_holds(tmp_path):
    shutil.copy(load_ephemeris().path, path := tmp_path / "patched.bsp")
    with path.open("r+b") as file:
        kernel = SPK(DAF(file))
        venus = kernel[0, 2]
        summary = venus.start_second, venus.end_second, 4, 0, venus.frame, venus.data_type
        kernel.daf.add_array(
            b"Venus as Mars", summary, kernel.daf.read_array(venus.start_i, venus.end_i)
        )
    assert load_ephemeris(path).position_km("mars", "sun", 0.0) == pytest.approx(
        load_ephemeris().position_km("venus", "sun", 0.0)
    )
