import numpy as np
import pytest
from scipy.integrate import solve_ivp

import planner
from planner.crosscheck import injection as crosscheck
from planner.jobs import load_job
from tests.support import assert_agrees

M1, MU = "configs/examples/m1.toml", 398600.4415


def coasted(state, times_s):
    def motion(_, y):
        return [*y[3:], *(-MU * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    return (
        solve_ivp(
            motion, (0, np.max(times_s)), state, "DOP853", dense_output=True, rtol=1e-12, atol=1e-12
        )
        .sol(times_s)
        .T
    )


def orbit_of(position, velocity):
    momentum = np.cross(position, velocity)
    laplace = np.cross(velocity, momentum) / MU - position / np.linalg.norm(
        position, axis=-1, keepdims=True
    )
    tilt = np.arctan2(np.hypot(momentum[..., 0], momentum[..., 1]), momentum[..., 2])
    return np.degrees(tilt), np.linalg.norm(laplace, axis=-1)


def random_request(seed):
    """The first seeds are equatorial, retrograde equatorial and polar."""
    random = np.random.default_rng(seed)
    up, ahead = np.linalg.qr(random.normal(size=(3, 2)))[0].T
    if seed < 9:
        up, ahead = np.array([1.0, 0, 0]), np.array([[0, 1.0, 0], [0, -1, 0], [0, 0, 1]])[seed % 3]
    level = random.uniform(3.5, 6)
    return {
        "position_km": up * (6378 + random.uniform(200, 500)),
        "velocity_km_s": ahead * level + up * random.uniform(-0.3, 2.2),
        "delta_v_km_s": 7.7 - level + random.uniform(-0.2, 0.6),
        "centroid_s": random.uniform(10, 45),
        "tipping_s": random.uniform(0, 120),
        "inclination_deg": np.clip(orbit_of(up, ahead)[0] + random.normal(0, 7), 0, 180),
        "eccentricity": random.choice([0, 0.01, 0.08]),
        "priority": ("inclination", "eccentricity")[seed % 2],
    }


def best_by_brute_force(request):
    """The range of the priority's values over every time and every level, perigee burn."""
    start = [*request["position_km"], *request["velocity_km_s"]]
    states = coasted(start, request["tipping_s"] + request["centroid_s"] + np.arange(0, 1000, 4.0))
    states = states[np.minimum.accumulate(np.linalg.norm(states[:, :3], axis=1)) > 6478.2]
    position, velocity = states[:, np.newaxis, :3], states[:, np.newaxis, 3:]
    radius = np.linalg.norm(position, axis=-1, keepdims=True)
    climb = np.sum(position * velocity, axis=-1, keepdims=True) / radius
    level = velocity - climb * position / radius
    ahead, swing = (
        level / np.linalg.norm(level, axis=-1, keepdims=True),
        np.linspace(-np.pi, np.pi, 721)[:, np.newaxis],
    )
    spare = np.sqrt(np.maximum(request["delta_v_km_s"] ** 2 - climb**2, 0))
    after = level + spare * (
        np.cos(swing) * ahead + np.sin(swing) * np.cross(position / radius, ahead)
    )
    sound = (np.sum(after**2, axis=-1) > MU / radius[..., 0]) & (spare[..., 0] > 0)
    values = orbit_of(position, after)[request["priority"] == "eccentricity"][sound]
    return (values.min(), values.max()) if len(values) else (np.inf, -np.inf)


@pytest.mark.parametrize("seed", range(80))
def test_the_impulse_gives_the_reported_orbit_and_the_priority_is_met_if_it_can_be(seed):
    request = random_request(seed)
    (row,) = planner.injection_pointing(**request)
    state = coasted(
        [*request["position_km"], *request["velocity_km_s"]], row.ignition_s + request["centroid_s"]
    )
    reached = orbit_of(
        state[:3], state[3:] + request["delta_v_km_s"] * np.array(row.thrust_direction)
    )
    asked = request["inclination_deg"], request["eccentricity"]
    assert reached == pytest.approx((row.inclination_deg, row.eccentricity), abs=1e-6)
    assert row.ignition_s >= request["tipping_s"] - 1e-9
    assert [name for name, value in row.items() if value is None] in ([], ["limited_by"])
    assert (row.limited_by is None) == (
        reached == pytest.approx(asked, abs=2e-4) and abs(reached[1] - asked[1]) < 2e-6
    )
    low, high = best_by_brute_force(request)
    if low <= asked[seed % 2] <= high:
        assert reached[seed % 2] == pytest.approx(asked[seed % 2], abs=(2e-4, 2e-6)[seed % 2])
    comparison = load_job("compare inject").call(request, None)
    assert [row for row in comparison if not row.agrees and "finite" not in row.quantity] == []


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"eccentricity": 0.2}, "too little energy for the eccentricity"),
        ({"inclination_deg": 40}, "too little energy for the inclination"),
        ({"delta_v_km_s": 2}, "no perigee transfer is possible"),
        ({"tipping_s": 650}, "no time to tip before apogee"),
        (
            {"velocity_km_s": [1.639812620, 4.806052966, 1.167644512], "tipping_s": 0},
            "already descending",
        ),
        ({"delta_v_km_s": 3.9, "inclination_deg": 1}, "an inclination below the latitude"),
        ({"delta_v_km_s": 6}, "too much energy"),
    ],
)
def test_each_limit_is_named(changes, limit):
    assert limit in planner.injection_pointing(M1, **changes)[0].limited_by


