"""Worker processes where they are not forked."""

import os
import subprocess
import sys

import pytest

from planner.jobs.workers import process_count
from tests.support import ROOT

SCRIPT = """
import multiprocessing
from planner.errors import DataUnavailableError
from planner.jobs.workers import mapped

multiprocessing.set_start_method({method!r}, force=True)
if {guard}:
    try:
        print(list(mapped(abs, [-1], 2, None)))
    except DataUnavailableError as error:
        print(error.code)
"""


@pytest.mark.parametrize(
    ("method", "guard", "printed"),
    [
        ("spawn", "True", "unguarded_script"),
        ("forkserver", "True", "unguarded_script"),
        ("spawn", "__name__ == '__main__'", "[1]"),
    ],
)
def test_a_script_works_or_is_told_of_its_guard(tmp_path, method, guard, printed):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT.format(method=method, guard=guard))
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert run.stdout.split() == [printed]


def test_windows_has_61_workers_at_most():
    assert [process_count(jobs, "win32") for jobs in (2, 200)] == [2, 61]
    assert process_count(200, "linux") == 200
