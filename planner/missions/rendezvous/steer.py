"""``planner steer``: the plane to steer for when there is no target (Adamo, eq. 16 to 18)."""

import math
from dataclasses import replace

import numpy as np

from planner.astro import planes
from planner.context import Context
from planner.launch.limits import Limits, dog_leg_warning
from planner.launch.sites import find_pad
from planner.missions.rendezvous.adamo import NORTH, SOUTH
from planner.missions.rendezvous.request import SteerRequest
from planner.numerics.angles import arcsin, compass_deg, signed_rad
from planner.numerics.arrays import floats
from planner.numerics.vectors import dot
from planner.results import Column, Result
from planner.sky.bodies import BODIES


def steer(request: SteerRequest, context: Context) -> Result:
    pad = find_pad(request.site, context, BODIES[request.body])
    inclination = floats([math.radians(request.inclination)])
    sense = NORTH if request.direction == "north" else SOUTH
    argument = planes.site_argument_rad(np.sin(inclination), math.sin(pad.declination_rad), sense)
    from_node = planes.node_to_site_rad(np.cos(inclination), argument)
    node = signed_rad(pad.longitude_rad - from_node + math.radians(request.bias_deg))
    normal = planes.plane_normal(inclination, node)
    azimuth_deg = compass_deg(planes.plane_azimuth_rad(pad.fixed, normal))
    least_deg = abs(math.degrees(pad.declination_rad))
    short_deg = least_deg - min(request.inclination, 180 - request.inclination)
    verdict, warnings = Limits.on_planes(pad.site).judge(azimuth_deg, short_deg), []
    allowed, dog_leg = verdict.columns()
    if short_deg > 0:
        warnings.append(
            f"No plane of inclination {request.inclination:g}° passes through this site, which "
            f"reaches {least_deg:.3f}..{180 - least_deg:.3f}°. This is the nearest one."
        )
    return Result(
        f"Steering from {pad.site.name} to inclination {request.inclination:g}°, "
        f"{request.direction}bound",
        [
            Column("node_longitude_deg", np.degrees(node), "Longitude of the ascending node", 3),
            Column("normal", normal, "Normal, on body-fixed axes", 6),
            Column("azimuth_deg", azimuth_deg, "Azimuth", 3),
            replace(allowed, label="Allowed"),
            Column(
                "miss_deg",
                np.abs(np.degrees(arcsin(dot(pad.fixed, normal)))),
                "Site off the plane",
                3,
            ),
            dog_leg,
        ],
        request.echo(),
        warnings + [dog_leg_warning(pad.site)] * bool(verdict.dog_leg[0]),
        transposed=True,
    )