def test_with_no_time_to_tip_on_the_way_up_it_fires_on_the_way_down():
    early, late = (planner.injection_pointing(M1, tipping_s=s)[0] for s in (60, 400))
    assert late.limited_by is None
    assert (early.impulse_s + late.impulse_s) / 2 == pytest.approx(463.43, abs=0.1)


def test_a_stage_too_weak_to_level_off_still_checks_out():
    assert_agrees(
        load_job("compare inject").call(
            {"delta_v_km_s": 0.5, "tipping_s": 700, "centroid_s": 5}, None, M1
        )
    )


def test_a_perigee_in_the_atmosphere_brings_a_warning():
    messages = planner.injection_pointing(M1, delta_v_km_s=3).messages
    codes = [message.code for message in messages if message.level == "warning"]
    assert codes == ["orbit_out_of_reach", "low_perigee"]


def test_the_three_frames_give_one_direction():
    (row,) = planner.injection_pointing(M1, inclination_deg=20)
    up, velocity = (
        np.array([-6501.175786, -1214.656289, -295.104269]),
        np.array([-1.639812620, -4.806052966, -1.167644512]),
    )
    right = np.cross(velocity, up)
    to_navigation = np.column_stack(
        [v / np.linalg.norm(v) for v in (up, right, np.cross(up, right))]
    )
    for frame, matrix in (("navigation", np.eye(3)), ("trajectory", to_navigation)):
        pitch, yaw = np.radians([row[f"{frame}_pitch_deg"], row[f"{frame}_yaw_deg"]])
        assert matrix @ [
            np.cos(yaw) * np.cos(pitch),
            np.sin(yaw),
            -np.cos(yaw) * np.sin(pitch),
        ] == pytest.approx(row.thrust_direction)
    assert row.yaw_deg == pytest.approx(row.trajectory_yaw_deg)


def test_a_thrust_table_gives_the_rocket_equation():
    stage = {
        "thrust_csv": "time_s,thrust_n,propellant_kg\n0,32000,800\n70,32000,0",
        "dry_mass_kg": 335,
    }
    (row,) = planner.injection_pointing(
        **random_request(10) | stage | {"delta_v_km_s": None, "centroid_s": None}
    )
    log_ratio = np.log(1135 / 335)
    assert row.delta_v_km_s == pytest.approx(2.8 * log_ratio, rel=1e-12)
    assert row.centroid_s == pytest.approx(70 * (1135 / 800 - 1 / log_ratio), rel=1e-12)
    assert_agrees(load_job("compare inject").call({}, None, "configs/examples/motor.toml"))


def test_dispersions_are_seeded_and_follow_the_errors():
    def spread(**options):
        return planner.injection_pointing(M1, dispersions=1000, **options).details

    assert (
        list(spread()["dispersions"])
        == list(spread()["dispersions"])
        != list(spread(seed=1)["dispersions"])
    )
    seen_only = spread(pointing_sigma_deg=0, timing_sigma_s=0, delta_v_sigma_percent=0)[
        "dispersions"
    ]
    assert seen_only["inclination_deg"] == pytest.approx(14, abs=2e-4)
    # A yaw error turns the orbit by the stage's share of its speed.
    assert np.ptp(spread()["dispersions"]["inclination_deg"][[1, 3]]) == pytest.approx(
        2 * 1.645 * 0.3 * 3.376 / 7.48, rel=0.12
    )
    shares = spread(inclination_deg=22.1)["limits"]
    assert shares["share_percent"].sum() == pytest.approx(100)
    assert 30 < shares["share_percent"][list(shares["limited_by"]).index("nothing")] < 70


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--velocity-km-s 0,12,0", "escaping"),
        ("--position-km 6000,0,0", "underground"),
        ("--delta-v-km-s 0", "must be positive"),
        ("--tipping-s 5000", "hits the ground"),
        ("--velocity-km-s 0,0,0", "no plane"),
        ("--position-km 7000,0", "needs 3 values, not 2"),
        ("--thrust-table configs/examples/motor.csv --centroid-s 40", "not both"),
    ],
)
def test_bad_input_gets_its_cause(cli, option, cause):
    cli(f"inject {M1} {option}").assert_refused(cause)


def test_a_noisy_table_costs_the_check_no_more_steps_than_a_smooth_one(monkeypatch):
    steps, integrate = [], crosscheck.solve_ivp

    def counted(*arguments, **options):
        steps.append((flight := integrate(*arguments, **options)).nfev)
        return flight

    monkeypatch.setattr(crosscheck, "solve_ivp", counted)
    time_s, noise = np.linspace(0, 70, 7000), np.random.default_rng(1).normal(0, 300, 7000)
    rows = "".join(
        f"{t},{32000 + n},{800 * (1 - t / 70)}\n" for t, n in zip(time_s, noise, strict=True)
    )
    stage = {
        "thrust_csv": f"time_s,thrust_n,propellant_kg\n{rows}",
        "dry_mass_kg": 335,
        "delta_v_km_s": None,
        "centroid_s": None,
    }
    assert_agrees(planner.compare("inject", **random_request(10) | stage))
    assert sum(steps) < 2000
