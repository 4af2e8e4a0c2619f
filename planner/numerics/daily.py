"""Interpolation of a smooth, costly function of time from its values at midnights."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from planner.numerics.arrays import Array, Real, floats

FunctionOfTime: TypeAlias = Callable[[Array], Array]
"""From seconds of shape (n,) to values of shape (n, ...)."""

_DAY_S = 86400.0
_BLOCK_DAYS = 128
_NODE_DAYS = np.arange(-2.0, 4)
_COEFFICIENTS_FROM_NODES = np.linalg.inv(np.vander(_NODE_DAYS))


def interpolated_daily(function: FunctionOfTime, time_s: Real) -> Array:
    """The function by Lagrange's polynomial through the six midnights round each time.

    Nutation comes out within 1e-10 rad, many times quicker than by its series. Times that are
    fewer than the days between them are not worth a grid, and get the function itself.
    """
    time_s = floats(time_s)
    if not time_s.size or not np.ptp(time_s) < (time_s.size + _BLOCK_DAYS) * _DAY_S:
        return function(time_s)
    days = time_s.ravel() / _DAY_S
    whole_days = np.floor(days)
    fraction = days - whole_days
    blocks = range(int(whole_days.min()) // _BLOCK_DAYS, int(whole_days.max()) // _BLOCK_DAYS + 1)
    coefficients = np.concatenate([_polynomials(function, block) for block in blocks], axis=-1)
    day = whole_days.astype(int) - blocks[0] * _BLOCK_DAYS
    values = coefficients[0].take(day, axis=-1)
    for coefficient in coefficients[1:]:  # Horner's rule
        values *= fraction
        values += coefficient.take(day, axis=-1)
    return floats(np.moveaxis(values, -1, 0).reshape(time_s.shape + values.shape[:-1]))


@lru_cache(maxsize=128)
def _polynomials(function: FunctionOfTime, block: int) -> Array:
    """Six coefficients, the highest first, for each day of a block: of shape (6, ..., days)."""
    days = block * _BLOCK_DAYS + np.arange(_NODE_DAYS[0], _BLOCK_DAYS + _NODE_DAYS[-1])
    at_midnight = function(days * _DAY_S)
    at_nodes = np.stack([at_midnight[node : node + _BLOCK_DAYS] for node in range(len(_NODE_DAYS))])
    coefficients = np.tensordot(_COEFFICIENTS_FROM_NODES, at_nodes, 1)
    return np.ascontiguousarray(np.moveaxis(coefficients, 1, -1))
