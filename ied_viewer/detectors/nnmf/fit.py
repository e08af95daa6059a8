"""Choosing the rank, the bases that hold discharges, and their thresholds."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.nmf import (
    explained_share,
    fit_bases,
    flank_threshold,
    merge_coactive,
    stable_bases,
)
from ied_viewer.detectors.nnmf.bases import Bases
from ied_viewer.detectors.nnmf.sample import Sample, draw_samples
from ied_viewer.detectors.nnmf.screening import FOCUS, QUIET, activations, judge
from ied_viewer.detectors.nnmf.settings import MAX_RANK, NnmfParameters
from ied_viewer.detectors.nnmf.transform import Transform
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording.recording import Recording

_LEAST_GAIN = 0.01
# Below 4, the paper's basis of interest still codes for the background.
_LOWEST_PUBLISHED_RANK = 4
_COACTIVE = 0.55
_LONGEST_COLUMN = 8.0
_SCALP_THRESHOLD = 1.5
_INTRACRANIAL_THRESHOLD = 2.5
_FLOOR_SHARE = 0.4
_HEAVY_TAIL = 3.0


class _Basis(NamedTuple):
    weights: Floats
    spatial_factor: Floats
    template: Floats
    threshold: float
    verdict: str
    strength: float


def fit(
    recordings: Sequence[Recording],
    names: Sequence[str],
    parameters: NnmfParameters,
    progress: Progress,
) -> Bases:
    """Scalp and intracranial channels are factorised apart, so no basis spans both."""
    transforms = [Transform(recording, names, parameters.relative) for recording in recordings]
    samples = draw_samples(transforms, progress.part(0, 0.8))
    found: list[_Basis] = []
    for number, sample in enumerate(samples):
        step = progress.part(0.8, 1).part(number / len(samples), (number + 1) / len(samples))
        values = sample.transients.values.T if parameters.relative else sample.frames
        weights = factorise(values, parameters, step)
        found += _assess(sample, weights, parameters, len(names))
    found.sort(key=lambda basis: (basis.verdict != FOCUS, -basis.strength))
    shape = (len(found), len(names))
    length = samples[0].transients.sharp.shape[2]
    thresholds = np.array([basis.threshold for basis in found], np.float32)
    return Bases(
        channels=tuple(names),
        weights=np.array([b.weights for b in found], np.float32).reshape(shape).T.copy(),
        spatial_factors=np.array([b.spatial_factor for b in found], np.float32).reshape(shape).T,
        templates=np.array([b.template for b in found], np.float32).reshape(*shape, length),
        thresholds=thresholds,
        floors=thresholds * _FLOOR_SHARE,
        chosen=np.array([basis.verdict == FOCUS for basis in found], bool),
        verdicts=tuple(basis.verdict for basis in found),
        relative=parameters.relative,
        screen=parameters.screen,
    )


def factorise(values: Floats, parameters: NnmfParameters, progress: Progress = SILENT) -> Floats:
    """W, of V's strongest transients if it is `relative`, and else of frames from all over."""
    if parameters.relative:
        # One huge artefact must not outweigh many discharges.
        sizes = np.maximum(np.linalg.norm(values, axis=0), _LONGEST_COLUMN)
        values = values * (_LONGEST_COLUMN / sizes)
    if parameters.rank:
        return fit_bases(values, parameters.rank)

    def ranks(lowest: int) -> Iterator[int]:
        for rank in range(lowest, MAX_RANK + 1):
            progress(rank / MAX_RANK)
            yield rank

    if not parameters.relative:
        return stable_bases(values, ranks(_LOWEST_PUBLISHED_RANK))
    # Raise the rank until one more basis explains under 1% more.
    best, explained = fit_bases(values, 1), 0.0
    for rank in ranks(1):
        weights = fit_bases(values, rank)
        share = explained_share(weights, values)
        if share - explained < _LEAST_GAIN:
            break
        best, explained = weights, share
    return merge_coactive(best, values, _COACTIVE)


def threshold_of(activation: Floats, is_scalp: bool, relative: bool) -> float:
    """The height at which a basis's peak has a confidence of 0.5."""
    if relative:
        return _SCALP_THRESHOLD if is_scalp else _INTRACRANIAL_THRESHOLD
    return max(flank_threshold(activation), 1e-3)


def has_heavy_tail(activation: Floats, threshold: float, relative: bool) -> bool:
    # Only the flank threshold lies within the background's own range.
    return bool(np.quantile(activation, 0.999) >= threshold * (1 if relative else _HEAVY_TAIL))


def _assess(
    sample: Sample, weights: Floats, parameters: NnmfParameters, channels: int
) -> list[_Basis]:
    if not weights.size:
        return []
    solve = partial(activations, relative=parameters.relative)
    heights = solve(weights, sample.transients.values.T)
    owner = (heights * np.linalg.norm(weights, axis=0)[:, None]).argmax(axis=0)
    found = []
    for basis, activation in enumerate(solve(weights, sample.frames)):
        threshold = threshold_of(activation, sample.is_scalp, parameters.relative)
        members = np.flatnonzero((owner == basis) & (heights[basis] >= threshold))
        members = members[np.argsort(-heights[basis, members], kind="stable")]
        ratios = heights[basis, members] / threshold
        template = np.zeros((channels, sample.transients.sharp.shape[2]), np.float32)
        if parameters.screen:
            verdict, recurring = judge(sample, weights[:, basis], members, ratios)
            if sample.is_scalp:
                template[sample.rows] = recurring
        else:
            heavy = has_heavy_tail(activation, threshold, parameters.relative)
            verdict = FOCUS if heavy else QUIET
        column, factor = np.zeros((2, channels), np.float32)
        column[sample.rows] = weights[:, basis]
        factor[sample.rows] = weights[:, basis] * sample.level
        strength = float(ratios.sum())
        found.append(_Basis(column, factor / factor.max(), template, threshold, verdict, strength))
    return found
