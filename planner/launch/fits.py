"""Leads that were fitted to flights, and which of them holds for a launch."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from planner.launch.sites import Pad, site_at
from planner.numerics.arrays import Array, Mask
from planner.numerics.vectors import angle_between_rad
from planner.requests.base import Request
from planner.requests.fields import Instant, Number, Word

FIT_REACH_DEG = 0.3
"""How far a pad, and by default a target's inclination, may be from those of a fit: 33 km."""

UNFITTED_SCATTER_S = 800.0
"""Nine in ten pairs of a launcher and a pad have flown within this of a typical ascent's lead."""


class Fit(Request):
    """A lead that flights showed, and the only geometry and years for which it holds.

    With ``phase_deg`` the vehicle leaves when its target is that far ahead, if that is within
    ``scatter_s`` of the time that the lead gives.
    """

    latitude_deg: Number = Field(ge=-90, le=90)
    longitude_deg: Number = Field(ge=-180, le=360)
    inclination_deg: Number = Field(ge=0, le=180)
    direction: Annotated[Literal["north", "south"], Word]
    lead_s: Number = Field(ge=-7200, le=7200)
    scatter_s: Number = Field(ge=0)
    flights: int = Field(0, ge=0)
    since: Instant | None = None
    until: Instant | None = None
    profile: Annotated[str, Word] | None = Field(None, min_length=1, max_length=40)
    inclination_reach_deg: Number = Field(FIT_REACH_DEG, gt=0, le=10)
    phase_deg: Number | None = Field(None, ge=-360, le=360)

    def __str__(self) -> str:
        years = "".join(
            f", {word} {time:%Y-%m}"
            for word, time in (("from", self.since), ("to", self.until))
            if time
        )
        profile = f"{self.profile}, " if self.profile else ""
        phase = "" if self.phase_deg is None else f", at phase {self.phase_deg:g}°"
        return (
            f"{profile}{self.lead_s:+.0f} s, {self.direction} from {self.latitude_deg:.1f},"
            f"{self.longitude_deg:.1f} to {self.inclination_deg:.1f}°{years}{phase}"
        )

    def is_from(self, pad: Pad) -> bool:
        there = Pad.at(site_at(self.latitude_deg, self.longitude_deg))
        apart_deg = math.degrees(angle_between_rad(there.fixed, pad.fixed))
        return apart_deg <= FIT_REACH_DEG and pad.body is there.body

    def holds(self, pad: Pad, inclination_deg: Array, direction: Array, utc_s: Array) -> Mask:
        alike = np.abs(inclination_deg - self.inclination_deg) <= self.inclination_reach_deg
        alike &= utc_s >= (self.since.timestamp() if self.since else -np.inf)
        alike &= utc_s < (self.until.timestamp() if self.until else np.inf)
        return np.asarray(alike & (direction == self.direction) & self.is_from(pad))


class Leads(NamedTuple):
    """For each of n launches: NaN where no fit holds, or where it sets no phase.

    ``used`` has a row for each fit, and says which launches it counted for.
    """

    lead_s: Array
    scatter_s: Array
    phase_deg: Array
    used: Mask

    def profiles(self, fits: Sequence[Fit]) -> NDArray[np.object_]:
        """The names of the profiles that each lead stands for, or None."""
        names = np.full(self.used.shape[1], "", object)
        for fit, rows in zip(fits, self.used, strict=True):
            if fit.profile:
                names[rows] += f"/{fit.profile}"
        return np.array([name[1:] or None for name in names], object)


def fitted_leads(fits: Sequence[Fit], holds: Mask, profile: str | None) -> Leads:
    """``holds`` has a row for each fit. Of one profile's fits, the last that holds counts.

    The profile asked for comes first, and then a fit of no profile. Failing both, the lead is the
    mean of all the profiles' flights, with a band that covers each of them:

        lead = Σ Nᵢ leadᵢ / Σ Nᵢ,   band = max(|leadᵢ - lead| + bandᵢ)
    """
    used = _fits_that_count(fits, holds, profile)
    lead_of_fit_s = _per_fit([fit.lead_s for fit in fits])
    scatter_of_fit_s = _per_fit([fit.scatter_s for fit in fits])
    phase_of_fit_deg = _per_fit([fit.phase_deg for fit in fits])
    weights = np.where(used, _per_fit([fit.flights or 1 for fit in fits]), 0)
    with np.errstate(invalid="ignore"):
        lead_s = np.sum(weights * lead_of_fit_s, axis=0) / np.sum(weights, axis=0)
    covering_s = np.abs(lead_of_fit_s - lead_s) + scatter_of_fit_s
    scatter_s = np.max(covering_s, axis=0, where=used, initial=0)
    has_one_fit = used.sum(axis=0) == 1
    phase_deg = np.where(has_one_fit, np.where(used, phase_of_fit_deg, 0).sum(axis=0), np.nan)
    return Leads(lead_s, scatter_s, phase_deg, used)


def _fits_that_count(fits: Sequence[Fit], holds: Mask, profile: str | None) -> Mask:
    used = holds.copy()
    for index, fit in enumerate(fits):
        later = [at for at in range(index + 1, len(fits)) if fits[at].profile == fit.profile]
        used[index] &= ~holds[later].any(axis=0)
    for preferred in (profile, None):
        is_preferred = np.array([fit.profile == preferred for fit in fits], bool)
        used[~is_preferred] &= ~used[is_preferred].any(axis=0)
    return used


def _per_fit(values: Sequence[float | None]) -> Array:
    """Of shape (fits, 1), with NaN for None."""
    return np.array(values, float).reshape(-1, 1)
