"""The kinds of object, and the keep-out zone of each (14 CFR 450.169).

An element set does not say what its object is, so the name decides.
"""

import re
from typing import Literal, NamedTuple, TypeAlias

from planner.formats.records import ElementSet
from planner.missions.blackouts.request import BlackoutRequest

ObjectKind: TypeAlias = Literal["crewed", "payload", "debris"]
KINDS: tuple[ObjectKind, ...] = ("crewed", "payload", "debris")

ROUGH_PATH_WIDENING_KM = 25.0
"""By how much every zone is widened for a rough path. Assumed."""

STATION_MODULES = {
    25544: re.compile(r"ISS( \(.*|$)|POISK$"),
    48274: re.compile(r"CSS( \(.*|$)|TIAN(HE|GONG)$"),
}
"""The names of each space station's modules, by the station's catalogue number."""

_CREWED_CRAFT = re.compile(
    r"CREW DRAGON|SOYUZ[- ](MS|TMA)|SHENZHOU|(CST-100 )?STARLINER|AXIOM|ORION$"
)
_DEBRIS = re.compile(r"\b(DEB|DEBRIS|COOLANT)\b")


class KeepOutZone(NamedTuple):
    """The half-axes of an ellipsoid round an object. ``cross_track_km`` is the radial one too.

    The in-track half-axis is never the shorter, which the sieve relies on.
    """

    in_track_km: float
    cross_track_km: float

    @classmethod
    def sphere(cls, radius_km: float) -> "KeepOutZone":
        return cls(float(radius_km), float(radius_km))

    def widened(self, by_km: float) -> "KeepOutZone":
        return KeepOutZone(self.in_track_km + by_km, self.cross_track_km + by_km)


CREWED_ZONE = KeepOutZone(in_track_km=200.0, cross_track_km=50.0)


def kind_of(elements: ElementSet) -> ObjectKind:
    """Whatever is not known to be debris, such as a rocket body, gets a payload's larger zone."""
    name = elements.name.upper()
    if _DEBRIS.search(name):
        return "debris"
    if station_of(elements) is not None or _CREWED_CRAFT.match(name):
        return "crewed"
    return "payload"


def station_of(elements: ElementSet) -> int | None:
    """The number of the space station that an object is, or is named as a module of."""
    name = elements.name.upper()
    for number, modules in STATION_MODULES.items():
        if elements.number == number or modules.match(name):
            return number
    return None


def zones_of(request: BlackoutRequest) -> dict[ObjectKind, KeepOutZone]:
    zones: dict[ObjectKind, KeepOutZone]
    if request.sphere_km:
        zones = dict.fromkeys(KINDS, KeepOutZone.sphere(request.sphere_km))
    else:
        zones = {
            "crewed": KeepOutZone.sphere(request.crewed_km) if request.crewed_km else CREWED_ZONE,
            "payload": KeepOutZone.sphere(request.payload_km),
            "debris": KeepOutZone.sphere(request.debris_km),
        }
    return {kind: zone.widened(widening_km(request)) for kind, zone in zones.items()}


def widening_km(request: BlackoutRequest) -> float:
    if request.widen_km is not None:
        return request.widen_km
    return ROUGH_PATH_WIDENING_KM if request.site else 0.0
