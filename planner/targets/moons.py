"""When a name or a file means a planet: the planet's own, or that of one of its moons.

A flight to a moon is first a flight to its planet. To integrate either beside the planet, as if it
were an asteroid, would give nonsense.
"""

import re
from typing import NamedTuple

from planner.errors import InputError
from planner.formats.designations import name_key, read_label
from planner.formats.osculating import Osculating
from planner.messages import Message, note
from planner.numerics.arrays import floats
from planner.numerics.vectors import dot, norm
from planner.sky.ephemeris import PLANETS, Ephemeris
from planner.sky.timescales import utc_from_scale
from planner.targets.small_body_forces import ATTRACTORS

# Saturn's Atlas is left out, as that name is far more often a comet's.
_MOONS = {
    "mars": "Phobos Deimos",
    "jupiter": "Io Europa Ganymede Callisto Amalthea Thebe Metis Adrastea Himalia Elara Pasiphae "
    "Sinope Lysithea Carme Ananke Leda",
    "saturn": "Mimas Enceladus Tethys Dione Rhea Titan Hyperion Iapetus Phoebe Janus Epimetheus "
    "Helene Telesto Calypso Prometheus Pandora Pan Daphnis Methone Pallene Polydeuces",
    "uranus": "Ariel Umbriel Titania Oberon Miranda Puck Cordelia Ophelia Bianca Cressida "
    "Desdemona Juliet Portia Rosalind Belinda Mab Caliban Sycorax",
    "neptune": "Triton Nereid Proteus Larissa Galatea Despina Thalassa Naiad Hippocamp",
    "pluto": "Charon Nix Hydra Kerberos Styx",
}
_PLANET_OF_MOON = {
    moon.lower(): planet for planet, moons in _MOONS.items() for moon in moons.split()
}

_NAMESAKES = {
    "adrastea": "239 Adrastea",
    "amalthea": "113 Amalthea",
    "bianca": "218 Bianca",
    "callisto": "204 Kallisto",
    "calypso": "53 Kalypso",
    "cordelia": "2758 Cordelia",
    "cressida": "548 Kressida",
    "desdemona": "666 Desdemona",
    "dione": "106 Dione",
    "epimetheus": "1810 Epimetheus",
    "europa": "52 Europa",
    "galatea": "74 Galatea",
    "ganymede": "1036 Ganymed",
    "io": "85 Io",
    "larissa": "1162 Larissa",
    "leda": "38 Leda",
    "metis": "9 Metis",
    "ophelia": "171 Ophelia",
    "pan": "4450 Pan",
    "pandora": "55 Pandora",
    "prometheus": "1809 Prometheus",
    "rhea": "577 Rhea",
    "titania": "593 Titania",
}
"""The asteroids that have a moon's name, or one spelt much like it."""

_PLUTOS_NUMBER = "134340"
_PLANET_OF_NAIF_DIGIT = {str(code): name for name, code in PLANETS.items()} | {"3": "earth"}
_NAIF_CODE_IN_A_SYSTEM = re.compile(
    r"\((?P<code>[1-9]99|301|40[12]|[5-8]\d\d|90\d|[5-9][05]\d{3})\)$"
)
"""How Horizons ends the name of a planet or a moon. The first digit is the planet's."""


class PlanetMeant(NamedTuple):
    """A planet's name in lower case, and why it was chosen if that is not plain."""

    planet: str
    notes: tuple[Message, ...] = ()


def planet_by_name(typed: str) -> PlanetMeant | None:
    name = name_key(typed)
    if name in (*PLANETS, "earth"):
        return PlanetMeant(name)
    if read_label(typed).number == _PLUTOS_NUMBER:
        return PlanetMeant("pluto")
    planet = _PLANET_OF_MOON.get(name)
    if planet is None:
        return None
    cause = (
        f"{name.title()} is a moon of {planet.title()}, so the flight is planned for that planet, "
        "and V∞ is relative to it."
    )
    remedy = f"For the asteroid, ask for '{_NAMESAKES[name]}'." if name in _NAMESAKES else ""
    return PlanetMeant(planet, (note("target_chosen", cause, remedy),))


def planet_in_file(body_name: str, source: str) -> PlanetMeant | None:
    """By the name that a file gives, such as Horizons's ``Titan (606)``.

    Raises:
        InputError: It is the Moon or the Sun.
    """
    label = read_label(body_name)
    if label.number == _PLUTOS_NUMBER:
        return _file_means("pluto", body_name, source)
    name = re.sub(r"(moon)?barycent(er|re)$", "", name_key(label.name))
    naif = _NAIF_CODE_IN_A_SYSTEM.search(body_name)
    if label.number or (label.provisional and not naif):
        return None
    if name in ("moon", "luna"):
        raise InputError(
            f"{source}: it is a table of the Moon, which is planned differently.",
            code="not_interplanetary",
            command_line="Use 'planner lunar calendar'.",
        )
    if name in ("sun", "solarsystem"):
        raise InputError(
            f"{source}: it is a table of {body_name}, which has no orbit round the Sun.",
            code="unsupported_file",
            remedy="Ask Horizons for the body that is to be reached.",
        )
    if naif:
        return _file_means(_PLANET_OF_NAIF_DIGIT[naif["code"][0]], body_name, source)
    meant = planet_by_name(name)
    return None if meant is None else _file_means(meant.planet, body_name, source)


def planet_holding(body: Osculating, ephemeris: Ephemeris, source: str) -> PlanetMeant | None:
    """The planet round which an orbiter, or a moon of no known name, is bound.

        |r| < r_Hill,   v² |r| < 2μ

    r and v are relative to the planet. An asteroid or comet is only ever held for a while, and so
    is a craft near the Earth that is worth a table about the Sun: those are integrated.
    """
    if read_label(body.name).designation:
        return None
    utc_s = float(utc_from_scale(body.epoch_tt_s, "TT"))
    for attractor in ATTRACTORS:
        if attractor.name not in PLANETS:
            continue
        planet_km, planet_km_s = ephemeris.state(attractor.name, body.centre, utc_s)
        distance_km = float(norm(floats(body.state[:3]) - planet_km))
        relative_km_s = floats(body.state[3:]) - planet_km_s
        is_bound = dot(relative_km_s, relative_km_s) * distance_km < 2 * attractor.mu_km3_s2
        if is_bound and distance_km < attractor.close_pass_km:
            return _file_means(attractor.name, body.name or "a body", source)
    return None


def _file_means(planet: str, body_name: str, source: str) -> PlanetMeant:
    cause = (
        f"The orbit in {source} is that of {body_name}, so the flight is planned for "
        f"{planet.title()} as the ephemeris has it, and V∞ is relative to that planet."
    )
    return PlanetMeant(planet, (note("target_chosen", cause),))
