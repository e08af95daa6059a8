"""Untimed set-up and in-process timings. usage: our_files.py TASK FILE [ARGUMENT]"""

import json
import shutil
import statistics
import sys
import time
from pathlib import Path

import numpy as np

from ied_viewer import Mark, Status, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.case import open_case
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.files import atomic_write
from ied_viewer.recording.blocks import map_blocks
from ied_viewer.recording.windows import Reader


def random_marks(recording, count):
    onsets = np.sort(np.random.default_rng(0).uniform(0, recording.duration - 1, count))
    names = tuple(channel.name for channel in recording.channels[1:4])
    return [Mark(t, channel=names[1], channels=names, confidence=0.9) for t in onsets.tolist()]


def forget(path):
    Path(f"{path}.iedreview").unlink(missing_ok=True)


def review(path, count):
    """A fresh review with this many candidates."""
    forget(path)
    with open_case(path) as case:
        case.review.add_detection(random_marks(case.recording, int(count)), {"detector": "auto"})


def accept(path, table):
    """Accept the confident marks of a table, as material to train on."""
    forget(path)
    with open_case(path) as case:
        case.review.add_detection(case.read_marks(Path(table)), {"detector": "auto"})
        case.review.decide(list(case.review.marks), Status.ACCEPTED)


def read(path):
    began = time.perf_counter()
    recording = open_recording(path)
    reader = Reader(recording, [c.name for c in recording.channels], Band(1, 70))
    for _ in map_blocks(lambda block: None, reader, margin=0):
        pass
    return {"seconds": time.perf_counter() - began}


def export(path):
    """Medians of five, in turns, since a disk's speed drifts. Both are flushed to the disk."""
    recording, target = open_recording(path), path.with_name("export.edf")
    marks = random_marks(recording, 5000)

    def copy():
        with atomic_write(target) as temporary:
            shutil.copyfile(path, temporary)

    jobs = {
        "copy": copy,
        "cached_copy": lambda: shutil.copyfile(path, target),
        "export": lambda: export_marks(recording, marks, target),
    }
    times = {name: [] for name in jobs}
    for _ in range(5):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            times[name].append(time.perf_counter() - began)
            target.unlink()
    return {name: statistics.median(measured) for name, measured in times.items()}


if __name__ == "__main__":
    task = {job.__name__: job for job in (forget, review, accept, read, export)}[sys.argv[1]]
    print(json.dumps(task(Path(sys.argv[2]), *sys.argv[3:]) or {}))
