"""Scalp scenes: a background, mimics and discharges, seen through some set of channels."""

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.scalp import inputs
from ied_viewer.detectors.auto.training.chance import RATE, Rng, add, log_uniform, one_of
from ied_viewer.detectors.auto.training.scalp.backgrounds import draw_background, rhythm
from ied_viewer.detectors.auto.training.scalp.corpus import Corpus
from ied_viewer.detectors.auto.training.scalp.discharges import Generator, draw_generator
from ied_viewer.detectors.auto.training.scalp.disguise import disguised, draw_turn, long_enough
from ied_viewer.detectors.auto.training.scalp.mimics import add_dropout, add_mimics, add_tension
from ied_viewer.detectors.auto.training.scalp.periodic import TimedClip
from ied_viewer.detectors.auto.training.scalp.setups import Setup, record
from ied_viewer.detectors.auto.training.scene import Planted, Scene
from ied_viewer.detectors.auto.training.waveforms import draw_times

_MARGIN_SECONDS = 1.0
_SHORTEST_INTERVAL = 0.26
_REAL_SLACK_SECONDS = 0.06
_REAL_PERIODIC = 0.06
# A notch on a slow wave is no discharge, however smooth the rest of the wave is.
_SLOW_BACKGROUND_SHARE = 0.75
_PATTERNS = {"none": 0.33, "sporadic": 0.46, "periodic": 0.18, "burst": 0.03}
# How often the person is awake, asleep and ill.
_STATES = {"none": (0.4, 0.15, 0.45), "periodic": (0.25, 0, 0.75)}
_USUAL_STATES = (0.55, 0.25, 0.2)
# Heights in standard deviations of the background: a generator's range, and the least that counts.
_HEIGHTS = {
    "sporadic": (3.6, 14, 2.9),
    "periodic": (3.5, 16, 2.6),
    "burst": (4, 25, 3),
    "stray": (6, 20, 4),
}


def draw_scene(rng: Rng, corpus: Corpus, setup: Setup, seconds: float, strays: int = 0) -> Scene:
    """`strays` more discharges come each from a generator that fires only once."""
    samples = round((seconds + 2 * _MARGIN_SECONDS) * RATE)
    clips = [clip for clip in corpus.periodic if long_enough(clip.data, samples)]
    if clips and rng.random() < _REAL_PERIODIC:
        clip = one_of(rng, clips)
        data, planted, doubtful = _real_periodic(rng, clip, corpus, setup, samples)
    else:
        data, planted, doubtful = _composed(rng, corpus, setup, samples, strays)
    margin = round(_MARGIN_SECONDS * inputs.RATE)
    return Scene(
        record(rng, data, setup)[:, margin:-margin],
        [each._replace(time=each.time - _MARGIN_SECONDS) for each in planted],
        [time - _MARGIN_SECONDS for time in doubtful],
    )


def _real_periodic(rng: Rng, clip: TimedClip, corpus: Corpus, setup: Setup, samples: int) -> Scene:
    turn = draw_turn(rng, setup.head, 0.5)
    data, shown = disguised(rng, clip.data, setup.head, samples, turn=turn)
    data *= 12 / np.median(np.abs(data).mean(axis=1))
    if rng.random() < 0.6:
        data += draw_background(rng, Corpus(corpus.healthy), setup.head, samples, "awake") * (
            log_uniform(rng, 0.08, 0.5)
        )
    if rng.random() < 0.25:
        add_tension(rng, data, setup.head)
    # Where the clip runs backwards, its discharges are not of a natural shape.
    forwards = np.gradient(shown) >= 0
    planted = []
    for peak in clip.peaks:
        field = setup.at_sites(turn @ clip.sharp[:, peak])
        seen = np.ptp(field) > 0.5 * np.ptp(clip.sharp[:, peak])
        for sample in np.flatnonzero(np.diff(shown >= peak)):
            clear = bool(seen and forwards[sample])
            planted.append(Planted(sample / RATE, clear, field, _REAL_SLACK_SECONDS))
    return Scene(data, planted, (np.flatnonzero(clip.doubtful[shown])[::8] / RATE).tolist())


def _composed(rng: Rng, corpus: Corpus, setup: Setup, samples: int, strays: int) -> Scene:
    head = setup.head
    pattern = str(rng.choice(list(_PATTERNS), p=list(_PATTERNS.values())))
    state = str(rng.choice(["awake", "asleep", "ill"], p=_STATES.get(pattern, _USUAL_STATES)))
    data = draw_background(rng, corpus, head, samples, state)
    patterns = [] if pattern == "none" else [pattern]
    if rng.random() < {"sporadic": 0.4, "periodic": 0.08}.get(pattern, 0):
        patterns *= 2
    patterns += ["stray"] * strays
    generators = [draw_generator(rng, corpus.periodic, head, each) for each in patterns]
    if pattern != "none" and rng.random() < 0.2:  # a focus often lies in slowed cortex
        place = head.positions[np.abs(generators[0].fields[0]).argmax()]
        data += rhythm(rng, head, samples, place, log_uniform(rng, 1.5, 5)) * log_uniform(
            rng, 6, 25
        )
    # Sleep is full of small sharp waves, so a discharge has to stand out more.
    background = data * (1.4 if state == "asleep" else 1)
    planted: list[Planted] = []
    for generator, each in zip(generators, patterns, strict=True):
        _plant(rng, data, background, setup, generator, each, planted)
    if state != "ill" or rng.random() < 0.5:
        add_mimics(rng, data, head, state == "asleep")
    if rng.random() < 0.25:
        add_tension(rng, data, head)
    if not planted and rng.random() < 0.07:
        add_dropout(rng, data)
    return Scene(data, planted)


def _plant(
    rng: Rng,
    data: Floats,
    background: Floats,
    setup: Setup,
    generator: Generator,
    pattern: str,
    planted: list[Planted],
) -> None:
    """Heights are set against the part of the background that is as fast as the discharge."""
    waveform = generator.waveform
    field = generator.fields[0] - np.median(generator.fields[0])
    seen = setup.layout.site_signals((setup.montage @ field)[:, None])[:, 0]
    sampled = background[:, :: round(min(waveform.width, 0.2) * RATE)]
    steps = np.diff(sampled - sampled.mean(axis=0))
    levels = np.median(np.abs(steps), axis=1) / 0.6745 / np.sqrt(2)
    whole = np.median(np.abs(sampled - sampled.mean(axis=0)), axis=1) / 0.6745
    levels = np.maximum(levels, _SLOW_BACKGROUND_SHARE * whole)
    level = np.sqrt(np.average(levels, weights=field**4) * np.median(levels))
    low, high, faintest = _HEIGHTS[pattern]
    # Between periodic discharges the EEG can be all but flat.
    towering = rng.random() < (0.22 if pattern == "periodic" else 0.07)
    typical = log_uniform(rng, high, 80) if towering else log_uniform(rng, low, high)
    scatter, sign = rng.uniform(0.1, 0.3), rng.choice([-1, 1], p=[0.3, 0.7])
    slack = _REAL_SLACK_SECONDS if waveform.length > 0.2 else 0.0
    for time in draw_times(rng, waveform, pattern, data.shape[1] / RATE):
        time = round(time * RATE) / RATE
        if any(abs(time - other.time) < _SHORTEST_INTERVAL for other in planted):
            continue
        height = typical * np.exp(rng.normal(0, scatter)) / np.abs(field).max()
        add(data, generator.fire(rng), time, sign * height * level)
        clear = height * np.abs(seen).max() >= faintest
        planted.append(Planted(time, bool(clear), setup.at_sites(generator.fields[0]), slack))
