"""For each spaceport's main pad, the days of the next launch period that have a default departure.

    python tools/departure_coverage.py [--body mars] [--start 2027-01-01]

The period is that of ``opportunities`` from the same pad, and each missing day is listed with the
planner's reason. The exit status is 1 if one has none.
"""

import argparse
import sys
import tomllib
from datetime import timedelta

import planner
from planner.context import bundled


def main_pads() -> list[str]:
    tables = tomllib.loads(bundled("configs/spaceports.toml").read_text("utf-8"))
    return [spaceport["pads"][0] for spaceport in tables["spaceports"]]


def report(pad: str, body: str, start: str) -> bool:
    """Prints a pad's line, and says whether every missing day has a reason."""
    launches = planner.departure_windows(body, site=pad, start=start)
    first_launch = launches[0].time
    years = (first_launch.year + 2) - int(start[:4])
    period = min(
        (
            row
            for row in planner.opportunities(body, site=pad, start=start, years=years)
            if row.period_open <= first_launch < row.period_close + timedelta(days=1)
        ),
        key=lambda row: row.c3_km2_s2,
    )
    length = (period.period_close - period.period_open).days + 1
    days = {(period.period_open + timedelta(days=day)).date() for day in range(length)}
    missing = sorted(days - {row.time.date() for row in launches})
    reasons = [each.text for each in launches.messages if each.code == "days_without_launch"]

    print(
        f"{pad:18} type {period.type:2} {period.period_open:%Y-%m-%d} to "
        f"{period.period_close:%Y-%m-%d}  {length - len(missing):3} of {length:3} days  "
        f"{1 - len(missing) / length:6.1%}"
    )
    if missing:
        print(f"    {', '.join(map(str, missing))}: {' '.join(reasons) or 'NO REASON GIVEN'}")
    return bool(reasons) or not missing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--body", default="mars")
    parser.add_argument("--start", default="2027-01-01", help="as YYYY-MM-DD")
    arguments = parser.parse_args()
    explained = [report(pad, arguments.body, arguments.start) for pad in main_pads()]
    return 0 if all(explained) else 1


if __name__ == "__main__":
    sys.exit(main())
