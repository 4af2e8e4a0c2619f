"""A small body's state from its elements, once the values given twice are found to agree.

Elements from every source are put under the names of JPL's Small-Body Database:

    e    eccentricity                 om     longitude of the ascending node (deg)
    q    perihelion distance (au)     w      argument of perihelion (deg)
    i    inclination (deg)            tp     time of perihelion (Julian date)
                                      epoch  time of osculation (Julian date)

These follow from them, and are only checked:

    a    semi-major axis (au)         n      mean motion (deg/day)
    ad   aphelion distance (au)       per    period (days)
    ma   mean anomaly (deg)
"""

import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import propagate_conic
from planner.errors import InputError
from planner.formats.horizons import AU_KM
from planner.formats.values import parse_number
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, rotated_in_plane
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.frames import icrf_from
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD

LONGEST_NAME = 100

GAUSSIAN_CONSTANT_DEG_DAY = 0.9856076686
"""k = 0.01720209895 rad/day, the mean motion at 1 au from the Sun."""

# Bounds, all assumed, beyond which numbers are taken for a slip and not for a body.
FARTHEST_AU = 200
MOST_DAYS_FROM_PERIHELION = 1e6
_SMALLEST_PERIHELION_AU = 0.004  # just within the Sun
_LARGEST_ECCENTRICITY = 100
_EARLIEST_JULIAN_DATE = 2.28e6
_LATEST_JULIAN_DATE = 2.67e6
_LARGEST_OUTGASSING_AU_DAY2 = 1e-4
_LARGEST_OUTGASSING_SHAPE = 50

_AGREEMENT = 1e-5
"""The part by which two values may differ beyond their rounding. It is assumed, and is far more
than sources differ by in the Sun's GM."""

_DERIVED_ELEMENTS = {
    "a": "the semi-major axis does not fit the perihelion distance and the eccentricity",
    "ad": "the aphelion distance does not fit the perihelion distance and the eccentricity",
    "n": "the mean motion does not fit the orbit's size",
    "per": "the period does not fit the orbit's size",
    "ma": "the mean anomaly does not fit the time of perihelion and the epoch",
}


class Outgassing(NamedTuple):
    """The non-gravitational acceleration of Marsden, Sekanina and Yeomans (1973), in au/day²:

        a = g(r) (A₁ r̂ + A₂ t̂ + A₃ n̂),   g(r) = α (r/r₀)⁻ᵐ (1 + (r/r₀)ⁿ)⁻ᵏ

    r̂ points away from the Sun, t̂ forward and n̂ along the orbit's normal. The fields have the
    database's names: ``aln`` is α, ``r0`` is in au, and ``nm``, ``nn`` and ``nk`` are m, n and k.
    The defaults are those of water ice, with g(1 au) = 1.
    """

    a1: float = 0.0
    a2: float = 0.0
    a3: float = 0.0
    aln: float = 0.1112620426
    r0: float = 2.808
    nm: float = 2.15
    nn: float = 5.093
    nk: float = 4.6142


class Osculating(NamedTuple):
    """A small body's state in the ICRF, in km and km/s, at a time in TT."""

    name: str
    epoch_tt_s: float
    state: tuple[float, ...]
    outgassing: Outgassing = Outgassing()
    centre: str = "sun"


class StatedOrbit(NamedTuple):
    """What a file says of one body.

    Attributes:
        states: Those from which its path may be integrated.
        checks: Any more, through which that path should also pass.
    """

    states: Sequence[Osculating]
    checks: Sequence[Osculating] = ()


class ListedBody(NamedTuple):
    """A body in a file. Its orbit is read only if it is chosen, as a file may list a million."""

    name: str
    read: Callable[[], StatedOrbit]


