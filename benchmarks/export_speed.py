"""Time an EDF+ export against a plain copy of the same file, and measure its memory.

usage: python benchmarks/export_speed.py LONG.edf [--marks N]
"""

import argparse
import shutil
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from ied_viewer.exchange.exporting import export_marks
from ied_viewer.files import atomic_write
from ied_viewer.recording.opening import open_recording
from ied_viewer.review.mark import Mark


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--marks", type=int, default=3000)
    arguments = parser.parse_args()
    recording = open_recording(arguments.file)
    onsets = np.random.default_rng(0).uniform(0, recording.duration, arguments.marks)
    names = tuple(channel.name for channel in recording.channels[:3])
    marks = [Mark(t, channel=names[0], channels=names, confidence=0.9) for t in onsets.tolist()]

    def flushed_copy(path):
        with atomic_write(path) as temporary:
            shutil.copyfile(arguments.file, temporary)

    jobs = {
        "copy, left in the cache": lambda path: shutil.copyfile(arguments.file, path),
        "copy, flushed to disk": flushed_copy,
        "export, flushed to disk": lambda path: export_marks(recording, marks, path),
    }
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / "out.edf"
        times = {name: [] for name in jobs}
        for _ in range(5):  # in turns, since a disk's speed drifts
            for name, job in jobs.items():
                wall, cpu = time.perf_counter(), time.process_time()
                job(target)
                times[name].append((time.perf_counter() - wall, time.process_time() - cpu))
                target.unlink()
        for name, measured in times.items():
            wall, cpu = np.median(measured, axis=0)
            print(f"{name}: {wall:.2f} s, {cpu:.2f} s CPU")
        tracemalloc.start()
        export_marks(recording, marks, target)
        print(f"peak allocation: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        print(f"size: {target.stat().st_size / arguments.file.stat().st_size:.3f} × the original")


if __name__ == "__main__":
    main()
