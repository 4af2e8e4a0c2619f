"""The share of days with a default lunar window, from each shipped spaceport's main pad.

    python tools/lunar_coverage.py [YEAR ...]

A day is a UTC date, and has a window if one is open in any part of it. Every other day is listed
with the planner's reason. The exit status is 1 if one has no reason.
"""

import sys
import tomllib

import numpy as np

import planner
from planner.context import bundled
from planner.launch.missing_days import LONGEST_USUAL_WAIT_S
from planner.sky.timescales import DAY_S, date_text

YEARS = (2027, 2043)
"""The Moon's declination goes up to about 28° in both, near the most of its 18.6-year cycle."""


def main_pads() -> list[str]:
    tables = tomllib.loads(bundled("configs/spaceports.toml").read_text("utf-8"))
    return [spaceport["pads"][0] for spaceport in tables["spaceports"]]


def report(pad: str, year: int) -> bool:
    """Prints one pad's year, and returns whether each day without a window is explained."""
    dates = np.arange(f"{year}-01-01", f"{year + 1}-01-01", dtype="datetime64[D]")
    days_s = DAY_S * dates.astype(float)
    # Two days to spare at each end show the windows next to the first and last day.
    calendar = planner.lunar_calendar(pad, start=f"{year - 1}-12-30", days=len(dates) + 4)
    open_s = calendar.seconds("open")
    close_s = calendar.seconds("close")
    named = [said.cause for said in calendar.messages if said.code == "days_without_launch"]

    missing_s = [day for day in days_s if not ((open_s < day + DAY_S) & (close_s >= day)).any()]
    share = 1 - len(missing_s) / len(days_s)
    print(f"{pad:16} {year} {share:7.1%}  azimuths {calendar.inputs['azimuth']}")

    is_explained = True
    for day_s in missing_s:
        last_close_s = close_s[close_s < day_s].max(initial=-np.inf)
        wait_s = open_s[open_s > day_s].min(initial=np.inf) - last_close_s
        if wait_s <= LONGEST_USUAL_WAIT_S:
            print(f"  {date_text(day_s)} lies between two windows {wait_s / 3600:.1f} h apart.")
        elif not named:
            print(f"  {date_text(day_s)} has no window, and no reason is given.")
            is_explained = False
    for cause in named:
        print(f"  {cause}")
    return is_explained


def main() -> int:
    years = [int(year) for year in sys.argv[1:]] or YEARS
    explained = [report(pad, year) for pad in main_pads() for year in years]
    return 0 if all(explained) else 1


if __name__ == "__main__":
    sys.exit(main())
