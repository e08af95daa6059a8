"""EEG without discharges: real people, altered in many ways, and synthetic ones."""

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import (
    RATE,
    Rng,
    anywhere,
    brain_field,
    coloured_noise,
    log_uniform,
    waxing,
)
from ied_viewer.detectors.auto.training.scalp.corpus import Corpus
from ied_viewer.detectors.auto.training.scalp.cortex import projected_cortex
from ied_viewer.detectors.auto.training.scalp.delta import rhythmic_delta
from ied_viewer.detectors.auto.training.scalp.disguise import disguised, long_enough
from ied_viewer.simulate.head import Head, near
from ied_viewer.simulate.layers import one_over_f, resonance

# How often the background is a healthy person, a patient, projected cortex, or synthetic.
_SOURCES = {
    "awake": (0.8, 0.03, 0.05, 0.12),
    "asleep": (0.25, 0.05, 0.5, 0.2),
    "ill": (0.15, 0.6, 0.07, 0.18),
}


def _mixing(rng: Rng, head: Head) -> Floats:
    """Electrodes × sources, with a source under each electrode."""
    squared = np.sum((head.positions - head.positions[:, None]) ** 2, axis=2)
    mixing = np.exp(-np.sqrt(squared + 0.01) / rng.uniform(0.3, 0.9))
    scaled: Floats = mixing / np.linalg.norm(mixing - mixing.mean(axis=0), axis=1).mean()
    return scaled.astype(np.float32)


def sleep_activity(rng: Rng, head: Head, samples: int) -> Floats:
    """Fitful theta, alpha and sigma over the top of the head, in packets of a few cycles."""
    frequency = fft.rfftfreq(samples, 1 / RATE)
    count = len(head.electrodes)
    top = head.patch(near(rng, "FCz", 0.2), rng.uniform(0.7, 1.3))
    sources = np.zeros((count, samples), np.float32)
    for hertz, width in ((rng.uniform(4, 9), 3.0), (rng.uniform(10.5, 14), rng.uniform(1, 3))):
        spectrum = resonance(hertz, width)(frequency) / (1 + (frequency / rng.uniform(18, 35)) ** 6)
        envelope = waxing(rng, count, samples, rng.uniform(0.2, 0.45), 3)
        envelope *= waxing(rng, 1, samples, rng.uniform(0.2, 0.6))
        sources += coloured_noise(rng, count, samples, spectrum) * envelope * log_uniform(rng, 3, 9)
    return (_mixing(rng, head) * top.astype(np.float32)) @ sources


def synthetic_background(rng: Rng, head: Head, samples: int) -> Floats:
    """From low-voltage fast to slow and smooth, about 10 µV rms."""
    frequency = fft.rfftfreq(samples, 1 / RATE)
    count = len(head.electrodes)
    spectrum = one_over_f(rng.uniform(1.6, 4.2), log_uniform(rng, 1, 6))(frequency)
    if rng.random() < 0.6:
        peak = resonance(log_uniform(rng, 3, 20), rng.uniform(1, 4))(frequency)
        spectrum = spectrum + peak * log_uniform(rng, 0.05, 0.5)
    sources = coloured_noise(rng, count, samples, spectrum)
    sources *= waxing(rng, count, samples, rng.uniform(0, 0.4), log_uniform(rng, 1, 4))
    data = 10 * _mixing(rng, head) @ sources * waxing(rng, 1, samples, rng.uniform(0, 0.3))
    return data + coloured_noise(rng, count, samples, frequency**0) * log_uniform(rng, 0.1, 1.5)


def rhythm(rng: Rng, head: Head, samples: int, place: Floats, hertz: float) -> Floats:
    """A waxing rhythm or a slowing around one place, of 1 µV rms there. It may be arched."""
    frequency = fft.rfftfreq(samples, 1 / RATE)
    width = max(hertz * log_uniform(rng, 0.04, 0.3), 0.4)
    spectrum = resonance(hertz, width)(frequency) / (1 + (frequency / (1.8 * hertz)) ** 6)
    sources = coloured_noise(rng, 3, samples, spectrum)
    if 5 < hertz < 13 and rng.random() < 0.5:
        white = fft.rfft(sources)
        analytic = fft.ifft(2 * white, samples)
        sources = sources + rng.uniform(0.1, 0.35) * (analytic**2 / np.abs(analytic)).real
    fields = np.array([brain_field(rng, head, near(rng, place, 0.25)) for _ in sources]).T
    envelope = waxing(rng, 1, samples, rng.uniform(0.1, 0.6))
    mixing = (fields * (0.8, 0.5, 0.3)).astype(np.float32)
    data: Floats = mixing @ sources * (envelope / envelope.mean())
    return data


def draw_background(rng: Rng, corpus: Corpus, head: Head, samples: int, state: str) -> Floats:
    """For someone awake, asleep or ill. The median electrode has about 10 µV rms before any
    rhythm is added.
    """
    data = _one_source(rng, corpus, head, samples, state)
    if rng.random() < 0.15:
        data += _one_source(rng, corpus, head, samples, state) * rng.uniform(0.3, 1)
        data *= 0.8
    if state == "asleep" and rng.random() < 0.6:
        data += sleep_activity(rng, head, samples)
    if rng.random() < (0.4 if state == "ill" else 0.06):
        data += rhythmic_delta(rng, head, samples) * log_uniform(rng, 12, 120)
    if rng.random() < 0.15:
        for _ in range(rng.integers(1, 4)):
            slowing = rhythm(rng, head, samples, anywhere(rng), log_uniform(rng, 1, 6))
            data += slowing * log_uniform(rng, 6, 30)
    if state == "awake" and rng.random() < 0.2:
        place = near(rng, rng.choice(["Oz", "Oz", "O1", "O2", "C3", "C4", "T7", "T8"]), 0.15)
        data += rhythm(rng, head, samples, place, rng.uniform(7, 12.5)) * log_uniform(rng, 5, 25)
    if rng.random() < 0.1:
        beta = rhythm(rng, head, samples, anywhere(rng), rng.uniform(13, 28))
        data += beta * log_uniform(rng, 2, 10)
    return data


def _one_source(rng: Rng, corpus: Corpus, head: Head, samples: int, state: str) -> Floats:
    real = [
        [clip for clip in clips if long_enough(clip, samples)]
        for clips in (corpus.healthy, corpus.abnormal)
    ]
    chances = np.multiply(_SOURCES[state], [*map(bool, (*real, corpus.cortex)), True])
    source = rng.choice(len(chances), p=chances / chances.sum())
    if source < 2:
        clips = real[source]
        weights = np.sqrt([clip.shape[1] for clip in clips])
        clip = clips[rng.choice(len(clips), p=weights / weights.sum())]
        slowed = source == 0 and (state != "awake" or rng.random() < 0.15)
        data, _ = disguised(rng, clip, head, samples, slowed=slowed, backwards=rng.random() < 0.2)
    elif source == 2:
        data = projected_cortex(rng, corpus.cortex, head, samples, asleep=state != "awake")
    else:
        data = synthetic_background(rng, head, samples)
    data *= 8 / np.median(np.abs(data - data.mean(axis=0)).mean(axis=1))
    return data
