"""Telling a focus from the other things that give a basis a heavy tail."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.electrodes import positions_of
from ied_viewer.algorithms.nmf import solve_activations
from ied_viewer.detectors.nnmf.sample import Sample, Transients
from ied_viewer.detectors.nnmf.transform import AFTER_FRAMES, BEFORE_FRAMES
from ied_viewer.recording.channel import Channel

FOCUS = "discharges"
QUIET = "background"

_MOST_TRIED = 300
_ALIKE = 0.7
_FEWEST_ALIKE = 3
_LEAST_EXCESS = 1.0
_EXCESS_A_MINUTE = 0.2
_LIKENESS = (0.3, 0.8)
_LEAST_RETURN = 0.5
_LEAST_SHARPNESS = 0.5
_LEAST_NEIGHBOUR = 0.25
_LEAST_SCALP_MICROVOLTS = 10.0
_MOST_ROUGHNESS = 1.15
_RHYTHM_SHARE = 0.6
_HEARTBEAT_JITTER = 0.08
_FAR_FIELD_RESIDUAL = 0.15


class Verdict(NamedTuple):
    """What a basis holds, and the waveform (channels × samples) that recurs in it."""

    text: str
    template: Floats


def activations(weights: Floats, values: Floats, relative: bool) -> Floats:
    """H. If V is `relative`, each value is scaled by the cosine between its frame and its basis.

    A pop on one channel of a focus, or a jolt on all channels, is unlike the basis as a whole.
    """
    if not relative:
        return solve_activations(weights, values)
    lengths = np.linalg.norm(weights, axis=0)[:, None] * np.linalg.norm(values, axis=0)
    cosines = weights.T @ values / np.maximum(lengths, 1e-9)
    result: Floats = solve_activations(weights, values) * cosines
    return result


def likeness_weights(segments: Floats, template: Floats) -> Floats:
    """1 for the segments (peaks × channels × samples) that match the template, falling to 0."""
    emphasis = _emphasis(template)
    likeness = _unit_rows(segments * emphasis) @ _unit_rows((template * emphasis)[None])[0]
    return np.asarray(np.interp(likeness, _LIKENESS, (0, 1)), np.float32)


def judge(sample: Sample, weights: Floats, members: Ints, ratios: Floats) -> Verdict:
    """`members` are the basis's transients above its threshold, strongest first, by `ratios`."""
    transients = sample.transients
    if not len(members):
        return Verdict(QUIET, np.zeros(transients.sharp.shape[1:], np.float32))
    shapes = _unit_rows(transients.sharp[members] * weights[:, None])
    similarity = shapes[:_MOST_TRIED] @ shapes.T
    centre = np.maximum(similarity - _ALIKE, 0).sum(axis=1).argmax()
    like = np.flatnonzero(similarity[centre] >= _ALIKE)
    alike = transients.take(members[like])
    template = np.median(alike.sharp, axis=0)
    fault = _fault(sample, weights, alike, float(np.log2(ratios[like]).sum()))
    return Verdict(fault or FOCUS, template)


def _fault(sample: Sample, weights: Floats, alike: Transients, excess: float) -> str:
    """What the recurring waveform is, if not a discharge. `excess` is in doublings."""
    if excess < _LEAST_EXCESS + _EXCESS_A_MINUTE * sample.seconds / 60:
        return QUIET
    if len(alike.times) < min(_FEWEST_ALIKE, np.ceil(sample.seconds / 10)):
        return "no recurring waveform"
    sharp = np.median(alike.sharp, axis=0)
    hop = sharp.shape[1] // (BEFORE_FRAMES + AFTER_FRAMES)
    peak = BEFORE_FRAMES * hop
    field = np.abs(sharp[:, peak])
    main = int((field * weights).argmax())
    upward = np.sign(sharp[main, peak])
    waves, height = alike.broad[:, main] * upward, field[main]
    steps = np.diff(waves)
    rise = np.median(steps[:, peak - 3 * hop : peak + 2].max(axis=1))
    fall = np.median(-steps[:, peak - 2 : peak + 3 * hop].min(axis=1))
    is_step = fall < _LEAST_RETURN * rise or rise < _LEAST_RETURN / 2 * fall
    sides = np.split(sharp[main] * upward, [peak - 2 * hop, peak + 2 * hop])[::2]
    alone = len(field) >= 8 and np.sort(field)[-2] < _LEAST_NEIGHBOUR * field.max()
    faults = {
        "muscle": np.abs(np.diff(steps)).sum() > _MOST_ROUGHNESS * np.abs(steps).sum(),
        # One contact can see a true discharge alone, and its slow wave can look like a step.
        "electrode pops": (is_step or alone) if sample.is_scalp else (is_step and alone),
        "blinks or slow waves": height < _LEAST_SHARPNESS * np.abs(np.median(waves, axis=0)).max(),
        "a rhythm": min(side.max() for side in sides) > _RHYTHM_SHARE * height,
        "heartbeat": _is_far_field(sample.channels, sharp[:, peak]) and _keeps_time(alike),
        QUIET: sample.is_scalp and height < _LEAST_SCALP_MICROVOLTS,
    }
    return next((name for name, found in faults.items() if found), "")


def _is_far_field(channels: Sequence[Channel], field: Floats) -> bool:
    """Periodic discharges can be as regular as a pulse, but their source is near."""
    if len(channels) < 8:
        return False
    if any(len(channel.electrodes) != 1 for channel in channels):
        return bool(np.mean(np.abs(field) > np.abs(field).max() / 3) > 0.6)
    places = positions_of([channel.electrodes[0] for channel in channels])
    plane = np.column_stack([places, np.ones(len(places))])
    residual = field - plane @ np.linalg.lstsq(plane, field)[0]
    return bool(residual.var() < _FAR_FIELD_RESIDUAL * field.var())


def _keeps_time(alike: Transients) -> bool:
    """Whether they follow each other evenly, at a pulse's rate."""
    order = np.lexsort((alike.times, alike.piece))
    intervals = np.diff(alike.times[order])
    beats = (intervals > 0.35) & (intervals < 1.6) & (np.diff(alike.piece[order]) == 0)
    pairs = beats[1:] & beats[:-1]
    if pairs.sum() < max(5, len(order) / 10):
        return False
    change = np.abs(np.diff(intervals))[pairs] / intervals[1:][pairs]
    return bool(np.median(change) < _HEARTBEAT_JITTER)


def _emphasis(template: Floats) -> Floats:
    size = np.linalg.norm(template, axis=1, keepdims=True)
    result: Floats = np.sqrt(size / size.max())
    return result


def _unit_rows(segments: Floats) -> Floats:
    rows = segments.reshape(len(segments), -1)
    result: Floats = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    return result
