"""A service of our own on loopback, and the memory of all its processes."""

import os
import re
import subprocess
import tempfile
from contextlib import contextmanager, suppress

import psutil

from benchmarks.measure import PLANNER


@contextmanager
def serving(before=None, folder=None):
    """Its address and its process. ``before`` runs in that process as it starts.

    ``folder`` is a copy of the project to serve in place of this one.
    """
    with (
        tempfile.TemporaryDirectory() as cache,
        subprocess.Popen(
            [*PLANNER, "serve", "--port", "0", "--offline"],
            env=os.environ | {"PLANNER_CACHE_DIR": cache},
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=before,
            cwd=folder,
        ) as service,
    ):
        try:
            yield (
                re.search(r"http://127\S+", service.stderr.readline())[0],
                psutil.Process(service.pid),
            )
        finally:
            service.terminate()


def memory_mb(process):
    """Pages that forked workers share are counted once."""
    total = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.Error):
            total += member.memory_full_info().pss
    return total / 1e6
