"""The poles and prime meridians of the Moon and Mars.

The models are those of the IAU Working Group on Cartographic Coordinates and Rotational Elements
(Archinal and others): the 2009 report for the Moon, the 2015 report for Mars. Each function
returns the pole's right ascension and declination in the ICRF and the meridian's angle W.
"""

from typing import NamedTuple

import numpy as np
from erfa import ufunc as erfa

from planner.numerics.arrays import Array, Real, floats
from planner.sky.timescales import CENTURY_DAYS, DAY_S, J2000_S, tt_s

# Phase (deg), rate (deg a century), and amplitudes (deg) in right ascension, declination and W.
_MOON_TERMS = floats(
    [
        (125.045, -1935.5364525, -3.8787, 1.5419, 3.5610),
        (250.089, -3871.0729050, -0.1204, 0.0239, 0.1208),
        (260.008, 475263.3328725, 0.0700, -0.0278, -0.0642),
        (176.625, 487269.6299850, -0.0172, 0.0068, 0.0158),
        (357.529, 35999.0509575, 0.0, 0.0, 0.0252),
        (311.589, 964468.4993100, 0.0072, -0.0029, -0.0066),
        (134.963, 477198.8693250, 0.0, 0.0009, -0.0047),
        (276.617, 12006.3007650, 0.0, 0.0, -0.0046),
        (34.226, 63863.5132425, 0.0, 0.0, 0.0028),
        (15.134, -5806.6093575, -0.0052, 0.0008, 0.0052),
        (119.743, 131.8406400, 0.0, 0.0, 0.0040),
        (239.961, 6003.1503825, 0.0, 0.0, 0.0019),
        (25.053, 473327.7964200, 0.0043, -0.0009, -0.0044),
    ]
)
_MARS_TERMS = floats(
    [
        (198.991226, 19139.4819985, 0.000068, 0, 0),
        (226.292679, 38280.8511281, 0.000238, 0, 0),
        (249.663391, 57420.7251593, 0.000052, 0, 0),
        (266.183510, 76560.6367950, 0.000009, 0, 0),
        (79.398797, 0.5042615, 0.419057, 0, 0),
        (122.433576, 19139.9407476, 0, 0.000051, 0),
        (43.058401, 38280.8753272, 0, 0.000141, 0),
        (57.663379, 57420.7517205, 0, 0.000031, 0),
        (79.476401, 76560.6495004, 0, 0.000005, 0),
        (166.325722, 0.5042615, 0, 1.591274, 0),
        (129.071773, 19140.0328244, 0, 0, 0.000145),
        (36.352167, 38281.0473591, 0, 0, 0.000157),
        (56.668646, 57420.9295360, 0, 0, 0.000040),
        (67.364003, 76560.2552215, 0, 0, 0.000001),
        (104.792680, 95700.4387578, 0, 0, 0.000001),
        (95.391654, 0.5042615, 0, 0, 0.584542),
    ]
)

MOON_RATE_DEG_DAY = 13.17635815
MARS_RATE_DEG_DAY = 350.891982443297


class Orientation(NamedTuple):
    """The pole's right ascension α₀ and declination δ₀, and the prime meridian's angle W."""

    pole_ra: Array
    pole_dec: Array
    meridian: Array


def moon_angles_rad(utc_s: Real) -> Orientation:
    days = _days_from_j2000(utc_s)
    centuries = days / CENTURY_DAYS
    periodic = _periodic_deg(centuries, _MOON_TERMS)
    return Orientation(
        np.radians(269.9949 + 0.0031 * centuries + periodic.pole_ra),
        np.radians(66.5392 + 0.0130 * centuries + periodic.pole_dec),
        np.radians(38.3213 + MOON_RATE_DEG_DAY * days - 1.4e-12 * days**2 + periodic.meridian),
    )


def mars_angles_rad(utc_s: Real) -> Orientation:
    days = _days_from_j2000(utc_s)
    centuries = days / CENTURY_DAYS
    periodic = _periodic_deg(centuries, _MARS_TERMS)
    return Orientation(
        np.radians(317.269202 - 0.10927547 * centuries + periodic.pole_ra),
        np.radians(54.432516 - 0.05827105 * centuries + periodic.pole_dec),
        np.radians(176.049863 + MARS_RATE_DEG_DAY * days + periodic.meridian),
    )


def equator_from_j2000(pole_ra_rad: Array, pole_dec_rad: Array) -> Array:
    """Matrices to a body's equator, with x at its ascending node on the ICRF equator.

    R₁(90° - δ₀) R₃(90° + α₀)
    """
    return floats(erfa.rx(np.pi / 2 - pole_dec_rad, erfa.rz(np.pi / 2 + pole_ra_rad, np.eye(3))))


def _days_from_j2000(utc_s: Real) -> Array:
    return (tt_s(utc_s) - J2000_S) / DAY_S


def _periodic_deg(centuries: Array, terms: Array) -> Orientation:
    """Σ A sin θ in α₀ and W, and Σ A cos θ in δ₀, where θ = phase + rate × T."""
    phase_deg, rate_deg, in_ra_deg, in_dec_deg, in_meridian_deg = terms.T
    argument_rad = np.radians(phase_deg + rate_deg * centuries[..., np.newaxis])
    sines = np.sin(argument_rad)
    return Orientation(
        sines @ in_ra_deg, np.cos(argument_rad) @ in_dec_deg, sines @ in_meridian_deg
    )
