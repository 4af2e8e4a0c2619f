"""Orbits of asteroids and comets: the Small-Body Database's replies, Horizons tables, MPC lines."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from planner.astro import planes
from planner.astro.conics import Conic
from planner.astro.kepler import propagate_conic
from planner.errors import InputError, quoted
from planner.formats import horizons
from planner.formats.horizons import AU_KM
from planner.formats.states import LineError, at_line, whole_or_refused
from planner.formats.text import lines_of
from planner.formats.values import parse_number
from planner.numerics.arrays import Array, floats
from planner.numerics.vectors import direction, norm, rotated_in_plane
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.frames import icrf_from
from planner.sky.timescales import DAY_S, UNIX_EPOCH_JD, tt_s, utc_from_scale

_ELEMENTS = "e", "q", "i", "om", "w", "tp"
_HORIZONS_ELEMENTS = "EC", "QR", "IN", "OM", "W", "TP"
_CENTRES = {"SUN": "sun", "SOLAR SYSTEM BARYCENTER": "barycentre", "EARTH": "earth"}
_MOST_STATES = 400
_NUMBER = r" +(\d+\.\d+)"
_MPC_PLANET = re.compile(
    rf"\S{{5,7}} .{{0,14}}?([I-K])(\d\d)([1-9A-C])([1-9A-V]){_NUMBER * 7}"
    r"(?:.{30,}? [0-9A-F]{4} +(\(.+?|\d{4} .+?)(?: +\d{8})?|.*)"
)
_MPC_COMET = re.compile(
    rf"\S{{5,12}}(?: +\w\w?)? +(\d{{4}}) (\d\d){_NUMBER * 6}(?: +(\d{{8}}))?"
    r"(?:[-\d. ]* (\S+/.+?)(?:  .*)?|.*)"
)


class Outgassing(NamedTuple):
    """Marsden's model: au/d² outward, forward and sideways, times a function of distance."""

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
    head = text[:50_000]
    in_json = re.search(r'(?i)"(orbit|fullname)"', head)
    return bool(in_json or horizons.is_horizons(head) or next(_mpc_lines(head), None))


def read_small_body(text: str, source: str) -> list[Osculating]:
    """One body's states: several, where a table has them."""
    with whole_or_refused(source), np.errstate(all="ignore"):
        if horizons.is_horizons(text[:50_000]):
            return _from_horizons(*horizons.parts_of(text, source))
        if start := re.search(r'\{\s*"', text):
            try:
                return [
                    from_reply(json.JSONDecoder(strict=False).raw_decode(text, start.start())[0])
                ]
            except (ValueError, RecursionError) as error:
                raise InputError(f"{source}: {error}. Get the database's reply again.") from None
        found = [_from_mpc(*line) for line, _ in zip(_mpc_lines(text), range(4), strict=False)]
    if len(set(found)) != 1:
        several = (
            f"it has several bodies ({', '.join(x.name for x in found)}). Keep the line of one"
        )
        none = (
            "no orbit was found in it. Give a Small-Body Database reply, a Horizons table or an "
            "MPC line"
        )
        raise InputError(f"{source}: {several if found else none}.")
    return found[:1]


def from_reply(reply: Any) -> Osculating:
    """Raises ValueError."""
    try:
        orbit, name = reply["orbit"], str(reply["object"]["fullname"])
        values = {item["name"]: item["value"] for item in orbit["elements"]}
        model = {item["name"].lower(): item["value"] for item in orbit.get("model_pars") or ()}
        if orbit.get("equinox", "J2000") != "J2000":
            raise ValueError("its equinox is not J2000")
        if len(str(values["q"]).strip("0.")) < 5 and len(str(values["e"])) < 7:
            raise ValueError("its elements are rounded, as they are without full-prec=true")
        return from_elements(name, values | {"epoch": orbit["epoch"]} | model)
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"it is no reply with an orbit: {quoted(error)} is amiss") from None


def from_elements(
    name: str, values: Mapping[str, Any], frame: str = "J2000_ECLIPTIC"
) -> Osculating:
    """By the database's names, in au, degrees and Julian dates. Raises ValueError."""
    e, q, i, om, w, tp, epoch = (parse_number(str(values[k])) for k in (*_ELEMENTS, "epoch"))
    if not (0 <= e < 100 and 0.004 < q < 200 and 0 <= i <= 180 and abs(tp - epoch) < 1e7):
        raise ValueError("those are no elements of an orbit round the Sun")
    if not 2.28e6 < epoch < 2.67e6:
        raise ValueError("the epoch is no Julian date of the years 1550 to 2599")
    normal, node = planes.plane_normal(*np.radians([i, om])), direction(math.radians(om), 0.0)
    perihelion = rotated_in_plane(node, normal, math.radians(w))
    orbit = Conic(SUN_MU_KM3_S2, floats(q * AU_KM * (1 + e)), floats(e), perihelion, normal)
    state = icrf_from(
        frame, floats(propagate_conic(SUN_MU_KM3_S2, *orbit.state(0.0), (epoch - tp) * DAY_S))
    )
    given = {
        k: parse_number(str(values[k])) for k in Outgassing._fields if values.get(k) is not None
    }
    if any(
        abs(value) > (1e-4 if len(k) == 2 and k[0] == "a" else 50) for k, value in given.items()
    ):
        raise ValueError("its non-gravitational terms are too large to be real")
    return Osculating(
        name.strip()[:100], (epoch - UNIX_EPOCH_JD) * DAY_S, _flat(state), Outgassing(**given)
    )


