"""What one press of Detect gives, with no marks from the user. docs/accuracy.md has the results."""

import argparse
import csv
import runpy
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

from ied_viewer.algorithms.electrodes import side_of
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.auto.weights import shipped_model
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.run import run_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader

OTHERS = {"tca-sca": 0.75, "lpp-svm": 0.75, "scfa": 0.75, "nnmf": 0.40}
SLEEP_DISCHARGES = (508.39, 533.78)
LEFT_TEMPORAL = {"F7", "T3", "T5"}
SEEG_FOCUS = {f"L'{number}" for number in range(1, 7)}
TOLERANCE = 0.15
VARIANTS = {"as recorded": (1, None), "negated": (-1, None), "at 500 Hz": (1, 500)}


def row(what, value, bar="", met=None):
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"| {what} | {value} | {bar} | {verdict} |", flush=True)


def at_least(what, value, bar):
    row(what, f"{value:.3f}", f"≥ {bar}", value >= bar)


def at_most(what, value, bar):
    row(what, f"{value:.2f}", f"≤ {bar}", value <= bar)


def altered(path, sign, rate):
    recording = open_recording(path)
    reader = Reader(recording, [channel.name for channel in recording.eeg_channels()], Band())
    data = sign * reader.read(0, recording.duration).data
    if rate:
        ratio = Fraction(rate / reader.rate).limit_denominator(1000)
        data = resample_poly(data, ratio.numerator, ratio.denominator, axis=1, padtype="line")
    return from_array(data, rate or reader.rate, [channel.name for channel in reader.channels])


class Scores:
    """One detector's marks on whole sets, judged by the data's own score.py."""

    def __init__(self, data, detector, kinds, model=None):
        self._tool = runpy.run_path(str(data.parent / "tools" / "score.py"))
        self._detector, self._model = detector, model
        self.marks = {}
        self.paths = {kind: sorted((data / kind).glob("*.edf")) for kind in kinds}
        self._judged = {}
        for paths in self.paths.values():
            for path in paths:
                self.judge(path, open_recording(path))

    def judge(self, path, recording):
        marks = self.marks[path] = run_detector(self._detector, recording, model=self._model).marks
        with tempfile.TemporaryDirectory() as folder:
            found = Path(folder, "found.csv")
            with found.open("w", newline="") as file:
                rows = [(mark.onset, mark.confidence) for mark in marks]
                csv.writer(file).writerows([("onset", "confidence"), *rows])
            self._judged[path] = self._tool["judge"](path, found, 0.0)

    def cut(self, per_minute, paths):
        """The confidence above which these recordings have that many false marks a minute."""
        false, minutes = self._false(paths)
        allowed = int(per_minute * minutes)
        return false[allowed] if allowed < len(false) else -np.inf

    def sensitivity(self, paths, cut):
        judged = [self._judged[path] for path in paths]
        return sum(c > cut for true, _, _ in judged for c in true) / sum(n for *_, n in judged)

    def false_per_minute(self, paths):
        false, minutes = self._false(paths)
        return sum(confidence >= DEFAULT_THRESHOLD for confidence in false) / minutes

    def sure_and_false(self, paths):
        """How many false marks have a confidence of 0.99, and how many are shown at all."""
        false, _ = self._false(paths)
        return sum(c >= 0.99 for c in false), sum(c >= DEFAULT_THRESHOLD for c in false)

    def _false(self, paths):
        false = sorted((c for path in paths for c in self._judged[path][1]), reverse=True)
        return false, sum(map(self._tool["seconds"], paths)) / 60


def confident(recording):
    marks = [m for m in run_detector("auto", recording).marks if m.confidence >= DEFAULT_THRESHOLD]
    return sorted(marks, key=lambda mark: -mark.confidence)


def rank_of(onset, marks):
    ranks = (n for n, mark in enumerate(marks, 1) if abs(mark.onset - onset) <= TOLERANCE)
    return next(ranks, np.inf)


def patient_rows(folder, variant):
    marks = confident(altered(folder / "sleep.edf", *VARIANTS[variant]))
    ranks = [rank_of(onset, marks) for onset in SLEEP_DISCHARGES]
    row(f"sleep.edf {variant}: ranks of its two discharges", ranks, "top 3", max(ranks) <= 3)
    row(f"sleep.edf {variant}: marks", len(marks), "≤ 6", len(marks) <= 6)
    marks = confident(altered(folder / "left-temporal.edf", *VARIANTS[variant]))
    reference = np.loadtxt(folder / "left-temporal.csv", delimiter=",", skiprows=1, usecols=0)
    found = np.mean([rank_of(onset, marks) < np.inf for onset in reference])
    at_least(f"left-temporal.edf {variant}: share of the reference marks", found, 0.8)
    places = Counter(mark.channel for mark in marks)
    there = sum(places[name] for name in LEFT_TEMPORAL)
    what = f"left-temporal.edf {variant}: marks largest at F7, T3 or T5"
    row(what, f"{there} of {len(marks)}", "most", there > len(marks) / 2)


