"""A small concurrent patient that owes nothing to the simulator, and is quick to learn."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ied_viewer.analysis.protocols import segment_figures
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status

SCALP = ["Fp1", "F7", "T7", "P7", "F3", "F4", "F8", "T8"]
DEPTH = ["LFO1", "LFO2", "LFO3", "LFO4"]
FIELD = np.array([0.3, 0.8, 1, 0.5, 0.2, 0, -0.2, -0.3])
ONSETS = 1.5 * np.arange(1, 40)
TINY = {"steps": 50, "width": 4, "classifier_steps": 60, "filters": 2}
SMALL = {"unet-cgan": TINY | {"steps": 200}} | dict.fromkeys(("vae-cgan", "aae", "asae"), TINY)


@cache
def signal(seed):
    rng = np.random.default_rng(seed)
    data = gaussian_filter1d(rng.normal(0, 14, (len(SCALP + DEPTH), 12_000)), 1.5)
    since = np.arange(-30, 50)
    wave = 0.35 * np.exp(-(((since - 14) / 9) ** 2)) - np.exp(-((since / 4) ** 2))
    for onset in ONSETS:
        field = np.append(60 * FIELD, [400, 250, 40, 0]) * rng.uniform(0.8, 1.2)
        data[:, round(onset * 200) + since] += np.outer(field, wave)
    return data


def patient(seed=0, scores=(5, 6, 7, 8, 9)):
    marks = [
        Mark(float(onset), status=Status.ACCEPTED, score=scores[index % len(scores)])
        for index, onset in enumerate(ONSETS)
    ]
    return MarkedRecording(from_array(signal(seed), 200, SCALP + DEPTH), marks)


def with_channels(marked, names):
    return replace(marked, recording=marked.recording.select(names))


def small(name, preset="default", **settings):
    return create_detector(name, preset, SMALL.get(name, {}) | settings)


@cache
def trained(name):
    detector = small(name)
    return detector, detector.train([patient()])


def unseen_auc(detector, model):
    """On other background, and without the intracranial channels."""
    times = np.concatenate([ONSETS, ONSETS + 0.75])
    scores = detector.score_times(patient(9).recording.select(SCALP), model, times)
    return segment_figures(np.arange(len(times)) < len(ONSETS), scores, 0.5).auc
