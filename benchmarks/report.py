"""CPU time and memory of the `report` command as accepted marks grow tenfold, on Linux.

usage: python benchmarks/report.py [--marks 20000 200000] [--minutes 60]

The recording is simulated, and the marks lie around its discharges. It fails if ten times the
marks take over twelve times as long.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from ied_viewer import Mark, Status
from ied_viewer.case import open_case
from ied_viewer.exchange.importing import read_marks

SLACK = 1.2


def command(*words):
    """CPU seconds and peak megabytes, which other load on the machine hardly changes."""
    line = [sys.executable, "-m", "ied_viewer", *map(str, words)]
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {line}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def accept(path, review, count):
    rng = np.random.default_rng(0)
    truth = read_marks(path.with_suffix(".csv"))
    picks, shifts = rng.integers(len(truth), size=count), rng.uniform(-0.02, 0.02, count)
    marks = [
        Mark(truth[pick].onset + shift, channel=truth[pick].channel, confidence=0.9)
        for pick, shift in zip(picks.tolist(), shifts.tolist(), strict=True)
    ]
    with open_case(path, review) as case:
        case.review.add_detection(marks, {"detector": "auto"})
        case.review.decide(list(case.review.marks), Status.ACCEPTED)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--marks", type=int, nargs=2, default=[20_000, 200_000])
    parser.add_argument("--minutes", type=float, default=60)
    options = parser.parse_args()
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # idle threads spin
    times = []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as apart:
        os.environ["IED_VIEWER_HOME"] = folder
        path = Path(folder, "night.edf")
        command("simulate", "--minutes", options.minutes, "-o", path)
        for count in options.marks:
            review = path.with_name(f"{count}.iedreview")
            # A child's peak memory starts from its parent's, so the parent must stay small.
            apart.submit(accept, path, review, count).result()
            pdf = review.with_suffix(".pdf")
            seconds, megabytes = command("report", path, "--review", review, "-o", pdf)
            print(f"{count:,} marks: {seconds:.1f} CPU s, {megabytes:.0f} MB", flush=True)
            times.append(seconds)
    growth, more = times[1] / times[0], options.marks[1] / options.marks[0]
    print(f"{more:g} times the marks take {growth:.1f} times as long")
    return int(growth > SLACK * more)


if __name__ == "__main__":
    sys.exit(main())
