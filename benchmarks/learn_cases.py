"""Semi-synthetic recordings for learn.py, most of them made so that a detector errs."""

import csv
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording import Recording
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate import simulate
from ied_viewer.simulate.head import Head, near
from ied_viewer.simulate.scalp import RATE, ScalpFocus
from ied_viewer.simulate.shapes import DISCHARGE_FORMS, bump, draw_morphology, time_axis

HEAD = Head(TEN_TWENTY)


@dataclass
class Patient:
    """`foci` labels each of the true `onsets`. Marks are reviewed from `slider` up."""

    name: str
    recording: Recording
    onsets: np.ndarray
    foci: np.ndarray
    detector: str = "auto"
    slider: float = 0.5


def signal(path):
    recording = open_recording(path)
    data = Reader(recording, TEN_TWENTY, Band(0.5), RATE).read(0, recording.duration).data
    return data - data.mean(axis=0)


def truth(path):
    with path.with_suffix(".csv").open() as file:
        rows = list(csv.DictReader(file))
    return np.array([float(r["onset"]) for r in rows]), np.array([r["channel"] for r in rows])


def background(data):
    return 1.48 * np.median(np.abs(data))


def free_times(rng, data, count, taken=()):
    times = list(taken)
    for time in rng.uniform(2, data.shape[1] / RATE - 2, 20 * count):
        if len(times) < len(taken) + count and all(abs(time - other) > 1 for other in times):
            times.append(time)
    return np.array(times[len(taken) :])


def add(data, time, transient, peak):
    first = round(time * RATE) - peak
    data[:, first : first + transient.shape[1]] += transient


def add_focus(rng, data, site, times, size):
    place, shape = near(rng, site, 0.07), draw_morphology(rng, rng.choice(DISCHARGE_FORMS))
    focus = ScalpFocus(HEAD, place, near(rng, place, 0.3), rng.uniform(0.36, 0.5), shape, size)
    for time in times:
        add(data, time, *focus.fire(rng).transient)


def as_recorded(folder, pattern, **options):
    for path in sorted(folder.glob(pattern)):
        onsets, foci = truth(path)
        if len(onsets) >= 10:
            yield Patient(path.stem, open_recording(path), onsets, foci, **options)


def hybrid(data, _, **options):
    return as_recorded(data / "hybrid", "*.edf", **options)


def depth(data, _):
    return as_recorded(data / "depth" / "hybrid", "*.edf", slider=0.1)


def weak(data, rng):
    """Two foci at 2.5 to 4 times the background of healthy people."""
    for path in sorted((data / "normal").glob("*.edf"))[rng.integers(4) :: 4]:
        eeg = signal(path)
        onsets = free_times(rng, eeg, round(eeg.shape[1] / RATE / 4))
        foci, size = rng.integers(2, size=len(onsets)), background(eeg)
        for focus, site in enumerate(rng.choice(TEN_TWENTY, 2, replace=False)):
            add_focus(rng, eeg, site, onsets[foci == focus], size * rng.uniform(2.5, 4))
        yield Patient(path.stem, from_array(eeg, RATE, TEN_TWENTY), onsets, foci, slider=0.2)


def altered_hybrid(alter, data, rng):
    for path in sorted((data / "hybrid").glob("*.edf")):
        onsets, foci = truth(path)
        eeg, onsets = alter(data, rng, signal(path), onsets, foci)
        yield Patient(path.stem, from_array(eeg, RATE, TEN_TWENTY), onsets, foci)


def with_mimic(_, rng, eeg, onsets, foci):
    """A spike-shaped transient away from the foci, which this reviewer holds to be benign."""
    recording = from_array(eeg, RATE, TEN_TWENTY)
    rows = [TEN_TWENTY.index(channel.name) for channel in recording.require_channels(set(foci))]
    distance = np.linalg.norm(HEAD.positions[:, None] - HEAD.positions[rows], axis=2).min(axis=1)
    site = rng.choice(np.array(TEN_TWENTY)[distance > 0.9])
    add_focus(rng, eeg, site, free_times(rng, eeg, 30, onsets), 7 * background(eeg))
    return eeg, onsets


def with_artefact(_, rng, eeg, onsets, foci):
    """A sharp, biphasic artefact that recurs on the very electrode of a focus."""
    name = from_array(eeg, RATE, TEN_TWENTY).find_channel(foci[0]).name
    field = HEAD.patch(near(rng, name, 0.05), 0.35) * 8 * background(eeg)
    times, peak = time_axis(0.3, 0.5, RATE)
    wave = 0.9 * bump(times + 0.035, 0.025, 0.025) - bump(times, 0.02, 0.02)
    for time in free_times(rng, eeg, 30, onsets):
        add(eeg, time, np.outer(field, wave) * rng.uniform(0.7, 1.3), peak)
    return eeg, onsets


def with_delta(data, rng, eeg, onsets, _):
    """Four clips of real rhythmic delta, cut into the recording between discharges."""
    fade = np.linspace(0, 1, round(RATE / 2))
    cuts = np.sort(free_times(rng, eeg, 4, onsets))[::-1]
    for cut, (path, start, stop) in zip(cuts, rng.permutation(delta_clips(data)), strict=False):
        clip = signal(path)[:, round(float(start) * RATE) : round(float(stop) * RATE)]
        at = round(cut * RATE)
        joined = np.hstack([eeg[:, :at], clip, eeg[:, at:]])
        for edge in (at, at + clip.shape[1]):
            joined[:, edge - len(fade) : edge + len(fade)] *= np.r_[fade[::-1], fade]
        eeg, onsets = joined, onsets + (onsets > cut) * clip.shape[1] / RATE
    return eeg, onsets


def delta_clips(data):
    with (data / "clinical" / "labels.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["class"] == "none"]
    clinical = [
        (data / "clinical" / r["file"], r["start"], r["stop"])
        for r in rows
        if "rda" in r["label"].lower()
    ]
    return clinical + [(path, 0, 10) for path in sorted((data / "icu" / "delta").glob("*.edf"))]


def simulated_depth(_, rng):
    for seed in rng.integers(1000, size=4).tolist():
        made = simulate("intracranial", 4, seed, foci=3, per_minute=15, contacts=48)
        onsets, foci = np.array([(d.onset, d.focus) for d in made.discharges]).T
        recording = from_array(made.data(), made.rate, made.labels)
        yield Patient(f"seed {seed}", recording, onsets, foci, slider=0.1)


SETS = {
    "hybrid": hybrid,
    "low-slider": partial(hybrid, slider=0.05),
    "weak": weak,
    "mimic": partial(altered_hybrid, with_mimic),
    "artefact": partial(altered_hybrid, with_artefact),
    "delta": partial(altered_hybrid, with_delta),
    "nnmf": partial(hybrid, detector="nnmf", slider=0.2),
    "depth": depth,
    "simulated-depth": simulated_depth,
}
