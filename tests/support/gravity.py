"""An oblate Earth for scipy to integrate, written apart from the planner's own forces."""

import numpy as np
from scipy.integrate import solve_ivp

MU, RADIUS_KM, J2 = 398600.4415, 6378.137, 1.08262668e-3
J2_KM2 = J2 * RADIUS_KM**2


def flown_under_j2(position_km, velocity_km_s, duration_s):
    def motion(_, state):
        r = np.linalg.norm(state[:3])
        bulge = 1.5 * J2_KM2 / r**2 * (np.array([1, 1, 3]) - 5 * (state[2] / r) ** 2)
        return np.append(state[3:], -MU / r**3 * state[:3] * (1 + bulge))

    start = np.append(position_km, velocity_km_s)
    end = solve_ivp(motion, (0, duration_s), start, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    return end[:3], end[3:]
