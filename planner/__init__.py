"""Launch windows and headings for rendezvous, lunar and interplanetary missions.

The names in ``__all__`` are the public interface; the submodules are not. Each name loads on
first use, so importing the package opens no file and costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from planner.version import __version__ as __version__

if TYPE_CHECKING:
    from planner.context import Context
    from planner.errors import DataUnavailableError, InputError, PlannerError
    from planner.jobs.departure import departure_windows, porkchop
    from planner.jobs.injection import injection_pointing
    from planner.jobs.lunar import lunar_calendar
    from planner.jobs.rendezvous import in_plane_times
    from planner.results import Result

__all__ = [
    "Context",
    "DataUnavailableError",
    "InputError",
    "PlannerError",
    "Result",
    "departure_windows",
    "in_plane_times",
    "injection_pointing",
    "lunar_calendar",
    "porkchop",
]

_HOMES = {
    "Context": "context",
    "DataUnavailableError": "errors",
    "InputError": "errors",
    "PlannerError": "errors",
    "Result": "results",
    "departure_windows": "jobs.departure",
    "in_plane_times": "jobs.rendezvous",
    "injection_pointing": "jobs.injection",
    "lunar_calendar": "jobs.lunar",
    "porkchop": "jobs.departure",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'planner' has no attribute {name!r}")
    return getattr(import_module(f"planner.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
