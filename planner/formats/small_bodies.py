"""Orbits of asteroids and comets: the Small-Body Database's replies, Horizons tables, MPC lines.

Elements from all three are put under the database's names, and ``from_elements`` makes the state:

    e    eccentricity                 om     longitude of the ascending node (deg)
    q    perihelion distance (au)     w      argument of perihelion (deg)
    i    inclination (deg)            tp     time of perihelion (Julian date)
                                      epoch  time of osculation (Julian date)
"""

import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import propagate_conic
from planner.errors import InputError, quoted
from planner.formats import horizons
from planner.formats.faults import LineError, at_line, whole_or_refused
from planner.formats.horizons import AU_KM, HorizonsHeader
from planner.formats.text import HEAD_CHARACTERS, NumberedLine, lines_of
from planner.formats.values import parse_number
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, norm, rotated_in_plane
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.frames import icrf_from
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD, tt_s, utc_from_scale

_NAMES_OF_HORIZONS_LABELS = {"EC": "e", "QR": "q", "IN": "i", "OM": "om", "W": "w", "TP": "tp"}
_CENTRES = {"SUN": "sun", "SOLAR SYSTEM BARYCENTER": "barycentre", "EARTH": "earth"}
_MOST_STATES = 400
_MOST_BODIES_LISTED = 4
_LONGEST_NAME = 100

_GAUSSIAN_CONSTANT_DEG_DAY = 0.9856076686
"""k = 0.01720209895 rad/day, the mean motion at 1 au from the Sun."""

# Bounds, all assumed, beyond which numbers are taken for a slip and not for a body.
_SMALLEST_PERIHELION_AU = 0.004  # just within the Sun
_FARTHEST_AU = 200
_FASTEST_KM_S = 650  # just over the speed of escape from the Sun's surface
_LARGEST_ECCENTRICITY = 100
_MOST_DAYS_FROM_PERIHELION = 1e7
_EARLIEST_JULIAN_DATE = 2.28e6
_LATEST_JULIAN_DATE = 2.67e6
_LARGEST_OUTGASSING_AU_DAY2 = 1e-4
_LARGEST_OUTGASSING_SHAPE = 50


def _decimals(*names: str) -> str:
    """The pattern of several numbers, each after spaces."""
    return "".join(rf" +(?P<{name}>\d+\.\d+)" for name in names)


_MPC_MINOR_PLANET = re.compile(
    r"\S{5,7} .{0,14}?(?P<century>[I-K])(?P<year>\d\d)(?P<month>[1-9A-C])(?P<day>[1-9A-V])"
    + _decimals("mean_anomaly", "w", "om", "i", "e", "mean_motion", "semi_major_axis")
    + r"(?:.{30,}? [0-9A-F]{4} +(?P<name>\(.+?|\d{4} .+?)(?: +\d{8})?|.*)"
)
_MPC_COMET = re.compile(
    r"\S{5,12}(?: +\w\w?)? +(?P<year>\d{4}) (?P<month>\d\d)"
    + _decimals("day", "q", "e", "w", "om", "i")
    + r"(?: +(?P<epoch>\d{8}))?(?:[-\d. ]* (?P<name>\S+/.+?)(?:  .*)?|.*)"
)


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


def is_small_body(text: str) -> bool:
    head = text[:HEAD_CHARACTERS]
    if re.search(r'(?i)"(orbit|fullname)"', head) or horizons.is_horizons(head):
        return True
    return next(_mpc_lines(head), None) is not None


def read_small_body(text: str, source: str) -> list[Osculating]:
    """One body's states: several, where a table has them."""
    with whole_or_refused(source), np.errstate(all="ignore"):
        if horizons.is_horizons(text[:HEAD_CHARACTERS]):
            header, body = horizons.header_and_body(text, source)
            return _from_horizons(header, body)
        json_start = re.search(r'\{\s*"', text)
        if json_start:
            return [_from_json(text, json_start.start(), source)]
        return [_only_mpc_body(text, source)]


def _from_json(text: str, start: int, source: str) -> Osculating:
    try:
        reply, _ = json.JSONDecoder(strict=False).raw_decode(text, start)
        return from_reply(reply)
    except InputError as error:
        cause = error.cause
    except (ValueError, RecursionError) as error:
        cause = f"{error}."
    raise InputError(
        f"{source}: {cause}", code="damaged_file", remedy="Get the database's reply again."
    )


