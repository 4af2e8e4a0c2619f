"""One function over many chunks, with results in order: here, in a pool, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

from planner.errors import DataUnavailableError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_TASKS_AHEAD_PER_PROCESS = 2
_TASKS_AHEAD_PER_DASK_THREAD = 3


def mapped(
    function: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int, scheduler: str | None
) -> Iterator[Answer]:
    """The answer to each task. ``jobs`` is the number of processes, and 0 means one a core."""
    if scheduler:
        from planner.jobs.cluster import connected

        with connected(scheduler) as cluster:
            ahead = _TASKS_AHEAD_PER_DASK_THREAD * cluster.threads()
            for future in _in_order(partial(cluster.submit, function), tasks, ahead):
                yield cluster.result(future)
    elif jobs == 1:
        yield from map(function, tasks)
    else:
        yield from _in_pool(function, tasks, jobs or os.cpu_count() or 1)


def _in_order(submit: Callable[[Task], Any], tasks: Iterable[Task], ahead: int) -> Iterator[Any]:
    """Futures in order. Only a few are in flight at once, so a slow disk cannot pile results up."""
    pending: deque[Any] = deque()
    for task in tasks:
        pending.append(submit(task))
        if len(pending) > ahead:
            yield pending.popleft()
    while pending:
        yield pending.popleft()


def _in_pool(
    function: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int
) -> Iterator[Answer]:
    pool = ProcessPoolExecutor(jobs, initializer=follow_parent)
    try:
        ahead = _TASKS_AHEAD_PER_PROCESS * jobs
        for future in _in_order(lambda task: pool.submit(function, task), tasks, ahead):
            yield future.result()
    except BrokenExecutor:
        raise DataUnavailableError(
            "A worker process was killed.", code="worker_lost", remedy="Try fewer --jobs."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
