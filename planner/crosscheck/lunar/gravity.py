"""The cross-check's own force model, written in other terms than ``astro.forces``."""

import math

from planner.sky.bodies import EARTH, MOON, SUN_MU_KM3_S2

_Vector = tuple[float, float, float]


def gravity_km_s2(craft_km: _Vector, moon_km: _Vector, sun_km: _Vector, pole: _Vector) -> _Vector:
    """The Earth with J2, the Moon and the Sun, on a craft at r in the geocentric frame.

    The Earth's pull is the gradient of U = (μ/r) [1 - J2 (R/r)² P₂(u)], with u = r̂·k̂:

        a = (∂U/∂r) r̂ + (∂U/∂u) (k̂ - u r̂) / r

    A third body at s is in the form of Battin (1999), which takes no difference of near equals:

        a = -(μ/|r - s|³) (r + f s),   f = (1 + q)^(3/2) - 1,   q = r·(r - 2s) / s²
    """
    radius_km = math.hypot(*craft_km)
    u = _dot(craft_km, pole) / radius_km
    j2_ratio = EARTH.j2 * (EARTH.radius_km / radius_km) ** 2
    legendre = (3 * u * u - 1) / 2
    du_dr = -EARTH.mu_km3_s2 / radius_km**2 * (1 - 3 * j2_ratio * legendre)
    du_du = -EARTH.mu_km3_s2 / radius_km * j2_ratio * 3 * u
    along_pole = du_du / radius_km
    along_craft = (du_dr - along_pole * u) / radius_km

    moon_scale, moon_f = _third_body_terms(MOON.mu_km3_s2, craft_km, moon_km)
    sun_scale, sun_f = _third_body_terms(SUN_MU_KM3_S2, craft_km, sun_km)
    along_craft += moon_scale + sun_scale
    x, y, z = (
        along_craft * r + along_pole * k + moon_scale * moon_f * moon + sun_scale * sun_f * sun
        for r, k, moon, sun in zip(craft_km, pole, moon_km, sun_km, strict=True)
    )
    return x, y, z


def _third_body_terms(mu_km3_s2: float, craft_km: _Vector, body_km: _Vector) -> tuple[float, float]:
    """-μ/|r - s|³, and f."""
    q = (_dot(craft_km, craft_km) - 2 * _dot(craft_km, body_km)) / _dot(body_km, body_km)
    f = q * (3 + 3 * q + q * q) / (1 + math.pow(1 + q, 1.5))
    return -mu_km3_s2 / math.dist(craft_km, body_km) ** 3, f


def _dot(a: _Vector, b: _Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
