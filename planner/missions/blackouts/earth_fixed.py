"""Between inertial axes and those that turn with the Earth. Vectors have shape (..., 3)."""

from planner.numerics.arrays import Array, Real
from planner.numerics.vectors import cross, rotated_about_z
from planner.sky.bodies import EARTH


def inertial_velocity_km_s(position_km: Array, ground_velocity_km_s: Array) -> Array:
    """On the inertial axes that lie along the Earth-fixed ones at that instant.

    v = v_ground + ω × r
    """
    return ground_velocity_km_s + cross(EARTH.spin_vector_rad_s, position_km)


def earth_fixed_state(
    position_km: Array, velocity_km_s: Array, rotation_rad: Real
) -> tuple[Array, Array]:
    """Position and ground velocity, from inertial axes past which the Earth has turned by θ.

    r_fixed = R_z(-θ) r,   v_ground = R_z(-θ) (v - ω × r)
    """
    ground_velocity_km_s = velocity_km_s - cross(EARTH.spin_vector_rad_s, position_km)
    return (
        rotated_about_z(position_km, -rotation_rad),
        rotated_about_z(ground_velocity_km_s, -rotation_rad),
    )
