"""Intracranial training clips: a few neighbouring sites of a real patient, with spikes added."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import fft

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.filters import Band, filter_and_resample
from ied_viewer.detectors.auto.depth.chains import chain_channels, neighbour_matrix
from ied_viewer.detectors.auto.depth.inputs import BAND, network_inputs
from ied_viewer.detectors.auto.inputs import FRAME
from ied_viewer.detectors.auto.training.batches import Answer, Clip, Peak, near_any
from ied_viewer.detectors.auto.training.chance import (
    RATE,
    Rng,
    add,
    coloured_noise,
    folded_run,
    log_uniform,
)
from ied_viewer.detectors.auto.training.depth.mimics import add_mimics, draw_field
from ied_viewer.detectors.auto.training.depth.phases import draw_phases
from ied_viewer.detectors.auto.training.waveforms import (
    PEAK,
    TIMES,
    Waveform,
    draw_complex,
    draw_spike_wave,
    draw_times,
)
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate.layers import one_over_f
from ied_viewer.simulate.shapes import Transient, bump

SITES = 6
CLIP_SECONDS = 9.6
_MARGIN = round(1.2 * RATE)
_SAMPLES = round(CLIP_SECONDS * RATE) + 2 * _MARGIN
# Normal cortex makes runs of blunt waves, so only a lone discharge may be blunt.
_RISES = {True: (0.01, 0.05), False: (0.008, 0.032)}
_PATTERNS = {"sporadic": 0.78, "periodic": 0.1, "burst": 0.04, "run": 0.08}
# From peak to trough, in standard deviations of the site's background.
_HEIGHTS, _CLEAR, _UNSEEN = (3.8, 18), 3.4, 1.6
_SHORTEST_INTERVAL = 0.17
_TRIES = 12
_UNJUDGED_FRAMES = 3.3


class Implant(NamedTuple):
    """Bipolar sites × samples at `RATE`, and whether each shares a contact with the next."""

    signals: Floats
    links: Floats


class _Spike(NamedTuple):
    """`slack` is in frames, and `heights` has a value a site."""

    time: float
    slack: float
    heights: Floats


def load_implant(path: Path) -> Implant:
    recording = open_recording(path)
    chains = chain_channels(recording.eeg_channels())
    data = Reader(recording, chains.names, Band(0.4), RATE).read(0, recording.duration).data
    return Implant(chains.site_signals(data), chains.links)


def draw_clips(rng: Rng, implants: Sequence[Implant], count: int) -> list[Clip]:
    """Without `implants`, the backgrounds are noise."""
    return [_draw_clip(rng, implants) for _ in range(count)]


def _draw_clip(rng: Rng, implants: Sequence[Implant]) -> Clip:
    data, links = _background(rng, implants)
    background = data.copy()
    planted: list[_Spike] = []
    for _ in range(rng.choice(3, p=[0.25, 0.5, 0.25])):
        _plant(rng, data, background, links, planted)
    add_mimics(rng, data)
    band = replace(BAND, high=rng.choice([40, 50, 60])) if rng.random() < 0.15 else BAND
    signals = filter_and_resample(data, RATE, band)
    neighbours = neighbour_matrix(links)
    inputs = network_inputs(signals[:, _MARGIN:-_MARGIN], neighbours)
    return Clip(inputs, neighbours, [_answer(planted, site) for site in range(SITES)])


def _answer(planted: list[_Spike], site: int) -> Answer:
    frames = (_SAMPLES - 2 * _MARGIN) // FRAME
    seen = [
        ((time * RATE - _MARGIN) / FRAME - 0.5, slack, heights[site])
        for time, slack, heights in planted
        if heights[site] >= _UNSEEN
    ]
    peaks = [
        Peak(position, slack, 0.5 * min(1, (3 / len(seen)) ** 0.6))
        for position, slack, height in seen
        if height >= _CLEAR
    ]
    quiet = 1 - near_any(frames, [position for position, *_ in seen], _UNJUDGED_FRAMES)
    return Answer(quiet, peaks)


def _background(rng: Rng, implants: Sequence[Implant]) -> Implant:
    """`SITES` sites of about 1 rms, made faster or slower and tilted in spectrum."""
    frequency = fft.rfftfreq(_SAMPLES, 1 / RATE)
    if not implants or rng.random() < 0.05:
        spectrum = one_over_f(rng.uniform(1.5, 4), log_uniform(rng, 1, 8))(frequency)
        contacts = coloured_noise(rng, SITES + 1, _SAMPLES, spectrum)
        return Implant(np.diff(contacts, axis=0), np.ones(SITES - 1, np.float32))
    length = int(fft.next_fast_len(int(_SAMPLES * log_uniform(rng, 0.85, 1.1)), real=True))
    sizes = np.array([len(implant.signals) for implant in implants])
    rows: list[Floats] = []
    links: list[float] = []
    while len(rows) < SITES:
        implant = implants[rng.choice(len(implants), p=sizes / sizes.sum())]
        site, samples = _place(rng, implant, length)
        first = site - rng.integers(SITES - len(rows))
        taken = slice(max(first, 0), first + SITES - len(rows))
        signals = implant.signals[taken][:, samples]
        rows += list(signals / (1.25 * np.median(np.abs(signals).mean(axis=1)) + 1e-9))
        links += [*implant.links[taken][: len(signals) - 1], 0]
    gain = (((frequency + 2) / 10) ** rng.normal(0, 0.15))[: length // 2 + 1].astype(np.float32)
    data = fft.irfft(fft.rfft(np.array(rows[:SITES]))[:, : len(gain)] * gain, _SAMPLES)
    if rng.random() < 0.3:
        data += coloured_noise(rng, SITES, _SAMPLES, frequency**0) * log_uniform(rng, 0.01, 0.2)
    kept = np.array(links[: SITES - 1]) * (rng.random(SITES - 1) > 0.08)
    return Implant(data, kept.astype(np.float32))


def _place(rng: Rng, implant: Implant, length: int) -> tuple[int, Ints]:
    """A site and samples. Half the time they are the spikiest of several, as normal transients
    are rare and teach the most.
    """
    sites, available = implant.signals.shape
    places = [
        (int(rng.integers(sites)), folded_run(rng, available, length))
        for _ in range(rng.choice([1, _TRIES]))
    ]

    def spikiness(place: tuple[int, Ints]) -> float:
        steps = np.abs(np.diff(implant.signals[place[0], place[1][_MARGIN:-_MARGIN:4]]))
        return float(steps.max() / (steps.mean() + 1e-9))

    return max(places, key=spikiness)


def _plant(
    rng: Rng,
    data: Floats,
    background: Floats,
    links: Floats,
    planted: list[_Spike],
) -> None:
    """Adds one generator's spikes to `data` and to `planted`."""
    pattern = str(rng.choice(list(_PATTERNS), p=list(_PATTERNS.values())))
    waveform = _waveform(rng, _RISES[pattern == "sporadic"])
    field = draw_field(rng, SITES)
    lead = np.abs(field).argmax()
    shafts = np.cumsum([0, *(1 - links)])
    fields = np.array([field, *(field * rng.normal(0.8, 0.5, (2, SITES)))])
    fields *= shafts == shafts[lead]
    if rng.random() < 0.15:
        fields *= np.arange(SITES) == lead
    levels = np.median(np.abs(background), axis=1) / 0.6745 + 1e-6
    typical = log_uniform(rng, *_HEIGHTS) if rng.random() < 0.92 else log_uniform(rng, 18, 100)
    lags = (np.arange(SITES) - lead) * rng.normal(0, 0.05 * waveform.width)
    ripple, hertz = rng.uniform(0.05, 0.3) * (rng.random() < 0.2), rng.uniform(30, 90)
    scatter = rng.uniform(0.1, 0.4)
    for time in _times(rng, waveform, pattern):
        if any(abs(time - t) < _SHORTEST_INTERVAL and seen[lead] > 1 for t, _, seen in planted):
            continue
        waves = waveform.fire(rng)
        waves[0] += ripple * bump(TIMES, 0.05, 0.08) * np.cos(2 * np.pi * hertz * (TIMES + time))
        spike = (fields * rng.normal(1, 0.12, fields.shape)).T @ waves
        spike -= lags[:, None] * np.gradient(spike, axis=1) * RATE
        # A bare spike is like a normal sharp wave, so it counts for less than one with a wave.
        around = spike[:, PEAK - 10 : PEAK + 60]
        sizes = np.minimum(np.ptp(around, axis=1), 5 * np.sqrt(np.mean(around**2, axis=1)))
        height = typical * levels[lead] * np.exp(rng.normal(0, scatter)) / sizes[lead]
        add(data, Transient(spike, PEAK), time, height)
        slack = 1.0 if waveform.length > 0.12 else 0.0
        heights = height * np.minimum(sizes, 3.5 * np.abs(fields[0])) / levels
        planted.append(_Spike(round(time * RATE) / RATE, slack, heights))


def _waveform(rng: Rng, rises: tuple[float, float]) -> Waveform:
    if rng.random() < 0.55:
        return draw_phases(rng, rises)
    if rng.random() < 0.12 and (ragged := draw_complex(rng)).width < 0.08:
        return ragged
    return draw_spike_wave(rng, "sporadic", rises, swings=0.4)


def _times(rng: Rng, waveform: Waveform, pattern: str) -> Floats:
    if pattern != "run":
        return draw_times(rng, waveform, pattern, _SAMPLES / RATE)
    intervals = log_uniform(rng, 0.22, 0.6) * np.exp(rng.normal(0, rng.uniform(0.1, 0.4), 60))
    times = np.cumsum(intervals)
    return times[times < _SAMPLES / RATE]
