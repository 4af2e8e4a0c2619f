"""The two closed forms for a departure's launch time in the ``launch1`` manual.

Each gives the site's right ascension α_L at liftoff, from its geocentric latitude φ, the azimuth A,
and the asymptote's declination δ∞ and right ascension α∞, all on the equator of date.
``descending`` picks one of the day's two solutions.
"""

import math


def by_normal_vector(
    latitude_rad: float, azimuth_rad: float, dla_rad: float, rla_rad: float, *, descending: bool
) -> float:
    """The method of Clarke (1962): the plane's normal W, from the inclination and the asymptote.

    W is resolved here along the asymptote's meridian and east of it. Unlike its x and y, these
    parts need no division by a component of the asymptote. As W is a unit vector, square to that:

        W_z = cos φ sin A,   W_along = -W_z tan δ∞,   W_east = ±√(1 - W_z² - W_along²)

    At the site W = sin A (north) - cos A (east), whose x and y are solved for α_L:

        tan α_L = (W_x cos A - W_y sin φ sin A) / (-W_x sin φ sin A - W_y cos A)
    """
    w_z = math.cos(latitude_rad) * math.sin(azimuth_rad)
    w_along = -w_z * math.tan(dla_rad)
    w_east = math.sqrt(max(1 - w_z**2 - w_along**2, 0.0))
    if descending:
        w_east = -w_east
    w_x = w_along * math.cos(rla_rad) - w_east * math.sin(rla_rad)
    w_y = w_along * math.sin(rla_rad) + w_east * math.cos(rla_rad)

    sin_phi_sin_a = math.sin(latitude_rad) * math.sin(azimuth_rad)
    cos_a = math.cos(azimuth_rad)
    return math.atan2(w_x * cos_a - w_y * sin_phi_sin_a, -w_x * sin_phi_sin_a - w_y * cos_a)


def by_kwok(
    latitude_rad: float,
    azimuth_rad: float,
    dla_rad: float,
    rla_rad: float,
    *,
    descending: bool,
    site_argument_rad: float | None = None,
) -> float:
    """Kwok's method: along the equator from the asymptote back to the node, then on to the site.

        cos i = cos φ sin A,   sin u∞ = sin δ∞ / sin i,   tan u_L = tan φ / cos A
        α_L = α∞ - λ(u∞) + λ(u_L),   tan λ(u) = cos i tan u

    u is an argument of latitude, and λ(u) its angle from the node along the equator.
    ``site_argument_rad`` forces u_L, as ``launch1`` in effect does.
    """
    inclination_rad = math.acos(math.cos(latitude_rad) * math.sin(azimuth_rad))

    def east_of_node_rad(argument_rad: float) -> float:
        sine = math.sin(argument_rad) * math.cos(inclination_rad)
        return math.atan2(sine, math.cos(argument_rad))

    sin_argument = math.sin(dla_rad) / math.sin(inclination_rad)
    asymptote_argument_rad = math.asin(max(-1.0, min(1.0, sin_argument)))
    if not descending:
        asymptote_argument_rad = math.pi - asymptote_argument_rad
    if site_argument_rad is None:
        site_argument_rad = math.atan2(
            math.sin(latitude_rad), math.cos(latitude_rad) * math.cos(azimuth_rad)
        )
    return rla_rad - east_of_node_rad(asymptote_argument_rad) + east_of_node_rad(site_argument_rad)
