"""The 90% band of an in-plane time, from the age and kind of the elements.

The constants were set on element sets 14 and 30 days older than flown launches;
``docs/validation.md`` gives how often the band holds.
"""

import numpy as np

from planner.astro import planes
from planner.missions.rendezvous.events import Events
from planner.numerics.angles import TAU
from planner.numerics.arrays import Array, floats
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S, ut1_known_until_s

# The error of a fresh set's plane in any direction, and its growth in a day.
_FRESH_TILT_RAD = np.radians(0.003)
_TILT_RAD_DAY = np.radians(0.0002)
# Those of eccentric orbits err about three times as much, on two catalogues a month apart.
_TILT_GAIN_BY_ECCENTRICITY, _NEARLY_ROUND = 4.0, 0.05
# SGP4 stops at the harmonic J4, and so errs by this share of the node's regression.
_REGRESSION_SHARE = 6e-4
# Drag is forecast badly, and reboosts undo it: the share of its effect that goes wrong, and the
# least drag that a low orbit is taken to have.
_DRAG_SHARE = 1.5
_LEAST_DRAG_REV_DAY2 = 5e-5
_DRAG_FROM_REV_DAY = 14.5
_UNKNOWN_UT1_S = 1.0


def uncertainty_s(events: Events) -> Array:
    """Half the width of the band. It widens near tangency, where a tilt moves the time far."""
    crossings, body = events.crossings, events.pad.body
    share = crossings.orbits.each(lambda arc: arc.forecast_share)
    days = np.fmax(np.abs(events.age_days), 0)
    rate = events.closing_rate_rad_s

    low = events.motion_rad_s * DAY_S / TAU > _DRAG_FROM_REV_DAY
    drag = np.abs(events.epoch_and_drag[1]) + low * _LEAST_DRAG_REV_DAY2 * (body is EARTH)
    along_track_rad = share * _DRAG_SHARE * TAU * drag * days**2
    regression_rad = events.node_per_motion * events.motion_rad_s * days * DAY_S
    node_s = share * _REGRESSION_SHARE * np.abs(regression_rad) / rate
    node_s += along_track_rad * np.abs(events.seconds_per_catch_up_rad)

    tilt_rad = (share > 0) * _FRESH_TILT_RAD + share * _TILT_RAD_DAY * days
    tilt_rad *= 1 + _TILT_GAIN_BY_ECCENTRICITY * np.clip(events.eccentricity - _NEARLY_ROUND, 0, 1)
    tilt_rad += np.radians(body.orientation_error_deg)
    if events.plane_model == "osculating":
        # Not knowing where the target is along its orbit, one does not know the plane's wobble.
        wobble_rad = np.abs(events.node_per_motion) * np.sin(events.inclination_rad) / 2
        tilt_rad = np.hypot(tilt_rad, wobble_rad * np.minimum(2 * along_track_rad, 1.5))
    enter, leave = planes.longitudes_near_plane_rad(
        events.inclination_rad, events.pad.declination_rad, tilt_rad, crossings.sense < 0
    )
    shift_rad = np.maximum(events.from_node_rad - enter, leave - events.from_node_rad)
    tilt_s = np.fmax(shift_rad, tilt_rad / np.sin(events.inclination_rad)) / rate

    clock_s = _UNKNOWN_UT1_S * (crossings.utc_s > ut1_known_until_s()) * (body is EARTH)
    return floats(np.minimum(np.sqrt(node_s**2 + tilt_s**2 + clock_s**2), np.pi / rate))
