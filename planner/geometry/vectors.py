"""Vectors in the last axis of an array, and angles."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Index: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Real: TypeAlias = Array | float

TAU = 2 * np.pi


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=np.float64)


def ragged(counts: ArrayLike) -> tuple[Index, Index]:
    """For groups of given sizes laid in one row: each item's group, and its place within it."""
    sizes = np.asarray(counts).astype(np.intp)
    group = np.repeat(np.arange(len(sizes)), sizes)
    return group, np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group]


def vector(x: Real, y: Real, z: Real) -> Array:
    """Components of any shapes that broadcast, as shape (..., 3)."""
    # Each component lies together in memory, which is how nearly all arithmetic reads them.
    result = np.empty((3, *np.broadcast(x, y, z).shape))
    result[0], result[1], result[2] = x, y, z
    return result.transpose(*range(1, result.ndim), 0)


def dot(a: Array, b: Array) -> Array:
    return floats(a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2])


def cross(a: Array, b: Array) -> Array:
    """Like ``numpy.cross``, without its cost per call."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    return vector(ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx)


def norm(a: Array) -> Array:
    return np.sqrt(dot(a, a))


def scaled(a: Array, factor: Real) -> Array:
    """Each vector times its own number."""
    return vector(a[..., 0] * factor, a[..., 1] * factor, a[..., 2] * factor)


def unit(a: Array) -> Array:
    """Unit vectors. A zero vector stays zero."""
    return scaled(a, 1 / np.maximum(norm(a), 1e-300))


def direction(longitude_rad: Real, latitude_rad: Real) -> Array:
    """The unit vector at a longitude (or right ascension) and latitude (or declination)."""
    ring = np.cos(latitude_rad)
    return vector(ring * np.cos(longitude_rad), ring * np.sin(longitude_rad), np.sin(latitude_rad))


def longitude_rad(a: Array) -> Array:
    """The longitude or right ascension of vectors, in -π..π."""
    return np.arctan2(a[..., 1], a[..., 0])


def off_axis(a: Array) -> Array:
    """The distance from the z axis. ``numpy.hypot`` takes several times as long."""
    return floats(np.sqrt(a[..., 0] * a[..., 0] + a[..., 1] * a[..., 1]))


def latitude_rad(a: Array) -> Array:
    """The angle of vectors above the x-y plane."""
    return np.arctan2(a[..., 2], off_axis(a))


def turned_about_z(a: Array, angle_rad: Real) -> Array:
    """Vectors turned eastward about the z axis."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    return vector(cos * a[..., 0] - sin * a[..., 1], sin * a[..., 0] + cos * a[..., 1], a[..., 2])


def turned_in_plane(a: Array, normal: Array, angle_rad: Real) -> Array:
    """Vectors that lie in a plane, carried forward in it by an angle."""
    return scaled(a, np.cos(angle_rad)) + scaled(cross(normal, a), np.sin(angle_rad))


def transformed(matrix: Array, a: Array) -> Array:
    """Matrices of shape (..., 3, 3) applied to vectors."""
    return floats(np.einsum("...ij,...j->...i", matrix, a))


def transposed(matrix: Array) -> Array:
    """The inverse of rotation matrices."""
    return np.swapaxes(matrix, -1, -2)


def angle_between_rad(a: Array, b: Array) -> Array:
    """The angle between vectors, in 0..π, accurate at both ends."""
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def angle_in_plane_rad(start: Array, end: Array, normal: Array) -> Array:
    """The angle from one vector to another, forward about a unit normal, in 0..2π.

    Parts of the vectors that lie along the normal are ignored.
    """
    along = dot(start, end) - dot(start, normal) * dot(end, normal)
    return positive_rad(np.arctan2(dot(cross(start, end), normal), along))


def signed_rad(angle_rad: Real) -> Array:
    """An angle brought into -π..π."""
    return floats(angle_rad - TAU * np.rint(floats(angle_rad) / TAU))


def positive_rad(angle_rad: Real) -> Array:
    """An angle brought into 0..2π, never 2π itself."""
    reduced = angle_rad - TAU * np.floor(floats(angle_rad) / TAU)
    return np.where((reduced >= TAU) | (reduced < 0), 0.0, reduced)


def compass_deg(angle_rad: Real) -> Array:
    """An angle as degrees in 0..360."""
    return np.degrees(positive_rad(angle_rad))


def arcsin(sine: Real) -> Array:
    """The arc sine, with arguments beyond ±1 taken as ±1."""
    return floats(np.arcsin(np.clip(sine, -1.0, 1.0)))


def arccos(cosine: Real) -> Array:
    """The arc cosine, with arguments beyond ±1 taken as ±1."""
    return floats(np.arccos(np.clip(cosine, -1.0, 1.0)))
