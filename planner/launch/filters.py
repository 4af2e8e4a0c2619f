"""Constraints that remove opportunities, and the account of what each removed."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from planner.formats.zones import zone_info
from planner.geometry.vectors import Array, Mask, floats
from planner.launch.sites import Pad
from planner.requests.fields import Word
from planner.requests.marks import Filter
from planner.requests.options import SpanRequest
from planner.sky import lighting
from planner.sky.bodies import EARTH
from planner.sky.ephemeris import load_ephemeris
from planner.sky.timescales import second_text

Light = Annotated[
    Annotated[Literal["day", "night"], Word] | None,
    Filter(),
    Field(description="Keep only launches with the Sun up, or down, at the pad."),
]


@dataclass
class Selection:
    """The opportunities of a span that pass its filters, each counted against the first it fails.

    One belongs to the span in which it opens. One that is already open at the start is
    ``ongoing``: a warning tells of it, or where the span starts at the present it is kept.
    """

    kept: Mask
    ongoing: Mask
    close_s: Array
    removed: dict[str, int] = field(default_factory=dict)

    @classmethod
    def in_span(cls, request: SpanRequest, open_s: Array, close_s: Array) -> "Selection":
        """``close_s`` is NaN for a window that does not close."""
        (start_s, stop_s), open_s = request.span_s, np.round(open_s, 3)
        kept, ongoing = (
            (open_s >= start_s) & (open_s < stop_s),
            (open_s < start_s) & ~(close_s <= start_s),
        )
        return cls(kept | (ongoing & request.rolling), ongoing & (not request.rolling), close_s)

    def require(self, option: str, passes: Mask) -> None:
        self.removed[option] = int(np.count_nonzero(self.kept & ~passes))
        self.kept, self.ongoing = self.kept & passes, self.ongoing & passes

    def warnings(self, allowed: Mask) -> list[str]:
        total = int(np.count_nonzero(self.kept)) + sum(self.removed.values())
        warnings = removal_warnings(self.removed, total)
        if len(closes_s := self.close_s[self.ongoing & allowed]):
            until = (
                f", until {second_text(closes_s.max())} UTC" if np.isfinite(closes_s).all() else ""
            )
            warnings.append(
                f"A window is open now, at the start of the span{until}. An earlier --start lists "
                "it."
            )
        return warnings


def removal_warnings(removed: dict[str, int], total: int) -> list[str]:
    return [
        f"--{option.replace('_', '-')} removed {count} of {total} opportunities."
        for option, count in removed.items()
        if count
    ]


def pad_sun_deg(pad: Pad, utc_s: Array, kernel: Path | None) -> Array:
    """The Sun's elevation at the pad."""
    place = pad.site.latitude_deg, pad.site.longitude_deg
    return lighting.sun_elevation_deg(load_ephemeris(kernel), pad.body, *place, utc_s)


def is_lit_as(light: str, pad: Pad, sun_deg: Array) -> Mask:
    horizon_deg = lighting.SUNRISE_DEG if pad.body is EARTH else 0.0
    return np.asarray((sun_deg > horizon_deg) == (light == "day"))


def local_hours(pad: Pad, zone: str | None, utc_s: Array) -> Array:
    """The clock time in a zone, or without one the pad's mean solar time."""
    if zone is None:
        return floats((utc_s / 3600 + pad.site.longitude_deg / 15) % 24)
    # Every zone changes its offset on a quarter hour, so one look-up serves each quarter.
    quarters, which = np.unique(utc_s // 900 * 900, return_inverse=True)
    offsets = (datetime.fromtimestamp(t, zone_info(zone)).utcoffset() for t in quarters)
    offsets_s = floats([offset.total_seconds() if offset else 0 for offset in offsets])
    return floats((utc_s + offsets_s[which]) / 3600 % 24)
