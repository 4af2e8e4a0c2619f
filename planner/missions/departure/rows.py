"""What a departure's launches lead to, as columns."""

import math

import numpy as np

from planner.astro import planes
from planner.astro.b_plane import asymptote_anomaly_rad, departure_hyperbola, outgoing_direction
from planner.astro.conics import Conic
from planner.launch.columns import injection_columns
from planner.launch.parking_orbit import Flight
from planner.launch.payload import payload_columns
from planner.missions.departure.mission import DepartureMission
from planner.numerics.angles import compass_deg
from planner.numerics.arrays import Array
from planner.numerics.vectors import (
    angle_in_plane_rad,
    cross,
    latitude_rad,
    longitude_rad,
    norm,
    transformed,
    transposed,
)
from planner.results import Column, instants
from planner.sky import earth
from planner.sky.bodies import EARTH
from planner.sky.timescales import DAY_S


def _hyperbola(mission: DepartureMission, flight: Flight) -> Conic:
    """In the request's frame."""
    c3, toward = mission.asymptote(flight.utc_s)
    to_frame = transposed(mission.date_from_frame(flight.utc_s))
    vectors = transformed(to_frame, toward), transformed(to_frame, flight.normal)
    return departure_hyperbola(EARTH.mu_km3_s2, mission.parking_orbit.radius_km, c3, *vectors)


def launch_columns(mission: DepartureMission, flight: Flight) -> list[Column]:
    """Everything that ``launch1`` prints about a launch, and the injection state."""
    parking_orbit, utc_s, orbit = mission.parking_orbit, flight.utc_s, _hyperbola(mission, flight)
    c3, of_date = mission.asymptote(utc_s)
    toward, (position, velocity) = outgoing_direction(orbit), orbit.state(0.0)
    site, node, raan = (
        parking_orbit.site(utc_s + parking_orbit.lead_s),
        planes.node_direction(flight.normal),
        planes.node_rad(flight.normal),
    )
    midnight = earth.apparent_sidereal_rad(utc_s - utc_s % DAY_S)
    with np.errstate(divide="ignore"):
        axis_km = -EARTH.mu_km3_s2 / c3

    def angle(
        name: str, radians: Array, label: str | None, decimals: int = 5, spare: int = 0
    ) -> Column:
        return Column(name, np.round(compass_deg(radians), 10) % 360, label, decimals, spare)

    def same(name: str, value: float, label: str, decimals: int) -> Column:
        return Column(name, np.full_like(utc_s, value), label, decimals)

    return [
        # As in launch1: the perigee is on the ascending half where the asymptote is not.
        Column(
            "injection",
            np.where(cross(flight.normal, of_date)[:, 2] < 0, "ascending", "descending"),
            "Injection",
        ),
        Column("azimuth_deg", flight.azimuth_deg, "Azimuth", 3),
        same(
            "site_declination_deg",
            math.degrees(parking_orbit.pad.declination_rad),
            "Site's geocentric declination",
            5,
        ),
        Column("c3_km2_s2", c3, "C3", 3),
        Column("dla_deg", np.degrees(latitude_rad(toward)), "DLA", 3),
        angle("rla_deg", longitude_rad(toward), "RLA", 3),
        Column("semi_major_axis_km", axis_km, "Semi-major axis", 3),
        Column("eccentricity", orbit.eccentricity, "Eccentricity", 6),
        angle("inclination_deg", planes.inclination_rad(orbit.normal), "Inclination"),
        angle("raan_deg", planes.node_rad(orbit.normal), "Right ascension of the node"),
        angle("arg_perigee_deg", orbit.periapsis_argument_rad, "Argument of perigee"),
        same("parking_period_min", parking_orbit.period_s / 60, "Parking orbit's period", 3),
        Column("coast_deg", np.degrees(flight.coast_rad), "Coast", 3),
        Column(
            "coast_min", flight.coast_rad / parking_orbit.mean_motion_rad_s / 60, "Coast time", 3
        ),
        angle(
            "range_angle_deg",
            angle_in_plane_rad(site, of_date, flight.normal),
            "Range angle",
            3,
        ),
        angle("sidereal_0h_deg", midnight, "Greenwich sidereal time at 0 h"),
        angle(
            "site_ra_0h_deg",
            midnight + parking_orbit.pad.longitude_rad,
            "Site's right ascension at 0 h",
        ),
        angle("site_ra_deg", longitude_rad(site), "Site's right ascension"),
        angle(
            "site_argument_deg",
            angle_in_plane_rad(node, site, flight.normal),
            "Site's argument of latitude",
        ),
        angle(
            "asymptote_anomaly_deg",
            asymptote_anomaly_rad(orbit.eccentricity),
            "Asymptote's true anomaly",
        ),
        angle(
            "asymptote_argument_deg",
            angle_in_plane_rad(node, of_date, flight.normal),
            "Asymptote's argument of latitude",
        ),
        angle("node_to_site_deg", longitude_rad(site) - raan, "Node to site, on the equator"),
        angle(
            "node_to_asymptote_deg",
            longitude_rad(of_date) - raan,
            "Node to asymptote, on the equator",
        ),
        same("circular_speed_m_s", 1e3 * parking_orbit.speed_km_s, "Circular speed", 3),
        Column("injection_speed_m_s", 1e3 * norm(velocity), "Injection speed", 3),
        Column("delta_v_m_s", 1e3 * (norm(velocity) - parking_orbit.speed_km_s), "Injection Δv", 3),
        *injection_columns(
            utc_s + flight.time_to_injection_s, flight.perigee * parking_orbit.radius_km, [None] * 3
        ),
        Column("position_km", position),
        Column("velocity_km_s", velocity),
        Column(
            "arrival", instants(mission.arrival_s(utc_s)), "Arrive" if mission.period else None, 0
        ),
        *payload_columns(mission.vehicle, c3),
    ]
