"""The columns that lunar and interplanetary windows share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planner.launch.windows import Windows
from planner.numerics.angles import signed_rad
from planner.numerics.arrays import Array
from planner.numerics.vectors import longitude_rad
from planner.results import Column, instants
from planner.sky.bodies import EARTH
from planner.sky.earth import apparent_sidereal_rad


def window_columns(windows: Windows) -> list[Column]:
    return [
        Column("open", instants(windows.open_s), "Open"),
        Column("close", instants(windows.close_s), "Close"),
        Column("duration_min", (windows.close_s - windows.open_s) / 60, "Lasts", 0, drop_order=3),
        Column("solution", np.where(windows.long_way, "away", "toward")),
    ]


def injection_columns(
    utc_s: Array, position_km: Array, labels: Sequence[str | None]
) -> list[Column]:
    """When, and over which geodetic place, a position on the equator of date is reached."""
    longitude = signed_rad(longitude_rad(position_km) - apparent_sidereal_rad(utc_s))
    latitude = EARTH.geodetic_latitude_rad(position_km)
    return [
        Column("injection_time", instants(utc_s), labels[0]),
        Column("injection_latitude_deg", np.degrees(latitude), labels[1]),
        Column("injection_longitude_deg", np.degrees(longitude), labels[2]),
    ]


def at_both_edges(windows: Windows, edges: Sequence[Column], shown: Sequence[str]) -> list[Column]:
    """``azimuth_deg`` as ``azimuth_open_deg`` and ``azimuth_close_deg``, and so on for each.

    ``edges`` has each window's opening and closing in turn. A table has only the ``shown``.
    """
    columns = []
    for column in edges:
        suffix = column.unit_suffix
        stem = column.name.removesuffix(suffix)
        is_shown = column.name in shown
        at_close = column.values[1::2].copy()
        if at_close.dtype.kind in "fM":
            at_close[np.isnan(windows.close_s)] = None
        opening = replace(
            column,
            name=f"{stem}_open{suffix}",
            values=column.values[0::2],
            label=column.label if is_shown else None,
        )
        closing = replace(
            column,
            name=f"{stem}_close{suffix}",
            values=at_close,
            label="to" if is_shown else None,
            meaning="",
            ends_range=True,
        )
        columns += [opening, closing]
    return columns