def _flat(state: Array) -> tuple[float, ...]:
    return tuple(state.ravel().tolist())


def _from_horizons(header: horizons.Header, body: list[tuple[int, str]]) -> list[Osculating]:
    above = " ".join(line for _, line in header.lines)
    model = {
        k.lower(): v for k, v in re.findall(r"\b(A[123]|ALN|N[KMN]|R0) *= *([-+.\dE]+)", above)
    }
    if (centre := _CENTRES.get(header.centre().upper())) is None:
        raise LineError(body[0][0], f"the table is centred on {header.centre()}. Ask for the Sun")
    if "elements" in header.value("output type", needed=False).lower():
        return _from_horizons_elements(header, body, model, centre)
    name, _, frame, scale, states = horizons.vectors_of(header, body)
    rows = floats(states.rows[:: len(states.rows) // _MOST_STATES + 1])
    vectors = icrf_from(frame, rows[:, 1:].reshape(-1, 2, 3))
    if norm(vectors[:, 0]).max() > 200 * AU_KM or not 0 < norm(vectors[:, 1]).max() < 650:
        raise LineError(states.lines[0], "those are no states of an orbit round the Sun")
    with at_line(1):
        outgassing = Outgassing(**{key: parse_number(value) for key, value in model.items()})
    times_s = tt_s(utc_from_scale(rows[:, 0], scale)).tolist()
    pairs = zip(times_s, vectors, strict=True)
    return [Osculating(name[:100], time_s, _flat(v), outgassing, centre) for time_s, v in pairs]


def _from_horizons_elements(
    header: horizons.Header, body: list[tuple[int, str]], model: dict[str, str], centre: str
) -> list[Osculating]:
    """The first row serves."""
    if centre != "sun":
        raise LineError(body[0][0], "elements must be about the Sun. Ask for that, or for vectors")
    with at_line(body[0][0]):
        if "=" in body[0][1]:
            text = " ".join(line for _, line in body[:5]).upper()
            day, found = text.partition("=")[0], dict(re.findall(r"\b(\w+) *= *(\S+)", text))
            cells = [found.get(label, "") for label in _HORIZONS_ELEMENTS]
        else:
            _, day, _, cells = next(horizons.csv_rows(body, header, _HORIZONS_ELEMENTS))
        values: dict[str, Any] = dict(zip(_ELEMENTS, cells, strict=True)) | {"epoch": day} | model
        values["q"] = parse_number(values["q"]) * header.units()[0] / AU_KM
        return [from_elements(header.name, values, header.frame())]


def _mpc_lines(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    for number, line in enumerate(lines_of(text), start=1):
        line = line.strip()[:220].expandtabs(1)
        if found := _MPC_PLANET.fullmatch(line) or _MPC_COMET.fullmatch(line):
            yield number, found


def _from_mpc(number: int, line: re.Match[str]) -> Osculating:
    """A minor planet's line has a packed epoch and a mean anomaly; a comet's has a perihelion."""

    def julian(year: int, month: int, day: float) -> float:
        return datetime(year, month, 1, tzinfo=UTC).timestamp() / DAY_S + day - 1 + UNIX_EPOCH_JD

    *cells, name = line.groups()
    with at_line(number):
        if line.re is _MPC_PLANET:
            epoch = julian(
                100 * int(cells[0], 36) + int(cells[1]), *(int(c, 36) for c in cells[2:4])
            )
            anomaly, w, om, i, e, motion, axis = map(float, cells[4:])
            if not math.isclose(motion * axis**1.5, 0.9856077, rel_tol=1e-4):
                raise ValueError("the daily motion does not fit the semi-major axis")
            q, tp = axis * (1 - e), epoch - anomaly * axis**1.5 / 0.9856076686
        else:
            day, q, e, w, om, i = map(float, cells[2:8])
            epoch = tp = julian(int(cells[0]), int(cells[1]), day)
            if stamp := cells[8]:
                epoch = julian(int(stamp[:4]), int(stamp[4:6]), int(stamp[6:]))
        values = dict(zip((*_ELEMENTS, "epoch"), (e, q, i, om, w, tp, epoch), strict=True))
        return from_elements(name or line[0].split()[0], values)
