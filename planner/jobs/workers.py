"""One function over many chunks, with results in order: here, in a pool, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any, TypeVar

from planner.errors import DataUnavailableError, InputError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_CONNECT_S = 10
_WAIT_FOR_WORKERS_S = 60


def mapped(
    function: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int, scheduler: str | None
) -> Iterator[Answer]:
    if scheduler:
        yield from _on_cluster(function, tasks, scheduler)
    elif jobs == 1:
        yield from map(function, tasks)
    else:
        yield from _in_pool(function, tasks, jobs or os.cpu_count() or 1)


def _in_order(submit: Callable[[Task], Any], tasks: Iterable[Task], ahead: int) -> Iterator[Any]:
    """Only a few chunks are in flight at once, so a slow disk cannot pile results up."""
    pending: deque[Any] = deque()
    for task in tasks:
        pending.append(submit(task))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def _in_pool(
    function: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int
) -> Iterator[Answer]:
    pool = ProcessPoolExecutor(jobs, initializer=_follow_parent)
    try:
        yield from _in_order(lambda task: pool.submit(function, task), tasks, 2 * jobs)
    except BrokenExecutor:
        raise DataUnavailableError("A worker process was killed. Try fewer --jobs.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(
    function: Callable[[Task], Answer], tasks: Iterable[Task], address: str
) -> Iterator[Answer]:
    """The scheduler itself runs a lost worker's chunks again."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'it needs Dask. Install the planner with pip install ".[dask]".', "scheduler"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError) as error:
        raise DataUnavailableError(
            f"No Dask scheduler answers at {address} ({error}). Check the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _WAIT_FOR_WORKERS_S)
        except TimeoutError:
            raise DataUnavailableError(
                f"The scheduler at {address} has no workers. Start some."
            ) from None
        ahead = 3 * max(sum(client.nthreads().values()), 1)
        yield from _in_order(lambda task: client.submit(function, task, pure=False), tasks, ahead)
