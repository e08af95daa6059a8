"""Telling a focus from the other things that give a basis a heavy tail."""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats, Ints
from ied_viewer.algorithms.nmf import solve_activations
from ied_viewer.detectors.nnmf.sample import Sample, Transients
from ied_viewer.detectors.nnmf.transform import AFTER_FRAMES, BEFORE_FRAMES

FOCUS = "discharges"
QUIET = "background"

_MOST_COMPARED = 300
_ALIKE = 0.7
_FEWEST_ALIKE = 3
_LIKENESS = (0.3, 0.8)
_LEAST_RETURN = 0.45
_LEAST_SHARPNESS = 0.3
_LEAST_NEIGHBOUR = 0.25
_MOST_ROUGHNESS = 1.0


class Verdict(NamedTuple):
    """What a basis holds, and the waveform (channels × samples) that recurs in it."""

    text: str
    template: Floats


def focused_activations(weights: Floats, values: Floats) -> Floats:
    """H, each value scaled by the cosine between its frame and its basis.

    A pop on one channel of a focus, or a jolt on all channels, is unlike the basis as a whole.
    """
    lengths = np.linalg.norm(weights, axis=0)[:, None] * np.linalg.norm(values, axis=0)
    cosines = weights.T @ values / np.maximum(lengths, 1e-9)
    result: Floats = solve_activations(weights, values) * cosines
    return result


def likeness_weights(segments: Floats, template: Floats) -> Floats:
    """1 for the segments (peaks × channels × samples) that match the template, falling to 0."""
    emphasis = _emphasis(template)
    likeness = _unit_rows(segments * emphasis) @ _unit_rows((template * emphasis)[None])[0]
    return np.asarray(np.interp(likeness, _LIKENESS, (0, 1)), np.float32)


def judge(sample: Sample, weights: Floats, members: Ints) -> Verdict:
    """`members` are the basis's transients above its threshold, strongest first."""
    transients = sample.transients
    if not len(members):
        return Verdict(QUIET, np.zeros(transients.sharp.shape[1:], np.float32))
    members = members[:_MOST_COMPARED]
    shapes = _unit_rows(transients.sharp[members] * weights[:, None])
    similarity = shapes @ shapes.T
    centre = np.maximum(similarity - _ALIKE, 0).sum(axis=1).argmax()
    alike = transients.take(members[similarity[centre] >= _ALIKE])
    template = np.median(alike.sharp, axis=0)
    fault = _fault(sample, weights, alike, len(members))
    return Verdict(fault or FOCUS, template)


def _fault(sample: Sample, weights: Floats, alike: Transients, members: int) -> str:
    count = len(alike.times)
    if count < min(_FEWEST_ALIKE, np.ceil(sample.seconds / 20)):
        return "no recurring waveform"
    broad, sharp = np.median(alike.broad, axis=0), np.median(alike.sharp, axis=0)
    hop = broad.shape[1] // (BEFORE_FRAMES + AFTER_FRAMES)
    peak = BEFORE_FRAMES * hop
    field = np.abs(sharp[:, peak])
    main = int((field * weights).argmax())
    wave = broad[main] * np.sign(sharp[main, peak])
    rise = wave[peak] - wave[peak - 4 * hop : peak].min()
    fall = wave[peak] - wave[peak : peak + 5 * hop].min()
    steps = np.diff(alike.broad[:, main])
    roughness = np.median(np.abs(np.diff(steps)).sum(axis=1) / np.abs(steps).sum(axis=1))
    neighbour = np.sort(field)[-2] / field.max() if len(field) > 1 else 1
    sharpness = field[main] / np.abs(broad[main]).max()
    if roughness > _MOST_ROUGHNESS:
        return "muscle"
    may_be_pop = sample.is_scalp or neighbour < _LEAST_NEIGHBOUR
    if may_be_pop and (fall < _LEAST_RETURN * rise or rise < _LEAST_RETURN / 2 * fall):
        return "steps"
    if sharpness < _LEAST_SHARPNESS:
        return "slow waves"
    if sample.is_scalp and len(field) >= 8 and neighbour < _LEAST_NEIGHBOUR:
        return "one electrode"
    return ""


def _emphasis(template: Floats) -> Floats:
    size = np.linalg.norm(template, axis=1, keepdims=True)
    result: Floats = np.sqrt(size / size.max())
    return result


def _unit_rows(segments: Floats) -> Floats:
    rows = segments.reshape(len(segments), -1)
    result: Floats = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    return result
