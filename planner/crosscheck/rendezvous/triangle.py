"""The closed-form spherical triangle for the in-plane time that Orbiter's forum users know."""

import math

_EQUATOR_RAD = 1e-6  # nearer than this, the triangle collapses


def node_difference_rad(latitude_rad: float, inclination_rad: float) -> float:
    """The angle c between the target's node and that of a launch due east, at a crossing.

    The two nodes and the site make a triangle. Its angles are α, the site's latitude; β, the
    supplement of the inclination; and γ, the target's heading from east. By the law of cosines
    for angles,

        cos γ = cos i / cos α,   cos c = (cos γ + cos α cos β) / (sin α sin β)
    """
    if abs(latitude_rad) < _EQUATOR_RAD:
        return math.pi / 2
    alpha = latitude_rad
    beta = math.pi - inclination_rad
    cos_gamma = math.cos(inclination_rad) / math.cos(alpha)
    cos_c = (cos_gamma + math.cos(alpha) * math.cos(beta)) / (math.sin(alpha) * math.sin(beta))
    return math.acos(max(-1.0, min(1.0, cos_c)))
