"""A 200 × 200 porkchop beside satkit's Lambert solver in a loop."""

from datetime import UTC, datetime, timedelta

import numpy as np
import satkit

import planner
from benchmarks.measure import Row, best_of, require_agreement
from planner.sky.bodies import SUN_MU_KM3_S2
from planner.sky.ephemeris import load_ephemeris

DEPART, ARRIVE, SIDE = datetime(2026, 8, 1, tzinfo=UTC), datetime(2027, 5, 1, tzinfo=UTC), 200


def by_satkit():
    """The same C3 and arrival speed, with only the solver's call inside the loop."""
    depart_s, arrive_s = (day.timestamp() + 86400.0 * np.arange(SIDE) for day in (DEPART, ARRIVE))
    cos, sin = np.cos(np.radians(23.4392911)), np.sin(np.radians(23.4392911))
    to_ecliptic_m = 1e3 * np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
    start, home = (v @ to_ecliptic_m for v in load_ephemeris().state("earth", "sun", depart_s))
    end, there = (v @ to_ecliptic_m for v in load_ephemeris().state("mars", "sun", arrive_s))
    ends, mu = list(zip(end, arrive_s.tolist(), strict=True)), SUN_MU_KM3_S2 * 1e9
    leaving = zip(start, depart_s.tolist(), strict=True)
    velocity = np.array(
        [[satkit.lambert(a, b, t2 - t1, mu)[0] for b, t2 in ends] for a, t1 in leaving]
    )
    c3 = np.sum((velocity[:, :, 0] - home[:, np.newaxis]) ** 2, axis=-1) / 1e6
    return c3.ravel(), np.linalg.norm(velocity[:, :, 1] - there, axis=-1).ravel() / 1e3


def rows():
    span = timedelta(days=SIDE - 1)
    dates = {"depart": (DEPART, DEPART + span), "arrive": (ARRIVE, ARRIVE + span)}
    (mine, peer), (result, theirs) = best_of(
        12, lambda: planner.porkchop("mars", **dates), by_satkit
    )
    require_agreement(
        np.log([result["c3_km2_s2"], result["vinf_arrival_km_s"]]), np.log(theirs), 1e-8
    )
    yield Row(
        "200 × 200 Earth-Mars porkchop", "satkit's Lambert in a loop", mine, peer, 10, faster=True
    )
