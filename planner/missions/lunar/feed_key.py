"""FROZEN: the key that tells one perilune's calendar feed from another's.

Subscribers' calendars hold UIDs that were hashed from this text, so not a character of it may
change. It reads like a sentence, but no title or message may share it. A new option stays out of
it, and gets the mark ``FeedIdentity`` on its field.
"""

from planner.missions.lunar.request import PeriluneRequest


def frozen_target_key(request: PeriluneRequest) -> str:
    """The ``target_key`` of a calendar that targets a perilune."""
    landing = request.landing
    if landing is not None and request.approach_azimuth is not None:
        site = f"{landing.latitude_deg:g},{landing.longitude_deg:g}"
        plane = f"for {site} on {request.approach_azimuth % 360:g}°"
    elif request.perilune_latitude_deg is not None:
        plane = f"at latitude {request.perilune_latitude_deg:g}°"
    else:
        plane = f"inclined {request.lunar_inclination_deg:g}° from the {request.approach_side}"

    key = f"Aimed at a {request.perilune_altitude_km:g} km perilune {plane}"
    if request.second_injection:
        key += f", with a {request.second_injection} second chance"
    if request.free_return:
        return f"{key}.free return"
    return f"{key}.{request.nominal_flight_hours:g} h flight"
