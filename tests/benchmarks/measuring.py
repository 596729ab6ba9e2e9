"""This module times whole programs, and prints a result against its target."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

RUNS = 5


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    printed: str


def run_python(*arguments, expect=(0, 1)):
    """Run Python in a new process, so that starting up counts and the peak memory is its own."""
    command = [sys.executable, "-m", "tests.benchmarks.measuring", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode in expect, done.stderr
    # A crash also has the status 1, and must not be timed as if the work were done.
    assert "Traceback" not in done.stderr, done.stderr
    printed, _, figures = done.stdout.rpartition("\0")
    return Run(*map(float, figures.split()), printed)


def side_by_side(*works, runs=RUNS):
    """Return each work's median run. They take turns, so that a busy spell falls on them all."""
    rounds = [[work() for work in works] for _ in range(runs)]
    runs_by_work = zip(*rounds, strict=True)
    return [sorted(work_runs, key=lambda run: run.seconds)[runs // 2] for work_runs in runs_by_work]


def report(work, measured, target, is_met):
    print(f"| {work} | {measured} | {target} | {'met' if is_met else '**missed**'} |", flush=True)


def report_ratio(work, ours, baseline, most, megabytes):
    ratio = ours.seconds / baseline.seconds
    measured = (
        f"{ours.seconds:.2f} s against {baseline.seconds:.2f} s: {ratio:.2f}×; "
        f"{ours.megabytes:.0f} MB"
    )
    report(work, measured, f"{most}×; {megabytes} MB", ratio <= most and ours.megabytes < megabytes)


if __name__ == "__main__":
    # A small process in between, since a child's peak memory starts from its parent's.
    began = time.perf_counter()
    _, status, usage = os.wait4(
        os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ), 0
    )
    print(f"\0{time.perf_counter() - began} {usage.ru_maxrss / 1024}")
    sys.exit(os.waitstatus_to_exitcode(status))
