import numpy as np
import pytest
import satkit

from planner.astro.lambert import lambert

MU, POLE = 398600.4415, np.array([0, 0, 1.0])


@pytest.fixture(scope="module")
def problems():
    random = np.random.default_rng(6)
    start, end = random.normal(size=(2, 1500, 3)) * 12_000
    return start, end, 10 ** random.uniform(2, 5.3, 1500)


def by_satkit(problems):
    return [
        np.array(satkit.lambert(1e3 * a, 1e3 * b, t, MU * 1e9)) / 1e3
        for a, b, t in zip(*problems, strict=True)
    ]


def test_it_agrees_with_satkit_to_1e_8(problems):
    found, expected = lambert(MU, *problems, POLE), np.array([s[0] for s in by_satkit(problems)])
    for ours, theirs in (
        (found.departure_km_s, expected[:, 0]),
        (found.arrival_km_s, expected[:, 1]),
    ):
        assert np.max(np.linalg.norm(ours - theirs, axis=1) / np.linalg.norm(theirs, axis=1)) < 1e-8


@pytest.mark.parametrize("turns", [1, 2])
def test_whole_revolutions_agree_with_satkit(problems, turns):
    branches = [
        lambert(MU, *problems, POLE, turns, right_branch=right).departure_km_s
        for right in (False, True)
    ]
    compared = 0
    for ours, theirs in zip(np.stack(branches, axis=1), by_satkit(problems), strict=True):
        assert np.isfinite(ours).all() == (len(theirs) > 2 * turns)
        for velocity in ours[np.isfinite(ours[:, 0])]:
            assert np.linalg.norm(theirs[:, 0] - velocity, axis=1).min() < 1e-8 * np.linalg.norm(
                velocity
            )
            compared += 1
    assert compared > 200


@pytest.mark.parametrize("excess", [0, 1e-12, -1e-9, 1e-6, -1e-3])
def test_transfers_near_the_parabola(excess):
    start, end = np.array([[7000.0, 0, 0]]), np.array([[0, 14000.0, 0]])
    duration_s = 4 / 3 * np.sqrt(2 * 7000**3 / MU) * (1 + excess)  # Barker's equation
    speed = np.linalg.norm(lambert(MU, start, end, np.array([duration_s]), POLE).departure_km_s)
    assert speed == pytest.approx(np.sqrt(2 * MU / 7000), rel=max(2 * abs(excess), 1e-9))


def test_no_value_at_180_degrees_or_backward_in_time():
    start, end = np.array([7000.0, 0, 0]), np.array([[-9000.0, 0, 0], [0, 9000, 0], [0, 9000, 0]])
    assert np.isnan(lambert(MU, start, end, np.array([3000.0, -1, 0]), POLE).departure_km_s).all()