def from_elements(
    name: str, values: Mapping[str, Any], frame: str = "J2000_ECLIPTIC"
) -> Osculating:
    """The state at the epoch, from elements and any outgassing under the database's names.

    The perihelion lies ω from the node N̂ = (cos Ω, sin Ω, 0), about the orbit's normal ĥ:

        P̂ = N̂ cos ω + (ĥ × N̂) sin ω,   p = q (1 + e)     (Bate, Mueller and White 1971)

    The state there is carried along the conic for epoch - tp, which serves for any eccentricity.
    """

    def number(key: str) -> float:
        return parse_number(str(values[key]))

    eccentricity = number("e")
    perihelion_au = number("q")
    inclination_deg = number("i")
    node_rad = math.radians(number("om"))
    perihelion_argument_rad = math.radians(number("w"))
    perihelion_jd = number("tp")
    epoch_jd = number("epoch")
    days_from_perihelion = epoch_jd - perihelion_jd
    if not (
        0 <= eccentricity < _LARGEST_ECCENTRICITY
        and _SMALLEST_PERIHELION_AU < perihelion_au < FARTHEST_AU
        and 0 <= inclination_deg <= 180
        and abs(days_from_perihelion) < MOST_DAYS_FROM_PERIHELION
    ):
        raise InputError("those are no elements of an orbit round the Sun.", code="bad_value")
    if not _EARLIEST_JULIAN_DATE < epoch_jd < _LATEST_JULIAN_DATE:
        raise InputError("the epoch is no Julian date of the years 1550 to 2599.", code="bad_time")
    fault = disagreement(values)
    if fault:
        raise InputError(f"{fault}.", code="bad_value")

    normal = planes.plane_normal(math.radians(inclination_deg), node_rad)
    orbit = Conic(
        SUN_MU_KM3_S2,
        semi_latus_rectum_km=floats(perihelion_au * AU_KM * (1 + eccentricity)),
        eccentricity=floats(eccentricity),
        periapsis=rotated_in_plane(direction(node_rad, 0.0), normal, perihelion_argument_rad),
        normal=normal,
    )
    position_km, velocity_km_s = orbit.state(true_anomaly_rad=0.0)
    state = propagate_conic(SUN_MU_KM3_S2, position_km, velocity_km_s, days_from_perihelion * DAY_S)
    return Osculating(
        name=name.strip()[:LONGEST_NAME],
        epoch_tt_s=(epoch_jd - UNIX_EPOCH_JD) * DAY_S,
        state=flat_state(icrf_from(frame, floats(state))),
        outgassing=outgassing_in(values),
    )


def outgassing_in(values: Mapping[str, Any]) -> Outgassing:
    keys = [key for key in Outgassing._fields if values.get(key) is not None]
    given = {key: parse_number(str(values[key])) for key in keys}
    for key, value in given.items():
        is_acceleration = key in ("a1", "a2", "a3")
        largest = _LARGEST_OUTGASSING_AU_DAY2 if is_acceleration else _LARGEST_OUTGASSING_SHAPE
        if abs(value) > largest:
            raise InputError(
                "its non-gravitational terms are too large to be real.", code="bad_value"
            )
    return Outgassing(**given)


def flat_state(state: Array) -> tuple[float, ...]:
    return tuple(state.ravel().tolist())


def disagreement(values: Mapping[str, Any]) -> str:
    """A clause on the first derived element that is not what the others imply, or nothing.

    Each number is taken to be good to a unit of its last digit. The slack in a derived element is
    that unit of its own, plus what each of the others moves it by.
    """
    given = {key: parse_number(str(values[key])) for key in ("e", "q", "tp", "epoch")}
    units = {key: last_digit(values[key]) for key in ("e", "q", "tp")}
    if given["q"] <= 0 or abs(given["e"] - 1) <= 2 * units["e"]:
        return ""  # a parabola has none of them
    implied = _derived_elements(given)
    nudged = [_derived_elements(given | {key: given[key] + unit}) for key, unit in units.items()]
    for key, fault in _DERIVED_ELEMENTS.items():
        if key not in implied or values.get(key) in (None, ""):
            continue
        stated = parse_number(str(values[key]))
        slack = last_digit(values[key]) + _AGREEMENT * abs(implied[key])
        slack += sum(abs(other[key] - implied[key]) for other in nudged)
        difference = stated - implied[key]
        if key == "ma":
            difference = math.remainder(difference, 360)
        if abs(difference) > slack:
            return f"{fault}: it is {stated:.7g}, and not {stated - difference:.7g}"
    return ""


def _derived_elements(given: Mapping[str, float]) -> dict[str, float]:
    """By Kepler's third law. A hyperbola has a negative a, and no aphelion or period.

    a = q / (1 - e),   n = k / √|a|³,   M = n (epoch - tp),   Q = a (1 + e),   P = 360° / n
    """
    semi_major_axis_au = given["q"] / (1 - given["e"])
    mean_motion_deg_day = GAUSSIAN_CONSTANT_DEG_DAY / abs(semi_major_axis_au) ** 1.5
    derived = {
        "a": semi_major_axis_au,
        "n": mean_motion_deg_day,
        "ma": mean_motion_deg_day * (given["epoch"] - given["tp"]),
    }
    if semi_major_axis_au > 0:
        derived["ad"] = semi_major_axis_au * (1 + given["e"])
        derived["per"] = 360 / mean_motion_deg_day
    return derived


def last_digit(number: Any) -> float:
    """A unit in the last place of a number as it is written: 0.01 for ``1.25``, and at most 1."""
    written = Decimal(str(number).strip().lower().replace(",", ".").replace("d", "e"))
    return 10.0 ** min(int(written.as_tuple().exponent), 0)
