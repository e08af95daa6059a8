"""The conditions of fair_test.py. They were fixed before any detector was run on them."""

import csv
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from learn_cases import HEAD, add, background, signal, truth

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import Band
from ied_viewer.analysis.splits import splits_for
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.recording import Span
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark, Status
from ied_viewer.simulate.head import near
from ied_viewer.simulate.scalp import RATE, ScalpFocus
from ied_viewer.simulate.shapes import DISCHARGE_FORMS, draw_morphology

FOLDS = 3
FEW_MARKS = 5


@dataclass
class Trial:
    """One model is trained, and tested on each patient of `tests`."""

    training: list[MarkedRecording]
    tests: list[MarkedRecording]


def accepted(onset):
    return Mark(float(onset), status=Status.ACCEPTED)


def read_marked(folder):
    return [
        MarkedRecording(open_recording(path), [accepted(onset) for onset in truth(path)[0]])
        for path in sorted(folder.glob("*.edf"))
    ]


def halves(patients):
    return [Trial(split.training, [split.test]) for (split,) in splits_for("halves", patients)]


def with_two_foci(clips, rng, sizes, varying=False):
    """A patient whose clips' first halves train and whose second halves test.

    A discharge comes every 3.5 s or so. `sizes` bound a focus's peak, in multiples of the clip's
    background above 4 Hz. If `varying`, each discharge draws its own size, width and place.
    """
    foci = []
    for site in rng.choice(TEN_TWENTY, 2, replace=False):
        place, shape = near(rng, site, 0.07), draw_morphology(rng, rng.choice(DISCHARGE_FORMS))
        moment, depth = near(rng, place, 0.3), rng.uniform(0.36, 0.5)
        foci.append(ScalpFocus(HEAD, place, moment, depth, shape, rng.uniform(*sizes)))

    def joined(pieces):
        spans, marks, stored = [], [], 0.0
        for eeg in pieces:
            seconds, start = eeg.shape[1] / RATE, stored + len(spans)
            fast = Reader(from_array(eeg, RATE, TEN_TWENTY), TEN_TWENTY, Band(4, 40))
            level = background(fast.read(0, seconds).data)
            for slot in np.arange(0.5, seconds - 2.8, 3.5):
                focus, time = foci[rng.integers(2)], slot + rng.uniform(0, 1.5)
                if varying:
                    place, shape = near(rng, focus.place, 0.2), focus.morphology.varied(rng, 0.3)
                    size = rng.uniform(*sizes)
                    focus = replace(focus, place=place, morphology=shape, microvolts=size)
                transient, peak = focus.fire(rng).transient
                add(eeg, time, level * transient, peak)
                marks.append(accepted(start + time))
            spans.append(Span(start, start + seconds, stored))
            stored += seconds
        recording = from_array(np.hstack(pieces), RATE, TEN_TWENTY)
        return MarkedRecording(replace(recording, spans=tuple(spans)), marks)

    training, test = map(joined, zip(*(np.array_split(c, 2, axis=1) for c in clips), strict=True))
    return Trial([training], [test])


def healthy(data, first):
    """Every third person. child00 seems to have spike-waves of its own."""
    paths = [path for path in sorted((data / "normal").glob("*.edf")) if path.stem != "child00"]
    return map(signal, paths[first::3])


def hybrid(data, _):
    return halves(read_marked(data / "hybrid"))


def weak(data, rng):
    return [with_two_foci([eeg], rng, (3, 5)) for eeg in healthy(data, 0)]


def varying(data, rng):
    return [with_two_foci([eeg], rng, (4, 10), varying=True) for eeg in healthy(data, 1)]


def abnormal(data, rng):
    """Hospital clips of slowing, rhythmic delta and attenuation, dealt out to 8 patients."""
    with (data / "clinical" / "labels.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["class"] == "none" and r["label"] != "Normal"]
    paths = [data / "clinical" / row["file"] for row in rows]
    clips = [signal(path) for path in paths + sorted((data / "icu" / "delta").glob("*.edf"))]
    return [with_two_foci(clips[first::8], rng, (4, 7)) for first in range(8)]


def sleep(data, rng):
    """Six stretches of one person, clear of that person's own discharges."""
    eeg, edges = signal(data / "patients" / "sleep.edf"), np.arange(10, 491, 80) * round(RATE)
    return [with_two_foci([eeg[:, a:b]], rng, (4, 7)) for a, b in pairwise(edges)]


def few_marks(data, rng):
    """The other discharges of the first half stay there, unmarked."""
    trials = hybrid(data, rng)
    for trial in trials:
        (first,) = trial.training
        kept = rng.permutation(len(first.marks))[:FEW_MARKS]
        trial.training = [replace(first, marks=[first.marks[index] for index in kept])]
    return trials


def unseen(data, rng):
    """The second halves of hybrid again, after the first halves of other people."""
    trials = hybrid(data, rng)
    return in_folds([t.training[0] for t in trials], [t.tests[0] for t in trials])


def real(data, _):
    """Real discharges of unseen patients. Rhythmic delta trains and tests as EEG without any."""
    delta = [MarkedRecording(open_recording(p), []) for p in sorted(data.glob("icu/delta/*.edf"))]
    clips = read_marked(data / "periodic") + delta
    # Their references cover only their last 5 s, so these never train.
    return in_folds(clips, clips + read_marked(data / "icu" / "discharges"))


def in_folds(training, tests):
    """`tests` begins with the patients of `training`, in the same order."""
    return [
        Trial([t for n, t in enumerate(training) if n % FOLDS != fold], tests[fold::FOLDS])
        for fold in range(FOLDS)
    ]


CONDITIONS = {
    make.__name__.replace("_", "-"): make
    for make in (real, hybrid, weak, varying, abnormal, sleep, few_marks, unseen)
}
