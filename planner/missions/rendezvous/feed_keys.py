"""FROZEN: the keys of targets that are only planes.

Calendar feeds hash their UIDs from these, and subscribers' calendars hold those UIDs. They read
like the targets' names, but the names may be reworded and the keys may not. A new option may add
to a key, only where it is given.
"""

from planner.missions.rendezvous.request import InPlaneRequest
from planner.sky.timescales import iso_text


def given_plane_key(request: InPlaneRequest, inclination_deg: float, node_deg: float) -> str:
    key = f"the plane {inclination_deg:g}°, node {node_deg:g}°"
    if request.altitude_km:
        key += f" at {request.altitude_km:g} km"
    if request.epoch:
        key += f" on {iso_text(request.epoch.timestamp())}"
    if request.frame == "date":
        key += " of date"
    return key


def sun_synchronous_key(request: InPlaneRequest) -> str:
    local_time = request.ltan or f"{request.ltdn} descending"
    return f"the {local_time} sun-synchronous plane at {request.altitude_km:g} km"
