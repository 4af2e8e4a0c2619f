"""Every flown launch of the reference data, with its profile where that is known."""

import csv
from dataclasses import replace

from planner.context import Context
from planner.crosscheck.rendezvous.flown import FlightRecord
from planner.formats.flights import read_flights

FILES = "flown.csv", "flown-falcon-9.csv", "flown-sun-synchronous.csv"


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def flown_launches(shared):
    labels = rows_of(shared / "falcon-9-profiles.csv")
    profiles = {row["mission"]: row["profile"] for row in labels}
    flights = [flight for name in FILES for flight in read_flights(shared / name)[0]]
    flights = [replace(f, profile=profiles.get(f.mission), older={}) for f in flights]
    record = FlightRecord()
    for flight in flights:
        record.add(flight, Context())
    return {launch.mission: launch for launch in record.launches}
