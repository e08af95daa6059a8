"""Whether Learn ranks the undecided marks better than the detector alone.

docs/accuracy.md has the results. Every set is semi-synthetic or simulated.
"""

import argparse
import tempfile
import time
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from learn_cases import SETS

from ied_viewer.analysis.learn import apply_lesson, basis_of, study
from ied_viewer.detectors.run import run_detector
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.review import Review

DECISIONS = (5, 10, 20)
ORDERS = ("in time order", "most confident first", "one focus only", "false marks only")
TOLERANCE = 0.15
MANY = 50_000
NOTICEABLE = 0.005


class Score(NamedTuple):
    precision: float
    true_in_view: set[int]
    false_in_view: int


class Trial(NamedTuple):
    name: str
    order: str
    decisions: int
    before: Score
    after: Score

    @property
    def gain(self):
        return self.after.precision - self.before.precision


def discharge_of(patient, marks):
    """From keys to the true discharges. Each goes to its most confident mark."""
    result = {}
    for key in sorted(marks, key=lambda key: -marks[key].confidence):
        apart = np.abs(patient.onsets - marks[key].onset)
        if apart.min() <= TOLERANCE and int(apart.argmin()) not in result.values():
            result[key] = int(apart.argmin())
    return result


def score(patient, review):
    """The average precision of the undecided marks. A discharge without a mark counts as 0."""
    true = discharge_of(patient, review.marks)
    waiting = [key for key, mark in review.marks.items() if mark.status is Status.CANDIDATE]
    sought = len(patient.onsets) - len(true.keys() - waiting)
    waiting.sort(key=lambda key: (-review.marks[key].confidence, key in true))
    hits = np.array([key in true for key in waiting], bool)
    precisions = np.cumsum(hits) / np.arange(1, len(hits) + 1)
    shown = [key for key in waiting if review.rank_of(key) >= patient.slider]
    return Score(
        precisions[hits].sum() / sought if sought else np.nan,
        {true[key] for key in shown if key in true},
        sum(key not in true for key in shown),
    )


def queue(patient, review, order, true):
    """The marks in view, as this reviewer meets them."""
    marks = review.marks
    shown = [key for key in marks if review.rank_of(key) >= patient.slider]
    if order == "most confident first":
        return sorted(shown, key=lambda key: -marks[key].confidence)
    shown.sort(key=lambda key: marks[key].onset)
    if order == "one focus only":  # every mark, true or false, on the channels of the first focus
        hits = [key for key in shown if key in true]
        own = [key for key in hits if patient.foci[true[key]] == patient.foci[true[hits[0]]]]
        channels = {marks[key].channel for key in own}
        return [k for k in shown if k in own or (k not in true and marks[k].channel in channels)]
    return [key for key in shown if order == "in time order" or key not in true]


@contextmanager
def new_review():
    with (
        tempfile.TemporaryDirectory() as folder,
        Review(Path(folder) / "trial.iedreview", "", "reviewer") as review,
    ):
        yield review


def trial(patient, marks, decide):
    with new_review() as review:
        review.add_detection(marks, {})
        if not (verdicts := decide(review, discharge_of(patient, review.marks))):
            return None
        for status in set(verdicts.values()):
            review.decide([key for key in verdicts if verdicts[key] is status], status)
        before = score(patient, review)
        apply_lesson(review, study(patient.recording, basis_of(review), patient.slider))
        return None if np.isnan(before.precision) else (before, score(patient, review))


def careful(patient, order, count):
    def decide(review, true):
        keys = queue(patient, review, order, true)[:count]
        verdicts = {key: Status.ACCEPTED if key in true else Status.REJECTED for key in keys}
        return verdicts if len(keys) == count else None

    return decide


def mistaken(patient, count, place):
    """Rejects true discharges, from the most confident or from the least, and accepts none."""

    def decide(review, true):
        keys = [key for key in queue(patient, review, ORDERS[1], true) if key in true]
        return dict.fromkeys(keys[::place][:count], Status.REJECTED)

    return decide


