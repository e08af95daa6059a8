"""Generators of discharges: a simulated or recorded waveform, and a field on the scalp."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.training.chance import RATE, Rng, log_uniform, one_of
from ied_viewer.detectors.auto.training.scalp.disguise import draw_turn
from ied_viewer.detectors.auto.training.scalp.fields import focal_fields, generalised_fields
from ied_viewer.detectors.auto.training.scalp.periodic import TimedClip
from ied_viewer.detectors.auto.training.waveforms import (
    PEAK,
    TIMES,
    Recorded,
    Waveform,
    draw_complex,
    draw_spike_wave,
)
from ied_viewer.simulate.head import Head
from ied_viewer.simulate.shapes import Transient, bump

_RISES = (0.016, 0.07)
_WIDEST_LONE_SECONDS = 0.11


@dataclass(frozen=True)
class Generator:
    """`fields` belong to the waveform's three sources, and `lags` delay each electrode."""

    waveform: Waveform
    fields: Floats
    lags: Floats

    def fire(self, rng: Rng) -> Transient:
        """A discharge about 1 high."""
        data = self.fields.T @ self.waveform.fire(rng)
        data -= self.lags[:, None] * np.gradient(data, axis=1) * RATE
        return Transient(data, PEAK)


def draw_generator(rng: Rng, clips: Sequence[TimedClip], head: Head, pattern: str) -> Generator:
    generalised = rng.random() < {"periodic": 0.5, "burst": 0.7}.get(pattern, 0.12)
    fields = generalised_fields(rng, head) if generalised else focal_fields(rng, head)
    waveform: Waveform
    if clips and pattern != "burst" and rng.random() < 0.3:
        waveform, own = _recorded(rng, one_of(rng, clips), pattern == "periodic")
        if rng.random() < 0.4:
            fields = own @ draw_turn(rng, head, 0.6).T
        else:
            fields[1:] -= fields[0] * rng.uniform(0.5, 1, (2, 1))
    elif pattern == "periodic" and rng.random() < 0.45:
        waveform = draw_complex(rng)
    else:
        waveform = draw_spike_wave(rng, pattern, _RISES)
    lags = head.positions @ rng.normal(0, 0.035 * waveform.width, 3) * (rng.random() < 0.5)
    return Generator(waveform, fields, lags)


def _recorded(rng: Rng, clip: TimedClip, periodic: bool) -> tuple[Recorded, Floats]:
    """The clip's discharges as three sources, and their fields on the 10-20 electrodes."""
    around = clip.peaks[:, None] + np.arange(len(TIMES)) - PEAK
    segments = clip.data.take(around, axis=1, mode="clip").swapaxes(0, 1)
    axes = np.linalg.svd(np.hstack(list(clip.sharp.T[clip.peaks, :, None])))[0].T[:3]
    scale = np.abs(axes).max(axis=1, keepdims=True)
    sources = axes * scale @ segments
    # Faded out before the discharge on either side.
    period = float(np.median(np.diff(clip.peaks))) / RATE
    window = bump(TIMES, min(0.4 * period, 0.3), min(0.7 * period, 0.6), 4)
    sources = (sources - np.average(sources, 2, window)[..., None]) * window
    sources *= -np.sign(axes[0] @ clip.sharp[:, clip.peaks])[:, None, None]
    sources /= np.abs(sources[:, 0, PEAK]).mean()
    main = sources[:, 0].mean(axis=0)
    width = 2 * np.sum(main[PEAK - 20 : PEAK + 20] < main[PEAK] / 2) / RATE
    speed = log_uniform(rng, 0.85, 1.3)
    if not periodic:  # alone, only a sharp one would be called a discharge
        speed = max(speed, width / _WIDEST_LONE_SECONDS) * log_uniform(rng, 1, 1.4)
    return Recorded(sources, speed, width / speed, min(0.5 * period, 0.3) / speed), axes / scale
