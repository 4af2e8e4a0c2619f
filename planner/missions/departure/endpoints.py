"""The bodies at the ends of a transfer: planets from the ephemeris, and integrated small bodies."""

from collections.abc import Callable
from dataclasses import dataclass

from planner.formats.horizons import AU_KM
from planner.messages import Message
from planner.missions.departure.transfers import HeliocentricStates
from planner.numerics.arrays import Array
from planner.numerics.vectors import components, vector
from planner.sky.timescales import tt_s
from planner.targets.heliocentric import ClosePass, SmallBodyOrbit

# Assumed mean values. They only set the scales of a search, and enter no transfer.
_SEMI_MAJOR_AXES_AU = {
    "Mercury": 0.3871,
    "Venus": 0.7233,
    "Earth": 1.0,
    "Mars": 1.5237,
    "Jupiter": 5.203,
    "Saturn": 9.537,
    "Uranus": 19.19,
    "Neptune": 30.07,
    "Pluto": 39.48,
}


@dataclass(frozen=True)
class HeliocentricBody:
    """A planet, an asteroid or a comet.

    Attributes:
        state: Gives positions (km) and velocities (km/s) from the Sun, in the ICRF, at UTC times.
        orbit: A small body's integrated orbit. A planet has none.
        lookup_messages: What the look-up of its name had to say.
    """

    name: str
    state: Callable[[Array], tuple[Array, Array]]
    orbit: SmallBodyOrbit | None = None
    lookup_messages: tuple[Message, ...] = ()

    def states(self, utc_s: Array) -> HeliocentricStates:
        """Timed in TT, so that a flight's duration counts its leap seconds."""
        position_km, velocity_km_s = self.state(utc_s)
        # ``vector`` lays the components out in memory as the solver reads them.
        return HeliocentricStates(
            tt_s(utc_s), vector(*components(position_km)), vector(*components(velocity_km_s))
        )

    @property
    def mean_axis_km(self) -> float:
        """A planet's semi-major axis."""
        return _SEMI_MAJOR_AXES_AU[self.name] * AU_KM

    def closest_pass(self, utc_s: Array) -> ClosePass | None:
        """Its nearest pass by a planet between its orbit's epoch and some times, if any."""
        if self.orbit is None or not len(utc_s):
            return None
        first_s = min(self.orbit.epoch_s, utc_s.min())
        last_s = max(self.orbit.epoch_s, utc_s.max())
        passes = [close for close in self.orbit.passes if first_s < close.utc_s < last_s]
        return min(passes, key=lambda close: close.distance_km, default=None)
