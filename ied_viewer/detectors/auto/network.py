"""The convolutional network, forwards only. packaging/auto_training holds its trainable twin.

All sites share its weights and meet only through means and maxima, so any set of electrodes will
do. The first layers see the signal both ways up and their results are added, so polarity is of
no account. A layer's weights are taps × inputs × outputs.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.fused_layer import fused_layer
from ied_viewer.detectors.auto.inputs import FRAME, RATE, Inputs

SHAPE_DILATION = 2
SITE_DILATION = 4
CONTEXT_DILATIONS = (1, 3, 6, 12, 18)
_SITE_REACH = 2 + SHAPE_DILATION + SITE_DILATION
REACH_SECONDS = (_SITE_REACH + sum(CONTEXT_DILATIONS)) * FRAME / RATE
# Few enough for a layer's arrays to stay in the processor's cache.
_FRAMES_AT_ONCE = 240

Weights = Mapping[str, Floats]


class Outputs(NamedTuple):
    """For each frame: the log-odds of a discharge, its peak's distance in frames from the
    frame's middle, and (frames × sites) the log-odds of each site's share of the largest height.
    """

    logits: Floats
    offsets: Floats
    shares: Floats


def run_network(weights: Weights, inputs: Inputs, neighbours: Floats) -> Outputs:
    summaries, shares = [], []
    for first in range(0, inputs.facts.shape[2], _FRAMES_AT_ONCE):
        low, high = max(first - _SITE_REACH, 0), first + _FRAMES_AT_ONCE + _SITE_REACH
        piece = Inputs(inputs.traces[..., low * FRAME : high * FRAME], inputs.facts[..., low:high])
        x = _site_features(weights, piece, neighbours)[:, first - low :][:, :_FRAMES_AT_ONCE]
        summaries.append(np.hstack([x.max(axis=0), x.mean(axis=0)]))
        shares.append(x @ weights["shares"][0, :, 0] + weights["shares_bias"])
    pooled = np.vstack(summaries)
    for index, dilation in enumerate(CONTEXT_DILATIONS):
        y = _convolve(pooled, weights[f"context{index}"], dilation)
        y = _rectify(y, weights[f"context{index}_bias"])
        pooled += _convolve(y, weights[f"context{index}_out"])
    logits, offsets = (_convolve(pooled, weights["verdict"]) + weights["verdict_bias"]).T
    return Outputs(logits, offsets, np.hstack(shares).T)


def _site_features(weights: Weights, inputs: Inputs, neighbours: Floats) -> Floats:
    """Sites × frames × features."""
    kinds, sites, _ = inputs.traces.shape
    halves = inputs.traces.reshape(kinds, sites, -1, FRAME // 2).transpose(1, 2, 0, 3)
    edges = _convolve(halves.reshape(sites, -1, kinds * FRAME // 2), weights["edges"])
    edges = edges.reshape(sites, -1, 2 * edges.shape[2])
    edge_bias = np.tile(weights["edges_bias"], 2)
    field_bias = np.tile(weights["field_bias"], (edges.shape[1], 1))
    facts = _convolve(inputs.facts.transpose(1, 2, 0), weights["facts"]) + weights["waves_bias"]

    def one_way_up(signed: Floats) -> Floats:
        x = fused_layer(_rectify(signed, edge_bias), weights["waves"], facts, skip=False)
        nearby = (neighbours @ x.reshape(sites, -1)).reshape(x.shape)
        around = _convolve(nearby, weights["field_nearby"])
        around += field_bias
        x = fused_layer(x, weights["field"], around)
        return fused_layer(x, weights["shape"], weights["shape_bias"], SHAPE_DILATION)

    x = one_way_up(-edges)
    x += one_way_up(edges)
    x *= 0.5
    whole_head = _convolve(x.mean(axis=0), weights["head_mean"]) + weights["head_bias"]
    x = fused_layer(x, weights["head"], whole_head)
    return fused_layer(x, weights["site"], weights["site_bias"], SITE_DILATION)


def _convolve(x: Floats, taps: Floats, dilation: int = 1) -> Floats:
    """Along the frames of … × frames × features, with one tap or three.

    The sites are laid end to end for speed, which spoils only the frames within reach of an end.
    """
    rows = x.reshape(-1, x.shape[-1])
    y: Floats = rows @ taps[len(taps) // 2]
    if len(taps) == 3:
        y[dilation:] += rows[:-dilation] @ taps[0]
        y[:-dilation] += rows[dilation:] @ taps[2]
    return y.reshape(*x.shape[:-1], -1)


def _rectify(x: Floats, bias: Floats) -> Floats:
    """max(x + bias, 0), in place. NumPy is far faster on whole rows than on short ones."""
    x += np.tile(bias, (x.shape[-2], 1))
    return np.maximum(x, np.zeros(x.shape[-2:], x.dtype), out=x)
