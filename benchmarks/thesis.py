"""The thesis's comparison on a simulated cohort: within and between subjects, and by chance.

Within a subject, the middle third of the discharges tests and the rest trains. Between subjects,
the training parts of all the others train, and the whole subject tests.
"""

import argparse
import json
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from controls import MstiByScalp, MstiByWaveforms
from paired import draws, with_interval

from ied_viewer.analysis.evaluation import compare_marks
from ied_viewer.analysis.protocols import segment_figures, unmarked_times
from ied_viewer.analysis.splits import splits_for
from ied_viewer.detectors.base import DEFAULT_THRESHOLD, MarkedRecording
from ied_viewer.detectors.learning.step1_reading.marks import onsets
from ied_viewer.detectors.learning.step1_reading.signal import Signal
from ied_viewer.detectors.mapping.base import Translator
from ied_viewer.detectors.mapping.networks import NetworkTranslator
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark, Status
from ied_viewer.simulate import simulate

MINUTES, PER_MINUTE, FALSE_PER_MINUTE = 10, 20, 5
DEPTH = {"signals": "intracranial"}
METHODS = {
    "kurtosis": ("kurtosis", {}),
    "tf": ("tf", {}),
    "smlrat": ("smlrat", {}),
    "sca": ("sca-iedp", {"weighted": False}),
    "sca-iedp": ("sca-iedp", {}),
    "smca": ("smca", {}),
    "msti-cpd": ("msti-cpd", {}),
    "msti-td": ("msti-td", {}),
    "msti-no-tensor": ("msti-td", {}),
    "msti-no-depth": ("msti-td", {}),
    "least-squares": ("least-squares", {}),
    "aae": ("aae", {}),
    "asae": ("asae", {}),
    "unet-cgan": ("unet-cgan", {}),
    "vae-cgan": ("vae-cgan", {}),
    "sca-intracranial": ("sca-iedp", {"weighted": False, "rank": 5} | DEPTH),
    "smca-intracranial": ("smca", DEPTH),
}
CONTROLS = {"msti-no-tensor": MstiByWaveforms, "msti-no-depth": MstiByScalp}
PAIRS = [
    *((method, control) for method in ("msti-cpd", "msti-td") for control in CONTROLS),
    *((gan, "aae") for gan in ("unet-cgan", "vae-cgan")),
    ("asae", "aae"),
    ("aae", "least-squares"),
]


@cache
def subject(seed):
    made = simulate("concurrent", MINUTES, seed, per_minute=PER_MINUTE)
    marks = [Mark(d.onset, status=Status.ACCEPTED, score=d.score) for d in made.discharges]
    return MarkedRecording(from_array(made.data(), made.rate, made.labels), marks)


@cache
def split(seed):
    return splits_for("k-fold", [subject(seed)], 3)[0][1]


def segments_of(marked):
    """The times of the discharges and of as many other segments, and which are discharges."""
    times = np.concatenate([onsets(marked.marks), unmarked_times(marked, len(marked.marks))])
    return times, np.arange(len(times)) < len(marked.marks)


def shuffled(marked, rng):
    """The same segments with their labels dealt out again, and marks to match."""
    times, labels = segments_of(marked)
    labels = rng.permutation(labels)
    marks = [replace(m, onset=float(t)) for m, t in zip(marked.marks, times[labels], strict=True)]
    return MarkedRecording(marked.recording, marks), times, labels


def classified(detector, model, recording, times, labels):
    scores = detector.score_times(recording, model, times)
    return asdict(segment_figures(labels, scores, DEFAULT_THRESHOLD))


def estimated(detector, model, recording, times, labels):
    """How the estimates of unseen segments follow the intracranial channels, in the same band."""
    if not isinstance(detector, Translator):
        return {}
    shape, settings = detector.shape, detector.parameters
    scalp = Signal(recording, model.channels, model.arrays["reference"], settings, shape)
    depth = Reader(recording, model.arrays["estimated_channels"].tolist(), settings.band)
    given, true = (side.segments(times, shape.before, shape.after) for side in (scalp, depth))
    made = detector.translation(model.arrays)(given)
    r = np.array([np.corrcoef(a.ravel(), b.ravel())[0, 1] for a, b in zip(made, true, strict=True)])
    return {
        "r": r[labels].mean(),
        "r elsewhere": r[~labels].mean(),
        "explained": float(1 - np.sum((made - true)[labels] ** 2) / np.sum(true[labels] ** 2)),
    }


def tested(detector, model, marked):
    test = (detector, model, marked.recording, *segments_of(marked))
    return classified(*test) | estimated(*test)


def scanned(detector, model, marked):
    found = detector.detect(marked.recording, model).marks
    comparison = compare_marks(found, marked.marks, minutes=marked.recording.recorded_seconds / 60)
    return {
        "found": comparison.sensitivity_at(FALSE_PER_MINUTE),
        "found at threshold": comparison.summary.sensitivity,
        "false": comparison.summary.false_per_minute,
    }


def keeping_generators(detector):
    """As in the thesis, a subject's generator is trained once and serves in every ensemble.

    It serves with shuffled labels too, where only EEGNet learns them.
    """
    if isinstance(detector, NetworkTranslator):
        fit, kept = detector.fit_generator, {}

        def fit_once(material, contacts, examples, progress):
            recording = material.recordings[examples.subjects[0]]
            if recording not in kept:
                kept[recording] = fit(material, contacts, examples, progress)
            return kept[recording]

        detector.fit_generator = fit_once
    return detector


