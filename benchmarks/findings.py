"""Foci, sides, patterns and the IFCN criteria on the evaluation data.

Every mark loses its channel and is moved by up to 40 ms.

usage: python benchmarks/findings.py [DATA] [--seed N] [--marks CSV] [--verbose]
"""

import argparse
import csv
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from pypdf import PdfReader

from ied_viewer import Mark, Status, detect, open_recording
from ied_viewer.algorithms.electrodes import side_of
from ied_viewer.analysis.clusters import cluster_marks
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.analysis.criteria import EPILEPTIFORM
from ied_viewer.analysis.findings import work_out
from ied_viewer.analysis.findings.words import summary
from ied_viewer.analysis.signals import BAND, average_scalp
from ied_viewer.analysis.transients import Examiner
from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.recording.windows import Reader

LARGEST = 8
SIDES = {-1: "left", 0: "midline", 1: "right"}


class Bench:
    def __init__(self, data, seed, verbose):
        self.data, self.verbose = data, verbose
        self.rng = np.random.default_rng(seed)

    def marks(self, onsets):
        moved = np.array(onsets, float) + self.rng.uniform(-0.04, 0.04, len(onsets))
        return [Mark(onset, status=Status.ACCEPTED) for onset in sorted(moved.tolist())]

    def foci(self, path, marks):
        found = work_out(open_recording(path), marks)
        if self.verbose:
            print(f"  {path.stem}: {summary(found)}")
        return [focus for focus in found.foci if focus.number]

    def periodic_train(self, cached):
        path = self.data / "patients" / "left-temporal.edf"
        onsets = column(cached, "onset") if cached else [mark.onset for mark in detect(path)]
        first, *others = self.foci(path, self.marks(onsets))
        print(
            f"left-temporal: {1 + len(others)} foci; {first.label} has {len(first.marks)} of "
            f"{len(onsets)} marks, {first.pattern.kind} at {first.pattern.frequency or 0:.2f} Hz; "
            f"its average keeps {first.average.amplitude / first.amplitude:.0%}"
        )

    def hybrid(self):
        wrong, met, patterns, loose = [], [], Counter(), 0
        for path in (paths := sorted(self.data.glob("hybrid/*.edf"))):
            table = path.with_suffix(".csv")
            marks = self.marks(column(table, "onset"))
            truth = [SIDES[side_of(c)] for c in set(column(table, "channel"))]
            foci = self.foci(path, marks)
            if Counter(focus.side for focus in foci) != Counter(truth):
                wrong.append(path.stem)
            patterns.update(focus.pattern.kind for focus in foci)
            loose += len(marks) - sum(len(focus.marks) for focus in foci)
            met += [count for count, _ in criteria(open_recording(path), marks)]
        print(
            f"hybrid: exactly the true foci's sides in {len(paths) - len(wrong)} of {len(paths)}",
            *wrong,
        )
        print(f"  patterns {dict(patterns)}; {loose} of {len(met)} marks in no focus")
        print(f"  four criteria or more: {np.mean(np.array(met) >= EPILEPTIFORM):.1%}")

    def clips(self):
        wrong, total, single, patterns = [], 0, 0, Counter()
        for path in sorted(
            [*self.data.glob("periodic/*.edf"), *self.data.glob("icu/discharges/*.edf")]
        ):
            if len(onsets := column(path.with_suffix(".csv"), "onset")) < 4:
                continue
            foci, total = self.foci(path, self.marks(onsets)), total + 1
            expected = ("left", "right") if path.stem.startswith("lpd") else ("generalised",)
            if not foci or foci[0].side not in expected:
                wrong.append(path.stem)
            single += len(foci) == 1
            patterns.update(focus.pattern.kind for focus in foci[:1])
        print(
            f"clips: lateralised or generalised as rated in {total - len(wrong)} of {total}", *wrong
        )
        print(f"  a single focus in {single}; patterns {dict(patterns)}")

    def normal(self):
        found = []
        for path in sorted(self.data.glob("normal/*.edf")):
            recording = open_recording(path)
            found += criteria(recording, self.marks(largest_transients(recording)))
        share = np.mean([count >= EPILEPTIFORM for count, _ in found])
        print(f"normal: four criteria or more in {share:.1%} of {len(found)} largest transients")
        print(f"  they look like {dict(Counter(name or 'no artefact' for _, name in found))}")

    def sleep(self):
        recording = open_recording(self.data / "patients" / "sleep.edf")
        print("sleep: criteria and artefact", criteria(recording, self.marks([508.39, 533.78])))

    def stored(self, folder):
        source = self.data / "hybrid" / "arith21.edf"
        path, table, pdf = (folder / f"a.{suffix}" for suffix in ("edf", "csv", "pdf"))
        shutil.copyfile(source, path)
        with open_case(path, reviewer="benchmark") as case:
            review = case.review
            review.import_marks(self.marks(column(source.with_suffix(".csv"), "onset")))
            for change in (Editor.merge, lambda editor, foci: editor.rename(foci[0], "Lesion")):
                found = cluster_marks(case.recording, case.marks(), curation=review.curation())
                editor = Editor(found, np.array(list(review.marks)))
                review.arrange("change", change(editor, found.clusters))
        run(["export", str(path), "--measures", "-o", str(table)])
        run(["report", str(path), "-o", str(pdf)])
        text = PdfReader(pdf).pages[0].extract_text()
        print(
            f"merged, renamed and reopened: the CSV has {dict(Counter(column(table, 'focus')))}; "
            f"the PDF has it alone: {'1. Lesion' in text and '2. Left' not in text}"
        )


def column(path, name):
    with path.open(encoding="utf-8") as file:
        return [row[name] for row in csv.DictReader(file)]


def criteria(recording, marks):
    found = Examiner(recording).examine(marks)
    return [(sum(map(bool, each.criteria)), each.artefact) for _, each in found]


def largest_transients(recording):
    """The largest voltages against the average, a second apart and two from the ends."""
    channels = recording.eeg_channels()
    window = Reader(recording, [c.name for c in channels], BAND).read(0, recording.duration)
    size, second = np.abs(average_scalp(window.data, channels)).max(axis=0), round(window.rate)
    size[: 2 * second] = size[-2 * second :] = 0
    onsets = []
    for _ in range(LARGEST):
        onsets.append((at := int(size.argmax())) / window.rate)
        size[at - second : at + second] = 0
    return onsets


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).parents[2] / "shared" / "data"
    parser.add_argument("data", nargs="?", type=Path, default=default)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--marks", type=Path, help="auto's marks of left-temporal.edf, if at hand")
    parser.add_argument("--verbose", action="store_true", help="give each file's findings")
    arguments = parser.parse_args()
    bench = Bench(arguments.data, arguments.seed, arguments.verbose)
    bench.periodic_train(arguments.marks)
    bench.hybrid()
    bench.clips()
    bench.normal()
    bench.sleep()
    with tempfile.TemporaryDirectory() as folder:
        bench.stored(Path(folder))


if __name__ == "__main__":
    main()
