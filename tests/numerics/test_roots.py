import numpy as np
import pytest

from planner.numerics.roots import bracketed_roots, minima, scanned_roots


def test_brackets_close_on_smooth_roots_and_on_jumps():
    def function(x, which):
        return np.where(which == 0, x**3 - 2, np.sign(x - 1.3))

    ends = np.zeros(2), np.full(2, 3.0)
    roots = bracketed_roots(
        function, *ends, *(function(x, np.arange(2)) for x in ends), tolerance=1e-10
    )
    assert roots == pytest.approx([2 ** (1 / 3), 1.3], abs=1e-10)


def test_it_ends_even_on_ends_that_bracket_nothing():
    def function(x, which):
        return 1e-3 + (x - 1) ** 2 * 1e-4

    ends = np.zeros(1), np.full(1, 3.0)
    assert (
        0
        <= bracketed_roots(function, *ends, *(function(x, 0) for x in ends), tolerance=1e-9)[0]
        <= 3
    )


def test_two_roots_between_neighbouring_samples_are_found():
    depths = np.array([1e-6, -1e-6])
    grid = np.tile(np.arange(6.0), (2, 1))

    def function(x, which):
        return (x - 2.4) ** 2 - depths[which]

    rows, roots = scanned_roots(function, grid, function(grid, np.array([[0], [1]])), 1e-12)
    assert rows.tolist() == [0, 0]
    assert roots == pytest.approx([2.399, 2.401])


def test_minima():
    place, _ = minima(lambda x, which: np.cos(x - which), np.zeros(2), np.full(2, 6.0), steps=35)
    assert place == pytest.approx([np.pi, np.pi + 1], abs=1e-5)
