"""Objects that fly as one, such as a space station and all that is docked to it, count once."""

from collections.abc import Hashable, Sequence

from planner.formats.records import ElementSet
from planner.missions.blackouts.object_states import teme_states
from planner.missions.blackouts.zones import STATION_MODULES, station_of
from planner.numerics.arrays import floats
from planner.numerics.vectors import norm

# An object is docked if it is this near to a station at each of these offsets from the window.
# That allows for two element sets of one structure, and is a tenth of a crewed zone's 50 km.
_DOCKED_KM = 5.0
_CHECKED_OFFSETS_S = floats([-7200, 0, 7200])

# Only orbits this like the station's are propagated. Any other is screened on its own.
_SIMILAR_INCLINATION_DEG = 0.05
_SIMILAR_MEAN_MOTION_REV_DAY = 0.02


def hosts_of(sets: Sequence[ElementSet], utc_s: float) -> list[int]:
    """For each object, the index of the one that is screened in its place, which may be its own.

    A station stands for its modules, and for whatever stays beside it. Of other objects with
    identical elements, the first stands for the rest.
    """
    stations_first = sorted(
        range(len(sets)), key=lambda index: sets[index].number not in STATION_MODULES
    )
    hosts = list(range(len(sets)))
    host_by_key: dict[Hashable, int] = {}
    for index in stations_first:
        key = station_of(sets[index]) or _orbit_key(sets[index])
        hosts[index] = host_by_key.setdefault(key, index)

    for number in STATION_MODULES:
        if number in host_by_key:
            station = host_by_key[number]
            for index in _docked_to(sets[station], sets, utc_s):
                hosts[index] = station
    return hosts


def _orbit_key(elements: ElementSet) -> tuple[float, ...]:
    return (
        elements.epoch_s,
        elements.mean_motion_rev_day,
        elements.eccentricity,
        elements.inclination_deg,
        elements.node_deg,
        elements.perigee_deg,
        elements.mean_anomaly_deg,
    )


def _docked_to(station: ElementSet, sets: Sequence[ElementSet], utc_s: float) -> list[int]:
    similar = [index for index, other in enumerate(sets) if _similar_orbits(station, other)]
    times_s = utc_s + _CHECKED_OFFSETS_S
    station_km, _ = teme_states([station], times_s)
    others_km, _ = teme_states([sets[index] for index in similar], times_s)
    farthest_km = norm(others_km - station_km).max(axis=1)
    return [index for index, km in zip(similar, farthest_km, strict=True) if km < _DOCKED_KM]


def _similar_orbits(one: ElementSet, other: ElementSet) -> bool:
    return (
        abs(other.inclination_deg - one.inclination_deg) < _SIMILAR_INCLINATION_DEG
        and abs(other.mean_motion_rev_day - one.mean_motion_rev_day) < _SIMILAR_MEAN_MOTION_REV_DAY
    )
