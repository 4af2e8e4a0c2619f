"""Everything that a job takes from the world outside its request: clock, folders, network."""

import os
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path, user_config_path

_APPLICATION = "launch-window-planner"
_CELESTRAK_URL = "https://celestrak.org/NORAD/elements/gp.php"
_SBDB_URL = "https://ssd-api.jpl.nasa.gov/sbdb.api"
_NASA_URL = (
    "https://nasa-public-data.s3.amazonaws.com/iss-coords/current/ISS_OEM/ISS.OEM_J2K_EPH.txt"
)


@cache
def bundled(name: str) -> Path:
    """A file or folder that ships with the planner, such as ``configs/sites.toml``."""
    package = Path(__file__).parent
    in_wheel = package / "_data"
    return (in_wheel if in_wheel.is_dir() else package.parent) / name


def _setting(name: str) -> str:
    return os.environ.get(f"PLANNER_{name}", "").strip()


def _cache_dir() -> Path:
    return Path(_setting("CACHE_DIR") or user_cache_path(_APPLICATION)).expanduser()


def _config_dir() -> Path:
    return Path(_setting("CONFIG_DIR") or user_config_path(_APPLICATION)).expanduser()


def _offline() -> bool:
    return _setting("OFFLINE").lower() not in ("", "0", "false", "no", "off")


def _system_clock() -> datetime:
    return datetime.now(UTC)


def _no_progress(done: int, total: int) -> None:
    """Report to nobody."""


def _no_report(message: str) -> None:
    """Tell nobody."""


@dataclass(frozen=True, kw_only=True)
class Context:
    """The surroundings of a job. Defaults come from the ``PLANNER_…`` environment variables.

    Attributes:
        clock: Returns the current time, as an aware ``datetime``.
        cache_dir: Where downloaded and imported elements are kept.
        config_dir: Holds the user's own ``sites.toml`` and ``vehicles.toml``, if any.
        catalog_files: More TOML files with ``[sites.…]`` or ``[vehicles.…]`` tables.
        offline: Never use the network.
        celestrak_url: CelesTrak's address, up to and including ``gp.php``.
        nasa_url: The address of NASA's ISS ephemeris.
        sbdb_url: That of JPL's Small-Body Database, up to and including ``sbdb.api``.
        timeout_s: How long a download may stay silent. A server gets three times that to answer.
        allow_files: Whether a request may name a file. The HTTP service turns this off.
        site: The launch site of a request that names none.
        tz: The time zone of a request that names none.
        progress: Called as ``progress(done, total)`` by long jobs.
        report: Called with a line of text every few seconds of a slow download.
    """

    clock: Callable[[], datetime] = _system_clock
    cache_dir: Path = field(default_factory=_cache_dir)
    config_dir: Path = field(default_factory=_config_dir)
    catalog_files: tuple[Path, ...] = ()
    offline: bool = field(default_factory=_offline)
    celestrak_url: str = field(default_factory=lambda: _setting("CELESTRAK_URL") or _CELESTRAK_URL)
    nasa_url: str = field(default_factory=lambda: _setting("NASA_URL") or _NASA_URL)
    sbdb_url: str = field(default_factory=lambda: _setting("SBDB_URL") or _SBDB_URL)
    timeout_s: float = 6.0
    allow_files: bool = True
    site: str | None = field(default_factory=lambda: _setting("SITE") or None)
    tz: str | None = field(default_factory=lambda: _setting("TZ") or None)
    progress: Callable[[int, int], None] = _no_progress
    report: Callable[[str], None] = _no_report

    def __post_init__(self) -> None:
        object.__setattr__(self, "cache_dir", Path(self.cache_dir))
        object.__setattr__(self, "config_dir", Path(self.config_dir))
        object.__setattr__(self, "catalog_files", tuple(map(Path, self.catalog_files)))

    def now_s(self) -> float:
        """The current time in UTC seconds since 1970."""
        return self.clock().timestamp()


def stopped(context: Context, **changes: Any) -> Context:
    """The same with its clock stopped and nobody to report to, which any process can take."""
    clock = partial(copy, context.clock())
    return replace(context, clock=clock, progress=_no_progress, report=_no_report, **changes)
