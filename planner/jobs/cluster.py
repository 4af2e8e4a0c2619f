"""A Dask cluster, watched so that a run on it never hangs and every failure has its cause."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from planner.errors import DataUnavailableError, InputError
from planner.version import __version__

_REPLY_S = 10
_WAIT_FOR_WORKERS_S = 30
_LOOK_EVERY_S = 2
_COUNT_WORKERS_EVERY_S = 0.2
_VERSION = "planner.version:__version__"


class Cluster:
    """The scheduler itself runs a lost worker's chunks again, while it has any worker left."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address

    def threads(self) -> int:
        """How many tasks it runs at once, after waiting a while for a worker if it has none."""
        deadline_s = time.monotonic() + _WAIT_FOR_WORKERS_S
        with self._watched():
            while True:
                threads_by_worker = self._ask(self._client.nthreads)
                if threads_by_worker:
                    return int(sum(threads_by_worker.values()))
                if time.monotonic() > deadline_s:
                    raise DataUnavailableError(
                        f"The Dask scheduler at {self._address} has no workers, or has lost its "
                        "last.",
                        code="cluster_unavailable",
                        remedy="Start some.",
                    )
                time.sleep(_COUNT_WORKERS_EVERY_S)

    def require_planner(self) -> None:
        """The scheduler unpacks each task too, so it needs the planner as the workers do."""
        with self._watched():
            try:
                on_scheduler = self._ask(self._client.run_on_scheduler, resolve_name, _VERSION)
            except ImportError as error:
                on_scheduler = error
            on_workers = self._ask(self._client.run, resolve_name, _VERSION, on_error="return")
        _require_this_version("The Dask scheduler", on_scheduler)
        for address, found in on_workers.items():
            _require_this_version(f"The Dask worker {address}", found)

    def submit(self, function: Callable[[Any], Any], task: object) -> Any:
        with self._watched():
            return self._client.submit(function, task, pure=False)

    def result(self, future: Any) -> Any:
        """A task's answer. While it is awaited, the cluster is checked every few seconds."""
        while True:
            with self._watched(), suppress(TimeoutError):
                return self._fetched(future)
            self.threads()
            self.require_planner()

    def _fetched(self, future: Any) -> Any:
        try:
            return future.result(_LOOK_EVERY_S)
        except ImportError:  # on a worker that joined later
            self.require_planner()
            raise

    def _ask(self, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self._client.status != "running":
            raise OSError("the connection closed")
        return self._client.sync(method, *arguments, **options, callback_timeout=_REPLY_S)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        try:
            yield
        except KilledWorker:
            raise DataUnavailableError(
                "Dask workers died each time that they took up one chunk.",
                code="worker_lost",
                remedy="Give them more memory.",
            ) from None
        except (OSError, CancelledError, ClosedClientError):
            raise DataUnavailableError(
                f"The Dask scheduler at {self._address} was lost.",
                code="cluster_unavailable",
                remedy="Start it, and run the sweep again.",
            ) from None


def _require_this_version(who: str, found: str | Exception) -> None:
    """``found`` is the planner's version there, or the error that came of asking for it."""
    has_just_left = isinstance(found, OSError)
    if found == __version__ or has_just_left:
        return
    if isinstance(found, str):
        cause = f"{who} has planner {found}."
    else:
        cause = f"{who} does not have the planner."
    raise DataUnavailableError(
        cause,
        code="cluster_unavailable",
        command_line=f"Install version {__version__} there, with the dask extra.",
    )


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "it needs Dask.",
            "scheduler",
            code="missing_extra",
            command_line='Install the planner with pip install ".[dask]".',
        ) from None
    try:
        client = Client(address, timeout=_REPLY_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataUnavailableError(
            f"No Dask scheduler answers at {address} ({error}).",
            code="cluster_unavailable",
            remedy="Check the address.",
        ) from None
    log = logging.getLogger("distributed")  # its client logs a traceback for what is raised here
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        cluster = Cluster(client, address)
        cluster.threads()
        cluster.require_planner()
        yield cluster
    finally:
        with suppress(OSError):
            client.close(timeout=_LOOK_EVERY_S)
        log.setLevel(level)
