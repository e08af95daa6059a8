"""What the learning detectors' accuracy is owed to. docs/accuracy.md has the results.

controls  each detector against itself without its paper's method, and auto, which needs no marks
parts     each detector against itself with one of the default's other parts taken away
paper     each detector under --preset paper

Only the condition `real` has real discharges. The others are simulated ones in real EEG.
"""

import argparse
import json
import tempfile
import time
from functools import cache
from pathlib import Path

import numpy as np
from controls import CONTROLS
from fair_cases import CONDITIONS
from paired import draws, with_interval

from ied_viewer.analysis.evaluation import compare_marks
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import create_detector

SEED = 16
# 3 minutes of rhythmic delta are too few to set a threshold for 1 false mark a minute.
FALSE_A_MINUTE = dict.fromkeys(CONDITIONS, 1) | {"real": 5}
HARDER = [condition for condition in CONDITIONS if condition not in ("real", "hybrid")]
PARTS = {
    "extra_features=no": "descriptors",
    "negatives=balanced": "hard negatives",
    "relative=no": "scaling by the background",
    "augment=no": "varied copies",
    "classifier=lda": "a classifier that is not linear",
    "scan=windows": "candidate picking",
}
# It has no windows, and relative=no would also turn on the paper's limits in microvolts.
NOT_FOR_LPP = ("scan=windows", "relative=no")


def detector_named(variant):
    """A detector's name, and then `control`, `paper`, one setting or nothing."""
    name, _, change = variant.partition(" ")
    if change == "control":
        return CONTROLS[name](name, CONTROLS[name].parameter_type())
    if "=" in change:
        return create_detector(name, settings=dict([change.split("=")]))
    return create_detector(name, change or "default")


def judged(marks, patient, exhaustive):
    """Unless the references are `exhaustive`, only a patient without any can have false marks."""
    curve = compare_marks(marks, patient.marks).curve
    counted = exhaustive or not patient.marks
    true, false = (
        np.repeat([p.threshold for p in curve], np.diff([0, *counts]).astype(int)).tolist()
        for counts in ([p.true for p in curve], [p.false * counted for p in curve])
    )
    minutes = counted * patient.recording.recorded_seconds / 60
    return {"true": true, "false": false, "discharges": len(patient.marks), "minutes": minutes}


class Results:
    """Each variant runs once in each condition, and its judged marks are kept in `scratch`."""

    def __init__(self, data, scratch):
        self._scratch = scratch
        self._trials = cache(lambda name: CONDITIONS[name](data, np.random.default_rng(SEED)))

    def patients(self, condition, variant):
        path = self._scratch / f"{condition} {variant}.json"
        if not path.exists():
            detector, rows = detector_named(variant), []
            for trial in self._trials(condition):
                model = None if variant == "auto" else detector.train(trial.training)
                for test in trial.tests:
                    marks = detector.detect(test.recording, model).marks
                    rows.append((test.recording.name, judged(marks, test, condition != "real")))
            # In one order, so that conditions which share their people draw them together.
            path.write_text(json.dumps([row for _, row in sorted(rows, key=lambda r: r[0])]))
        return json.loads(path.read_text())

    def sensitivity(self, condition, variant):
        """For each row of `draws`, with one threshold for all its patients, set anew each time."""
        rows = self.patients(condition, variant)
        drawn = draws(len(rows))
        cuts = np.unique([-np.inf, *(c for row in rows for c in row["false"])])
        true, false = (
            drawn
            @ [len(row[kind]) - np.searchsorted(sorted(row[kind]), cuts, "right") for row in rows]
            for kind in ("true", "false")
        )
        allowed = drawn @ [FALSE_A_MINUTE[condition] * row["minutes"] for row in rows]
        found = (true * (false <= allowed[:, None] + 1e-9)).max(axis=1)
        return found / (drawn @ [row["discharges"] for row in rows])

    def mean(self, conditions, variant):
        return np.mean([self.sensitivity(condition, variant) for condition in conditions], axis=0)

    def at_default(self, condition, variant):
        """Sensitivity, and false marks a minute."""
        rows = self.patients(condition, variant)
        return [
            sum(c >= DEFAULT_THRESHOLD for row in rows for c in row[kind])
            / sum(row[whole] for row in rows)
            for kind, whole in (("true", "discharges"), ("false", "minutes"))
        ]


def print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def controls(results, conditions):
    print_row("Condition", "auto", *(f"{name}, control | Difference" for name in CONTROLS))
    groups = {condition: [condition] for condition in conditions}
    if set(HARDER) <= set(conditions):
        groups["mean of the harder ones"] = HARDER
    for title, group in groups.items():
        cells = [title, f"{results.mean(group, 'auto')[0]:.2f}"]
        for name in CONTROLS:
            shipped, control = (results.mean(group, v) for v in (name, f"{name} control"))
            cells += [f"{shipped[0]:.2f}, {control[0]:.2f}", with_interval(shipped - control)]
        print_row(*cells)
    for condition in conditions:
        rows = results.patients(condition, "auto")
        discharges, minutes = (sum(row[key] for row in rows) for key in ("discharges", "minutes"))
        print(f"{condition}: {len(rows)} patients, {discharges} discharges, {minutes:.1f} minutes")


def parts(results, conditions):
    for condition in conditions:
        print_row(f"{condition}: the gain from", *CONTROLS)
        for change, part in PARTS.items():
            cells = []
            for name in CONTROLS:
                if name == "lpp-svm" and change in NOT_FOR_LPP:
                    cells.append("")
                else:
                    shipped = results.sensitivity(condition, name)
                    without = results.sensitivity(condition, f"{name} {change}")
                    cells.append(with_interval(shipped - without))
            print_row(f"{part} ({change})", *cells)


def paper(results, conditions):
    print_row("Condition", "Detector", "Sensitivity", "At confidence 0.5", "False a minute there")
    for condition in conditions:
        for variant in (v for name in CONTROLS for v in (name, f"{name} paper")):
            found, false = results.at_default(condition, variant)
            swept = results.sensitivity(condition, variant)[0]
            print_row(condition, variant, f"{swept:.2f}", f"{found:.2f}", f"{false:.1f}")


TABLES = {
    "controls": (controls, list(CONDITIONS)),
    "parts": (parts, ["real", "abnormal"]),
    "paper": (paper, ["real", "hybrid"]),
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("--conditions", nargs="+", choices=CONDITIONS)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--scratch", type=Path, help="keeps the judged marks for other tables")
    options = parser.parse_args()
    if not (options.data / "hybrid").is_dir():
        parser.error(f"{options.data} does not hold the evaluation data. Give --data.")
    print("Sensitivity at 1 false mark a minute (real: 5). Brackets: 95% interval over patients.")
    table, conditions = TABLES[options.table]
    with tempfile.TemporaryDirectory() as temporary:
        scratch = options.scratch or Path(temporary)
        scratch.mkdir(parents=True, exist_ok=True)
        table(Results(options.data, scratch), options.conditions or conditions)
    print(f"{time.process_time() / 60:.1f} CPU minutes")


if __name__ == "__main__":
    main()
