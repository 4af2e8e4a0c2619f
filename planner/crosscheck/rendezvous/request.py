"""What can be asked of ``planner compare flown``."""

from typing import Annotated

from pydantic import Field

from planner.requests.base import Request
from planner.requests.fields import File, Name
from planner.requests.marks import FeedIdentity, HelpGroup
from planner.requests.options import IgnoreChecksums, LocalZone


class FlownRequest(Request):
    file: File = Field(description="A CSV of launches: see docs/liftoff.md.")
    vehicle: Annotated[Name | None, HelpGroup.LAUNCH, FeedIdentity()] = Field(
        None, description="Score only this vehicle's launches."
    )
    tz: LocalZone = None
    fit: bool = Field(False, description="Fit a lead to each vehicle and geometry, as TOML.")
    ignore_checksums: IgnoreChecksums = False
