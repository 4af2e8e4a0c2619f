"""One function over many chunks, with results in order: here, in a pool, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from functools import partial
from typing import Any, TypeVar

from planner.errors import DataUnavailableError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_TASKS_AHEAD_PER_PROCESS = 2
_TASKS_AHEAD_PER_DASK_THREAD = 3

_MOST_PROCESSES_ON_WINDOWS = 61
"""``ProcessPoolExecutor`` refuses more there."""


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
        yield from _in_pool(function, tasks, process_count(jobs, sys.platform))


def process_count(jobs: int, platform: str) -> int:
    count = jobs or os.cpu_count() or 1
    return min(count, _MOST_PROCESSES_ON_WINDOWS) if platform == "win32" else count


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
    first_task = None
    try:
        first_task = pool.submit(os.getpid)  # which shows whether any worker came to start
        ahead = _TASKS_AHEAD_PER_PROCESS * jobs
        for future in _in_order(lambda task: pool.submit(function, task), tasks, ahead):
            yield future.result()
    except (BrokenExecutor, EOFError, ConnectionError):  # the last two, if a fork server died
        if _imports_main_again() and not _has_succeeded(first_task):
            raise _unguarded_script_error() from None
        raise DataUnavailableError(
            "A worker process was killed.", code="worker_lost", remedy="Try fewer --jobs."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _imports_main_again() -> bool:
    """Whether a worker starts by importing the user's script, as it does unless it is forked."""
    has_script = hasattr(sys.modules["__main__"], "__file__")
    return has_script and multiprocessing.get_start_method() != "fork"


def _has_succeeded(future: Future[int] | None) -> bool:
    return future is not None and future.done() and future.exception() is None


def _unguarded_script_error() -> DataUnavailableError:
    return DataUnavailableError(
        "No worker process could start. Each imports the main script, and so runs whatever in it "
        "has no guard.",
        code="unguarded_script",
        remedy='Put the script\'s work under if __name__ == "__main__":, or use jobs=1.',
    )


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