def from_reply(reply: Any) -> Osculating:
    """From the Small-Body Database's JSON."""
    try:
        orbit = reply["orbit"]
        name = str(reply["object"]["fullname"])
        elements = {item["name"]: item["value"] for item in orbit["elements"]}
        model = {item["name"].lower(): item["value"] for item in orbit.get("model_pars") or ()}
        if orbit.get("equinox", "J2000") != "J2000":
            raise InputError("its equinox is not J2000.", code="unsupported_file")
        if len(str(elements["q"]).strip("0.")) < 5 and len(str(elements["e"])) < 7:
            raise InputError(
                "its elements are rounded, as they are without full-prec=true.",
                code="unsupported_file",
            )
        return from_elements(name, elements | {"epoch": orbit["epoch"]} | model)
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"it is no reply with an orbit: {quoted(error)} is amiss.", code="damaged_file"
        ) from None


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
        and _SMALLEST_PERIHELION_AU < perihelion_au < _FARTHEST_AU
        and 0 <= inclination_deg <= 180
        and abs(days_from_perihelion) < _MOST_DAYS_FROM_PERIHELION
    ):
        raise InputError("those are no elements of an orbit round the Sun.", code="bad_value")
    if not _EARLIEST_JULIAN_DATE < epoch_jd < _LATEST_JULIAN_DATE:
        raise InputError("the epoch is no Julian date of the years 1550 to 2599.", code="bad_time")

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
        name=name.strip()[:_LONGEST_NAME],
        epoch_tt_s=(epoch_jd - UNIX_EPOCH_JD) * DAY_S,
        state=_flat(icrf_from(frame, floats(state))),
        outgassing=_outgassing(values),
    )


def _outgassing(values: Mapping[str, Any]) -> Outgassing:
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


def _flat(state: Array) -> tuple[float, ...]:
    return tuple(state.ravel().tolist())


def _from_horizons(header: HorizonsHeader, body: list[NumberedLine]) -> list[Osculating]:
    centre = _CENTRES.get(header.centre().upper())
    if centre is None:
        raise LineError(
            body[0].number,
            f"the table is centred on {header.centre()}.",
            code="unsupported_file",
            remedy="Ask for the Sun.",
        )
    if "elements" not in header.value("output type", needed=False).lower():
        return _from_horizons_vectors(header, body, centre)
    if centre != "sun":
        raise LineError(
            body[0].number,
            "elements must be about the Sun.",
            code="unsupported_file",
            remedy="Ask for that, or for vectors.",
        )
    with at_line(body[0].number):
        return [_from_horizons_elements(header, body)]


def _horizons_outgassing(header: HorizonsHeader) -> dict[str, str]:
    text = " ".join(line.text for line in header.lines)
    found = re.findall(r"\b(A[123]|ALN|N[KMN]|R0) *= *([-+.\dE]+)", text)
    return {key.lower(): value for key, value in found}


def _from_horizons_vectors(
    header: HorizonsHeader, body: list[NumberedLine], centre: str
) -> list[Osculating]:
    table = horizons.vector_table(header, body)
    stride = len(table.states.rows) // _MOST_STATES + 1
    rows = floats(table.states.rows[::stride])
    states = icrf_from(table.frame, rows[:, 1:].reshape(-1, 2, 3))
    farthest_km = norm(states[:, 0]).max()
    fastest_km_s = norm(states[:, 1]).max()
    if farthest_km > _FARTHEST_AU * AU_KM or not 0 < fastest_km_s < _FASTEST_KM_S:
        raise LineError(table.states.lines[0], "those are no states of an orbit round the Sun.")
    with at_line(1):
        model = _horizons_outgassing(header)
        outgassing = Outgassing(**{key: parse_number(value) for key, value in model.items()})
    times_tt_s = tt_s(utc_from_scale(rows[:, 0], table.time_scale)).tolist()
    return [
        Osculating(table.name[:_LONGEST_NAME], time_tt_s, _flat(state), outgassing, centre)
        for time_tt_s, state in zip(times_tt_s, states, strict=True)
    ]


