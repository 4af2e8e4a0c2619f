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
        first, last = (replace(column, values=column.values[edge::2]) for edge in (0, 1))
        suffix = first.unit_suffix
        stem, visible = first.name.removesuffix(suffix), first.name in shown
        values = last.values.copy()
        if values.dtype.kind in "fM":
            values[np.isnan(windows.close_s)] = None
        columns += [
            replace(first, name=f"{stem}_open{suffix}", label=first.label if visible else None),
            replace(
                last, name=f"{stem}_close{suffix}", label="to" if visible else None, values=values
            ),
        ]
    return columns
