"""Accuracy and speed of the detectors that learn from marks.

Each recording's first half trains and its second half tests, with one threshold for all.
"""

import argparse
import runpy
import sys
import tempfile
import time
from dataclasses import astuple
from pathlib import Path

import numpy as np

from ied_viewer.analysis.evaluation import compare_pooled
from ied_viewer.analysis.protocols import run_protocol
from ied_viewer.analysis.splits import PROTOCOLS
from ied_viewer.cohort.material import marked_recording
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning.step1_reading.marks import FEWEST_MARKS, marks_with
from ied_viewer.detectors.registry import create_detector
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark, Status
from ied_viewer.simulate import simulate

BARS = {"tca-sca": 0.90, "lpp-svm": 0.88, "scfa": 0.80}
PARTS = ("bars", "ablations", "simulated", "protocols")
CHANGES = {
    "extra_features=no": {"extra_features": False},
    "augment=no": {"augment": False},
    "doubt_unmarked=no": {"doubt_unmarked": False},
    "negatives=balanced": {"negatives": "balanced"},
    "relative=no": {"relative": False},
}
OWN_CHANGES = {
    "tca-sca": {"classifier=tree": {"classifier": "tree"}, "scan=windows": {"scan": "windows"}},
    "scfa": {"classifier=naive-bayes": {"classifier": "naive-bayes"}},
    "lpp-svm": {
        "foci=1": {"foci": 1},
        "trace_channels=2": {"trace_channels": 2},
        "multichannel=yes": {"multichannel": True},
    },
}


def second_halves(detector, subjects, every=1):
    """Train on every `every`-th discharge of the first half; yield marks and the test half."""
    for subject in subjects:
        half = subject.recording.duration / 2
        first = subject.recording.crop(stop=half)
        marks = marks_with(MarkedRecording(first, subject.marks), Status.ACCEPTED)
        accepted = marks[::every] if len(marks[::every]) >= FEWEST_MARKS else marks[:FEWEST_MARKS]
        model = detector.train([MarkedRecording(first, accepted)])
        second = MarkedRecording(subject.recording.crop(start=half), subject.marks)
        yield detector.detect(second.recording, model).marks, second


def compare(results):
    pairs = [(marks, marks_with(test, Status.ACCEPTED)) for marks, test in results]
    return compare_pooled(pairs, minutes=sum(t.recording.recorded_seconds for _, t in results) / 60)


def report(title, detector, subjects, shares=(1, 3)):
    cells = []
    for every in shares:
        found = compare(list(second_halves(detector, subjects, every)))
        cells.append(
            f"{found.sensitivity_at(0.2):.2f} {found.sensitivity_at(1):.2f}"
            f" ({found.summary.sensitivity:.2f}, {found.summary.false_per_minute:.1f})"
        )
    print(f"{title:36}", "   ".join(cells), flush=True)


def bars(subjects, data):
    """The bars are judged by the data's own scorer. Returns whether all are met."""
    score = runpy.run_path(str(data.parent / "tools" / "score.py"))["score"]
    met = True
    for name, bar in BARS.items():
        with tempfile.TemporaryDirectory() as scratch:
            (folder := Path(scratch) / "hybrid").mkdir()
            for marks, test in second_halves(create_detector(name), subjects):
                write_csv(marks, folder / f"{test.recording.path.stem}.csv")
            found = score(data, Path(scratch), from_half=True)["hybrid@1.0"]
        print(f"{name}: {found:.3f} by score.py; the bar is {bar:.2f}")
        met &= found >= bar
    for name in (*BARS, "tca", "sca", "cfa"):
        report(name, create_detector(name), subjects)
    for name in BARS:
        report(f"{name} --preset paper", create_detector(name, "paper"), subjects, (1,))
    return met


def ablations(subjects):
    """Settings, one at a time. fair_test.py takes the papers' methods away."""
    for name in BARS:
        for title, settings in (CHANGES | OWN_CHANGES[name]).items():
            report(f"{name} {title}", create_detector(name, settings=settings), subjects)


def missed_in_review(subjects):
    """Train on a third of a whole recording's discharges, and look for the rest in it."""
    for doubt in (True, False):
        detector = create_detector("tca-sca", settings={"doubt_unmarked": doubt})
        scores = []
        for subject in subjects:
            model = detector.train([MarkedRecording(subject.recording, subject.marks[::3])])
            rest = [mark.onset for index, mark in enumerate(subject.marks) if index % 3]
            scores += detector.score_times(subject.recording, model, rest).tolist()
        found = np.mean(np.array(scores) >= 0.5)
        print(f"tca-sca doubt_unmarked={doubt}: {found:.2f} of the unmarked discharges reach 0.5")


def simulated():
    for kind, count in (("scalp", 8), ("intracranial", 4)):
        subjects = []
        for seed in range(200, 200 + count):
            made = simulate(kind, 6, seed)
            marks = [Mark(d.onset, status=Status.ACCEPTED) for d in made.discharges]
            subjects.append(MarkedRecording(from_array(made.data(), made.rate, made.labels), marks))
        for name in BARS:
            report(f"{name} on simulated {kind}", create_detector(name), subjects)


def protocols(subjects):
    print("Accuracy, sensitivity, specificity, F1 and AUC, ± standard error over subjects")
    for protocol in PROTOCOLS:
        for name in BARS:
            result = run_protocol(protocol, create_detector(name), subjects)
            pairs = zip(astuple(result.mean), astuple(result.standard_error), strict=True)
            cells = "  ".join(f"{mean:.2f} ± {error:.2f}" for mean, error in pairs)
            print(f"{protocol:14}{name:9}{cells}", flush=True)


def speed(path):
    """The marks to learn from are those of auto in the first 20 minutes."""
    recording = open_recording(path)
    start = recording.crop(stop=1200)
    found = create_detector("auto").detect(start).marks
    marks = [Mark(m.onset, status=Status.ACCEPTED) for m in found if m.confidence >= 0.5]
    for name in BARS:
        detector = create_detector(name)
        began = time.process_time()
        model = detector.train([MarkedRecording(start, marks)])
        detector.detect(start, model)
        print(f"{name}: {time.process_time() - began:.1f} CPU s to learn and scan 20 minutes")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument("--only", choices=PARTS, help="run one part")
    parser.add_argument("--speed", type=Path, metavar="FILE", help="time the learning instead")
    options = parser.parse_args()
    if options.speed:
        return speed(options.speed)
    parts = [options.only] if options.only else PARTS
    subjects = [
        marked_recording(path, path.with_suffix(".csv"))
        for path in sorted((options.data / "hybrid").glob("*.edf"))
    ]
    if not subjects and parts != ["simulated"]:
        sys.exit(f"There are no recordings in {options.data / 'hybrid'}. Give --data.")
    print("Sensitivity at 0.2 and at 1 false mark a minute (sensitivity and false marks a minute")
    print("at threshold 0.5), with all discharges accepted, then with a third")
    met = "bars" not in parts or bars(subjects, options.data)
    if "ablations" in parts:
        ablations(subjects)
        missed_in_review(subjects)
    if "simulated" in parts:
        simulated()
    if "protocols" in parts:
        protocols(subjects)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
