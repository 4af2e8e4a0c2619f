"""Launch paths by scipy's integration, and objects that are made to pass near them."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp

from planner.formats.records import ElementSet
from planner.formats.satrec import satrec
from planner.sky.bodies import EARTH
from planner.sky.timescales import julian_date
from tests.support import seconds

START = "2026-11-27T23:55"
MU, RADIUS, SPIN, J2 = 398600.4418, 6378.137, 7.292115e-5, 1.08263e-3
# The height, speed, climb in degrees and inclination at 300 s from liftoff.
PATHS = {
    "prograde": (550, 7.586, 0, 53),
    "retrograde": (400, 7.69, 0, 140),
    "suborbital": (100, 4.5, 45, 70),
    "transfer": (200, 10.24, 0, 27),
}


def turned(vectors, angle):
    x, y, z = np.transpose(vectors)
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.transpose([cosine * x - sine * y, sine * x + cosine * y, z])


def _rate(_, state):
    position, radius = state[:3], np.linalg.norm(state[:3])
    flattened = 1.5 * J2 * (RADIUS / radius) ** 2 * ([1, 1, 3] - 5 * (position[2:] / radius) ** 2)
    return [*state[3:], *(-MU / radius**3 * position * (1 + flattened))]


@cache
def flight(kind, until_s=10_800, step_s=20):
    """Times from liftoff, and states on the axes that the Earth had then. Do not change them."""
    height, speed, *angles = PATHS[kind]
    climb, tilt = np.radians(angles)
    heading = [np.sin(climb), np.cos(climb) * np.cos(tilt), np.cos(climb) * np.sin(tilt)]
    state, after_s = (
        [RADIUS + height, 0, 0, *speed * np.array(heading)],
        np.arange(300, until_s + 1, step_s),
    )

    def fallen(_, state):
        return np.linalg.norm(state[:3]) - RADIUS - 50

    fallen.terminal = True
    flown = solve_ivp(
        _rate, (300, until_s), state, "DOP853", after_s, events=fallen, rtol=1e-11, atol=1e-9
    )
    return flown.t, flown.y.T


def csv_text(after_s, states, fixed=True, scale=1):
    position = scale * turned(states[:, :3], -SPIN * after_s * fixed)
    rows = (
        f"{t:g},{x:.6f},{y:.6f},{z:.6f}\n" for t, (x, y, z) in zip(after_s, position, strict=True)
    )
    return "time_s,x_km,y_km,z_km\n" + "".join(rows)


def passing(name, number, utc_s, position, velocity):
    """An element set that SGP4 puts close to a state."""
    aim = np.array([position, velocity])
    for _ in range(6):
        elements = ElementSet(name, number, "", utc_s, *_osculating(*aim), 0.0)
        _, *state = satrec(elements).sgp4_array(*julian_date(np.array([utc_s])))
        aim += np.nan_to_num([position, velocity] - np.array(state)[:, 0])
    return elements


def _osculating(position, velocity):
    normal, radius = np.cross(position, velocity), np.linalg.norm(position)
    apse, axis = (
        np.cross(velocity, normal) / MU - position / radius,
        1 / (2 / radius - velocity @ velocity / MU),
    )
    normal, node, size = (
        normal / np.linalg.norm(normal),
        np.cross([0, 0, 1], normal),
        np.linalg.norm(apse),
    )
    perigee = np.arctan2(np.cross(node, apse) @ normal, node @ apse)
    eccentric = np.arctan2(position @ velocity / np.sqrt(MU * axis), 1 - radius / axis)
    angles = (
        np.arccos(normal[2]),
        np.arctan2(node[1], node[0]),
        perigee,
        eccentric - size * np.sin(eccentric),
    )
    return np.sqrt(MU / axis**3) * 43200 / np.pi, size, *np.degrees(angles) % 360


def near_misses(kind, seed, length_s, names=("SAT", "SAT DEB", "CREW DRAGON")):
    """Round and eccentric orbits that cross the path, and some that fly nearly along with it."""
    random, (after_s, states) = np.random.default_rng(seed), flight(kind)
    high = np.flatnonzero(np.linalg.norm(states[:, :3], axis=1) > RADIUS + 190)
    for index, way in enumerate(["across"] * 3 + ["eccentric"] * 3 + ["along"] * 3):
        at, liftoff_s = random.choice(high), seconds(START) + random.uniform(0, length_s)
        position, velocity = turned(states[at].reshape(2, 3), EARTH.spin_rad(np.array(liftoff_s)))
        level = np.cross(position, random.normal(size=3))
        level *= np.sqrt(MU / np.linalg.norm(position)) / np.linalg.norm(level)
        if way == "along" and kind != "suborbital":
            velocity += random.normal(0, 0.01, 3)
        else:
            velocity = level * (random.uniform(1.1, 1.25) if way == "eccentric" else 1.001)
        position += random.normal(0, [9, 0.8, 25][index % 3], 3)
        yield passing(names[index % 3], 90_000 + index, liftoff_s + after_s[at], position, velocity)


def omm_text(sets):
    head = (
        "OBJECT_NAME,NORAD_CAT_ID,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,"
        "RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR\n"
    )
    rows = ((*s[:3], np.datetime64(round(s.epoch_s * 1e6), "us"), *s[4:11]) for s in sets)
    return head + "".join(",".join(map(str, row)) + "\n" for row in rows)