def measure(method, preset, seeds, within_only, scratch):
    path = scratch / f"{method}-{preset}-{seeds[0]}-{len(seeds)}{'-within' * within_only}.json"
    if path.exists():
        return json.loads(path.read_text())
    name, settings = METHODS[method]
    if rank := getattr(create_detector(name).parameters, "rank", None):
        # The paper preset would choose it by nested cross-validation, at 25 times the cost.
        settings = {"rank": rank} | settings
    detector = keeping_generators(create_detector(name, preset, settings))
    if method in CONTROLS:
        detector = CONTROLS[method](name, detector.parameters)
    rows, start = {"within": [], "between": [], "shuffled": []}, time.process_time()
    for seed in seeds:
        before = time.process_time()
        model = detector.train(split(seed).training)
        seconds = {"seconds": time.process_time() - before}
        test = (detector, model, split(seed).test)
        rows["within"].append(seconds | tested(*test) | scanned(*test))
    for seed in () if within_only else seeds:
        model = detector.train([split(other).training[0] for other in seeds if other != seed])
        rows["between"].append(tested(detector, model, subject(seed)))
        rng = np.random.default_rng(seed)
        model = detector.train([shuffled(split(seed).training[0], rng)[0]])
        test, times, labels = shuffled(split(seed).test, rng)
        rows["shuffled"].append(classified(detector, model, test.recording, times, labels))
    rows["seconds"] = time.process_time() - start
    path.write_text(json.dumps(rows))
    return rows


def print_table(title, results, columns):
    """Each column is a heading, a protocol, a figure, its scale and its decimals."""
    columns = [column for column in columns if all(rows[column[1]] for rows in results.values())]
    print(f"\n{title}\n\n| Method | {' | '.join(column[0] for column in columns)} |")
    print("|---" * (len(columns) + 1) + "|")
    for method, rows in results.items():
        if columns[0][2] in rows["within"][0]:
            cells = []
            for _, protocol, figure, scale, decimals in columns:
                values = scale * np.array([row[figure] for row in rows[protocol]])
                error = values.std(ddof=1) / len(values) ** 0.5
                cells.append(f"{values.mean():.{decimals}f} ± {error:.{decimals}f}")
            print(f"| {method} | {' | '.join(cells)} |")


def print_differences(results):
    print()
    for pair in (pair for pair in PAIRS if set(pair) <= set(results)):
        first, second = (np.array([row["found"] for row in results[m]["within"]]) for m in pair)
        means = 100 * draws(len(first)) @ (first - second) / len(first)
        print(f"{' less '.join(pair)}: {with_interval(means, 0)} points found, paired 95% interval")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", metavar="METHOD", help=", ".join(METHODS))
    parser.add_argument("--preset", choices=("default", "paper"), default="default")
    parser.add_argument("--subjects", type=int, default=8)
    parser.add_argument("--first-seed", type=int, default=500)
    parser.add_argument("--within-only", action="store_true")
    parser.add_argument("--jobs", type=int, default=1, help="methods at a time")
    parser.add_argument("--scratch", type=Path, help="keeps each method's results for a rerun")
    options = parser.parse_args()
    methods = options.methods or list(METHODS)
    if options.preset == "paper":
        # The controls are made of the descriptors, which that preset lacks.
        methods = [method for method in methods if method not in CONTROLS]
    if options.subjects < 2 or set(methods) - set(METHODS):
        parser.error(f"give at least 2 subjects, and methods from {', '.join(METHODS)}")
    seeds = list(range(options.first_seed, options.first_seed + options.subjects))
    with tempfile.TemporaryDirectory() as temporary, ProcessPoolExecutor(options.jobs) as pool:
        scratch = options.scratch or Path(temporary)
        scratch.mkdir(parents=True, exist_ok=True)
        work = partial(
            measure,
            preset=options.preset,
            seeds=seeds,
            within_only=options.within_only,
            scratch=scratch,
        )
        results = dict(zip(methods, pool.map(work, methods), strict=True))
    print(
        f"SIMULATED: {len(seeds)} subjects of {MINUTES} min and {MINUTES * PER_MINUTE} discharges, "
        f"preset {options.preset}. Mean ± standard error over subjects."
    )
    segments = [
        ("Within: accuracy %", "within", "accuracy", 100, 1),
        ("AUC", "within", "auc", 1, 3),
        ("Between: accuracy %", "between", "accuracy", 100, 1),
        ("AUC", "between", "auc", 1, 3),
        ("Shuffled: accuracy %", "shuffled", "accuracy", 100, 1),
        ("AUC", "shuffled", "auc", 1, 3),
    ]
    print_table("Discharges against as many other segments", results, segments)
    continuous = [
        (f"Found at {FALSE_PER_MINUTE} false a minute, %", "within", "found", 100, 0),
        (f"Found at confidence {DEFAULT_THRESHOLD}, %", "within", "found at threshold", 100, 0),
        ("False a minute there", "within", "false", 1, 1),
        ("CPU seconds to train", "within", "seconds", 1, 1),
    ]
    print_table("Scanning the unseen third, within subjects", results, continuous)
    print_differences(results)
    estimates = [
        ("Within: r on discharges", "within", "r", 1, 2),
        ("r elsewhere", "within", "r elsewhere", 1, 2),
        ("Their variance explained %", "within", "explained", 100, 0),
        ("Between: r on discharges", "between", "r", 1, 2),
        ("Their variance explained %", "between", "explained", 100, 0),
    ]
    print_table("Estimates against the intracranial channels, unseen segments", results, estimates)
    print(f"\n{sum(rows['seconds'] for rows in results.values()) / 60:.1f} CPU minutes")


if __name__ == "__main__":
    main()
