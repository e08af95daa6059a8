"""EEG without discharges: real people, altered in many ways, and synthetic ones."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import fft

from auto_training.chance import RATE, Rng, anywhere, brain_field, log_uniform
from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate.head import Head, near
from ied_viewer.simulate.layers import one_over_f, resonance

_CAP = positions_of(TEN_TWENTY)
# This child has bursts of 3 Hz generalised spike-wave (at 2 s and 99 s), which are no background.
_WITH_DISCHARGES = ("child00",)
_MIRRORED = np.argmax((_CAP * (-1, 1, 1)) @ _CAP.T, axis=1)


def split_people(folder: Path) -> tuple[list[Path], list[Path]]:
    """Those to train on, and every fifth person, who is left out."""
    people = sorted(folder.glob("*.edf"))
    left_out = people[4::5]
    return [p for p in people if p not in left_out and p.stem not in _WITH_DISCHARGES], left_out


def load_person(path: Path) -> Floats:
    """The 10-20 electrodes × samples at `RATE`."""
    recording = open_recording(path)
    data = Reader(recording, TEN_TWENTY, Band(0.4), RATE).read(0, recording.duration).data
    return data - data.mean(axis=0)


def real_background(
    rng: Rng, people: Sequence[Floats], head: Head, samples: int, asleep: bool
) -> Floats:
    """Someone's EEG, made faster or slower, mirrored, reversed, and tilted in spectrum."""
    weights = np.sqrt([person.shape[1] for person in people])
    person = people[rng.choice(len(people), p=weights / weights.sum())]
    length = int(fft.next_fast_len(int(samples * log_uniform(rng, 0.75, 1.25)), real=True))
    start = rng.integers(person.shape[1])
    folded = (start + np.arange(length)) % (2 * person.shape[1])
    data = person.take(np.minimum(folded, 2 * person.shape[1] - 1 - folded), axis=1)
    if rng.random() < 0.5:
        data = data[_MIRRORED]
    if rng.random() < 0.2:
        data = data[:, ::-1]
    spectrum = fft.rfft(data)
    frequency = np.arange(spectrum.shape[1]) * RATE / samples
    gain = ((frequency + 2) / 10) ** rng.normal(0, 0.2)
    if asleep or rng.random() < 0.2:
        gain /= np.sqrt(1 + (frequency / log_uniform(rng, 3, 20)) ** rng.uniform(1.5, 3))
    data = fft.irfft(spectrum * gain.astype(np.float32), samples)
    return _extend(rng, data, head)


def _extend(rng: Rng, data: Floats, head: Head) -> Floats:
    """Electrodes beyond the 10-20 ones get their neighbours' signal and some of their own."""
    extra = head.positions[len(_CAP) :]
    if not len(extra):
        return data
    weights = np.exp(8 * extra @ _CAP.T)
    shared = weights / weights.sum(axis=1, keepdims=True) @ data
    own = np.roll(data[rng.integers(len(data), size=len(extra))], data.shape[1] // 2, axis=1)
    return np.vstack([data, shared + rng.uniform(0.2, 0.6) * own]).astype(np.float32)


def coloured_noise(rng: Rng, rows: int, samples: int, amplitudes: Floats) -> Floats:
    """Rows of unit variance with this amplitude spectrum."""
    white = rng.random((rows, 2 * len(amplitudes)), np.float32) - 0.5
    noise = fft.irfft(white.view(np.complex64) * amplitudes.astype(np.float32), samples)
    return noise / noise.std()


def waxing(rng: Rng, rows: int, samples: int, depth: float, pace: float = 1.0) -> Floats:
    """Envelopes about 1 that turn `pace` times a second or so, as real EEG is never steady."""
    knots = rng.standard_normal((rows, int(samples / RATE * pace * rng.uniform(0.7, 2)) + 2))
    smooth = fft.irfft(fft.rfft(knots.astype(np.float32)), samples) * samples / knots.shape[1]
    return np.exp(depth * smooth)


def _cortex(rng: Rng, head: Head) -> Floats:
    """Electrodes × sources, with a source under each electrode."""
    squared = np.sum((head.positions - head.positions[:, None]) ** 2, axis=2)
    mixing = np.exp(-np.sqrt(squared + 0.01) / rng.uniform(0.3, 0.9))
    return (mixing / np.linalg.norm(mixing - mixing.mean(axis=0), axis=1).mean()).astype(np.float32)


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
    return (_cortex(rng, head) * top.astype(np.float32)) @ sources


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
    data = 10 * _cortex(rng, head) @ sources * waxing(rng, 1, samples, rng.uniform(0, 0.3))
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
    return (fields * (0.8, 0.5, 0.3)).astype(np.float32) @ sources * (envelope / envelope.mean())


def draw_background(
    rng: Rng, people: Sequence[Floats], head: Head, samples: int, asleep: bool
) -> Floats:
    """Scaled so that the median electrode has about 10 µV rms before any rhythm is added."""
    if rng.random() < (0.45 if asleep else 0.8):
        data = real_background(rng, people, head, samples, asleep)
    else:
        data = synthetic_background(rng, head, samples)
    data *= 8 / np.median(np.abs(data - data.mean(axis=0)).mean(axis=1))
    if asleep:
        data += sleep_activity(rng, head, samples)
    if rng.random() < 0.2:
        for _ in range(rng.integers(1, 4)):
            slowing = rhythm(rng, head, samples, anywhere(rng), log_uniform(rng, 1, 6))
            data += slowing * log_uniform(rng, 6, 30)
    if not asleep and rng.random() < 0.2:
        place = near(rng, rng.choice(["Oz", "Oz", "O1", "O2", "C3", "C4", "T7", "T8"]), 0.15)
        data += rhythm(rng, head, samples, place, rng.uniform(7, 12.5)) * log_uniform(rng, 5, 25)
    if rng.random() < 0.12:
        beta = rhythm(rng, head, samples, anywhere(rng), rng.uniform(13, 28))
        data += beta * log_uniform(rng, 2, 10)
    return data