def _from_horizons_elements(header: HorizonsHeader, body: list[NumberedLine]) -> Osculating:
    """The first time serves, which in a plain table takes five lines."""
    labels = list(_NAMES_OF_HORIZONS_LABELS)
    if horizons.is_csv(body):
        row = next(horizons.csv_rows(body, header, labels))
        epoch = row.julian_date
        cells = dict(zip(labels, row.cells, strict=True))
    else:
        text = " ".join(line.text for line in body[:5]).upper()
        epoch = text.partition("=")[0]
        cells = dict(re.findall(r"\b(\w+) *= *(\S+)", text))
    values: dict[str, Any] = {
        name: cells.get(label, "") for label, name in _NAMES_OF_HORIZONS_LABELS.items()
    }
    values["epoch"] = epoch
    values["q"] = parse_number(values["q"]) * header.units().length_km / AU_KM
    return from_elements(header.name, values | _horizons_outgassing(header), header.frame())


def _mpc_lines(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    for line_number, raw in enumerate(lines_of(text), start=1):
        line = raw.strip()[:220].expandtabs(1)  # the Minor Planet Center's have up to 202 columns
        fields = _MPC_MINOR_PLANET.fullmatch(line) or _MPC_COMET.fullmatch(line)
        if fields:
            yield line_number, fields


def _only_mpc_body(text: str, source: str) -> Osculating:
    bodies = []
    for line_number, fields in islice(_mpc_lines(text), _MOST_BODIES_LISTED):
        name = fields["name"] or fields[0].split()[0]
        with at_line(line_number):
            if fields.re is _MPC_MINOR_PLANET:
                bodies.append(from_elements(name, _minor_planet_elements(fields)))
            else:
                bodies.append(from_elements(name, _comet_elements(fields)))
    if not bodies:
        raise InputError(
            f"{source}: no orbit was found in it.",
            code="no_orbit_in_file",
            remedy="Give a Small-Body Database reply, a Horizons table or an MPC line.",
        )
    if len(set(bodies)) > 1:
        raise InputError(
            f"{source}: it has several bodies ({', '.join(body.name for body in bodies)}).",
            code="ambiguous_name",
            remedy="Keep the line of one.",
        )
    return bodies[0]


def _minor_planet_elements(fields: re.Match[str]) -> dict[str, float]:
    """The line has a mean anomaly M and a semi-major axis a (au). By Kepler's third law,

        n = k / √a³,   tp = epoch - M/n,   q = a (1 - e)

    Its epoch is packed, with letters that count on from 9: K2555 is 2025 May 5.
    """
    year = 100 * int(fields["century"], 36) + int(fields["year"])
    epoch_jd = _julian_date(year, int(fields["month"], 36), int(fields["day"], 36))
    semi_major_axis_au = float(fields["semi_major_axis"])
    period_years = semi_major_axis_au**1.5
    implied_constant = float(fields["mean_motion"]) * period_years
    if not math.isclose(implied_constant, _GAUSSIAN_CONSTANT_DEG_DAY, rel_tol=1e-4):
        raise InputError("the daily motion does not fit the semi-major axis.", code="bad_value")
    days_from_perihelion = float(fields["mean_anomaly"]) * period_years / _GAUSSIAN_CONSTANT_DEG_DAY
    elements = {key: float(fields[key]) for key in ("e", "i", "om", "w")}
    elements["q"] = semi_major_axis_au * (1 - elements["e"])
    elements["tp"] = epoch_jd - days_from_perihelion
    elements["epoch"] = epoch_jd
    return elements


def _comet_elements(fields: re.Match[str]) -> dict[str, float]:
    """The line has the date of perihelion, which is also the epoch unless it has another."""
    elements = {key: float(fields[key]) for key in ("e", "q", "i", "om", "w")}
    elements["tp"] = _julian_date(int(fields["year"]), int(fields["month"]), float(fields["day"]))
    epoch = fields["epoch"]  # YYYYMMDD
    if epoch:
        elements["epoch"] = _julian_date(int(epoch[:4]), int(epoch[4:6]), int(epoch[6:]))
    else:
        elements["epoch"] = elements["tp"]
    return elements


def _julian_date(year: int, month: int, day: float) -> float:
    days_to_month = datetime(year, month, 1, tzinfo=UTC).timestamp() / DAY_S
    return days_to_month + day - 1 + UNIX_EPOCH_JD