def icu_figures(scores):
    """False marks a minute and sensitivity by default, and sensitivity at 5 false a minute."""
    delta, marked = (
        scores.paths["icu/delta"],
        scores.paths["periodic"] + scores.paths["icu/discharges"],
    )
    cuts = DEFAULT_THRESHOLD, scores.cut(5, delta)
    return scores.false_per_minute(delta), *(scores.sensitivity(marked, cut) for cut in cuts)


def right_side_share(scores, paths):
    """Of the true marks, those that name the reference's side. The midline is a side."""
    same = []
    for path in paths:
        marks = [mark for mark in scores.marks[path] if mark.confidence >= DEFAULT_THRESHOLD]
        with path.with_suffix(".csv").open(newline="") as file:
            for true in csv.DictReader(file):
                near = [m for m in marks if abs(m.onset - float(true["onset"])) <= TOLERANCE]
                same += [side_of(mark.channel) == side_of(true["channel"]) for mark in near]
    return np.mean(same)


def depth_rows(data):
    scores = Scores(data, "auto", ("depth/hybrid",))
    (paths,) = scores.paths.values()
    lone = [path for path in paths if len(path.with_suffix(".csv").read_text().split()) <= 3]
    for name, group in (("lone", lone), ("frequent", [p for p in paths if p not in lone])):
        found = scores.sensitivity(group, scores.cut(1, paths))
        at_least(f"depth: {name} spikes at 1 false a minute", found, 0.92)
        found = scores.sensitivity(group, DEFAULT_THRESHOLD)
        at_least(f"depth: {name} spikes at the default threshold", found, 0.85)
    at_most("depth: false marks a minute there", scores.false_per_minute(paths), 0.7)
    marks = confident(open_recording(data / "patients" / "seeg.edf"))
    there = sum(mark.channel in SEEG_FOCUS for mark in marks)
    row("seeg.edf: marks on L'1 to L'6", f"{there} of {len(marks)}", "≥ 45", there >= 45)


def auto_rows(data):
    scores = Scores(data, "auto", ("normal", "hybrid", "periodic", "icu/discharges", "icu/delta"))
    normal, hybrid, periodic, _, delta = scores.paths.values()
    false, by_default, at_five = icu_figures(scores)
    at_most("icu: false marks a minute at the default threshold", false, 2)
    at_least("icu: sensitivity there", by_default, 0.72)
    at_least("icu: sensitivity at 5 false a minute", at_five, 0.85)
    at_least("hybrid: true marks that name the right side", right_side_share(scores, hybrid), 0.98)
    left_out = [path for path in normal if path.stem in shipped_model().facts["left_out"]]
    for people, counted in (("all people", normal), ("unseen people", left_out)):
        for rate, bar in ((1, 0.94), (0.2, 0.9)):
            found = scores.sensitivity(hybrid, scores.cut(rate, counted + hybrid))
            at_least(f"hybrid at {rate} false a minute, counted on {people}", found, bar)
    row("hybrid at the default threshold", f"{scores.sensitivity(hybrid, DEFAULT_THRESHOLD):.3f}")
    row("false marks a minute there", f"{scores.false_per_minute(hybrid):.2f}")
    what = f"marks a minute on the {len(left_out)} normal people left out"
    at_most(what, scores.false_per_minute(left_out), 0.3)
    sure, shown = scores.sure_and_false(left_out + hybrid + delta)
    row("false marks at 0.99 or more, on those, hybrid and icu", f"{sure} of {shown}")
    found = scores.sensitivity(periodic, DEFAULT_THRESHOLD)
    row("periodic at the default threshold", f"{found:.3f}")
    for variant, change in VARIANTS.items():
        for path in periodic:
            scores.judge(path, altered(path, *change))
        found = scores.sensitivity(periodic, scores.cut(1, normal + hybrid))
        at_least(f"periodic {variant} at 1 false a minute", found, 0.75)
        patient_rows(data / "patients", variant)


def other_rows(data, name):
    scores = Scores(data, name, ("normal", "hybrid"))
    normal, hybrid = scores.paths.values()
    found = scores.sensitivity(hybrid, scores.cut(1, normal + hybrid))
    at_least(f"{name}: hybrid at 1 false a minute", found, OTHERS[name])
    found = scores.sensitivity(hybrid, scores.cut(1, hybrid))
    row(f"{name}: the same, counted on hybrid alone", f"{found:.3f}")


def main():
    names = ["auto", *OTHERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--detectors", nargs="+", choices=names, default=names)
    given = parser.parse_args()
    if not (given.data / "hybrid").is_dir():
        parser.error(
            f"{given.data} does not hold the evaluation data. Give its folder with --data."
        )
    print("| Measure | Result | Bar | |\n|---|---|---|---|")
    for name in given.detectors:
        if name == "auto":
            auto_rows(given.data)
            depth_rows(given.data)
        else:
            other_rows(given.data, name)


if __name__ == "__main__":
    main()