def mean(trials, side):
    return np.mean([getattr(trial, side).precision for trial in trials])


def summary(trials):
    cells = []
    for count in DECISIONS:
        chosen = [trial for trial in trials if trial.decisions == count]
        cells.append(
            f"{mean(chosen, 'before'):.3f} → {mean(chosen, 'after'):.3f}" if chosen else ""
        )
    worse = sum(trial.gain < -NOTICEABLE for trial in trials)
    hidden = sum(len(t.before.true_in_view - t.after.true_in_view) for t in trials)
    shown = sum(len(t.after.true_in_view - t.before.true_in_view) for t in trials)
    false = [sum(getattr(t, side).false_in_view for t in trials) for side in ("before", "after")]
    return [
        *cells,
        f"{worse} of {len(trials)}, {min((t.gain for t in trials), default=0):+.3f}",
        f"+{shown} −{hidden}",
        f"{false[0]} → {false[1]}",
    ]


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def speed(recording):
    """Marks at random times, a tenth of them decided: every template and example is in use."""
    import resource

    rng = np.random.default_rng(0)
    onsets = np.sort(rng.uniform(0, recording.duration, MANY)).tolist()
    with new_review() as review:
        review.add_detection([Mark(onset, confidence=rng.random()) for onset in onsets], {})
        keys = list(review.marks)
        review.decide(keys[::20], Status.ACCEPTED)
        review.decide(keys[1::20], Status.REJECTED)
        began = time.process_time()
        lesson = study(recording, basis_of(review), 0.5)
        studied = time.process_time()
        print(apply_lesson(review, lesson).summary)
        print(f"{studied - began:.0f} CPU s to study, {time.process_time() - studied:.1f} to store")
    print(f"Peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the evaluation data")
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--speed", type=Path, metavar="FILE", help="time Learn instead; Linux only")
    parser.add_argument("--verbose", action="store_true", help="each order, and each worse trial")
    arguments = parser.parse_args()
    if arguments.speed:
        speed(open_recording(arguments.speed))
        return
    if not arguments.data:
        parser.error("name the folder of the evaluation data")
    titles = [f"{count} decisions" for count in DECISIONS]
    row("Set", *titles, "Worse trials, and the worst", "True in view", "False in view")
    mistakes = {(1, 1): [], (2, 1): [], (1, -1): [], (3, -1): []}
    cells_worse = 0
    for name in arguments.sets:
        trials = []
        for patient in SETS[name](arguments.data, np.random.default_rng(arguments.seed)):
            marks = run_detector(patient.detector, patient.recording).marks
            for order, count in product(ORDERS, DECISIONS):
                if scores := trial(patient, marks, careful(patient, order, count)):
                    trials.append(Trial(patient.name, order, count, *scores))
            for (count, place), outcomes in mistakes.items():
                if scores := trial(patient, marks, mistaken(patient, count, place)):
                    outcomes.append([len(score.true_in_view) for score in scores])
        row(name, *summary(trials))
        for order, count in product(ORDERS, DECISIONS):
            gains = [t.gain for t in trials if (t.order, t.decisions) == (order, count)]
            cells_worse += sum(gains) < -1e-9
        if arguments.verbose:
            for order in ORDERS:
                row(f"… {order}", *summary([t for t in trials if t.order == order]))
            for t in trials:
                if t.gain < -NOTICEABLE or t.before.true_in_view - t.after.true_in_view:
                    print(f"    {t.name}, {t.decisions} {t.order}: {t.gain:+.3f}")
    print(f"\nSet, order and number of decisions with a lower mean than before: {cells_worse}")
    for (count, place), outcomes in mistakes.items():
        before, after = np.sum(outcomes, axis=0)
        which = "most" if place > 0 else "least"
        print(
            f"Rejecting the {count} {which} confident true marks: {before} → {after} true in view"
        )


if __name__ == "__main__":
    main()
