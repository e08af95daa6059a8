"""The convolutional network, forwards only. packaging/auto_training holds its trainable twin.

All sites share its weights and meet only through means and maxima, so any set of electrodes will
do. The first layers see the signal both ways up and their results are added, so polarity is of
no account. A layer's weights are taps × inputs × outputs.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.inputs import FRAME, RATE, Inputs

SHAPE_DILATION = 2
SITE_DILATION = 4
CONTEXT_DILATIONS = (1, 3, 6, 12, 18)
REACH_SECONDS = (2 + SHAPE_DILATION + SITE_DILATION + sum(CONTEXT_DILATIONS)) * FRAME / RATE


class Outputs(NamedTuple):
    """For each frame: the log-odds of a discharge, its peak's distance in frames from the
    frame's middle, and (frames × sites) the log-odds of each site's share of the largest height.
    """

    logits: Floats
    offsets: Floats
    shares: Floats


def run_network(weights: Mapping[str, Floats], inputs: Inputs, neighbours: Floats) -> Outputs:
    """Hidden arrays are frames × sites × features."""

    def convolve(name: str, x: Floats, dilation: int = 1) -> Floats:
        taps = weights[name]
        rows, shift = x.reshape(-1, x.shape[-1]), dilation * (x[0].size // x.shape[-1])
        y = rows @ taps[len(taps) // 2]
        if len(taps) == 3:
            y[shift:] += rows[:-shift] @ taps[0]
            y[:-shift] += rows[shift:] @ taps[2]
        return y.reshape(*x.shape[:-1], -1)

    def refine(name: str, x: Floats, dilation: int = 1, extra: Floats | None = None) -> None:
        y = convolve(name, x, dilation)
        y += weights[f"{name}_bias"]
        if extra is not None:
            y += extra
        x += np.maximum(y, 0, out=y)

    kinds, sites, _ = inputs.traces.shape
    halves = inputs.traces.reshape(kinds, sites, -1, FRAME // 2).transpose(2, 1, 0, 3)
    edges = convolve("edges", halves.reshape(len(halves), sites, -1))
    edges = edges.reshape(-1, 2, sites, edges.shape[-1]).swapaxes(1, 2)
    edges = edges.reshape(len(edges), sites, -1)
    edge_bias = np.tile(weights["edges_bias"], 2)
    facts = convolve("facts", inputs.facts.T) + weights["waves_bias"]

    def one_way_up(signed: Floats) -> Floats:
        x = convolve("waves", np.maximum(signed, 0, out=signed))
        x += facts
        np.maximum(x, 0, out=x)
        refine("field", x, extra=convolve("field_nearby", neighbours @ x))
        refine("shape", x, SHAPE_DILATION)
        return x

    x = one_way_up(edge_bias + edges)
    x += one_way_up(edge_bias - edges)
    x *= 0.5
    whole_head = convolve("head_mean", x.mean(axis=1, keepdims=True))
    refine("head", x, extra=whole_head)
    refine("site", x, SITE_DILATION)
    shares = convolve("shares", x)[..., 0] + weights["shares_bias"]
    pooled = np.concatenate([x.max(axis=1), x.mean(axis=1)], axis=1)
    for index, dilation in enumerate(CONTEXT_DILATIONS):
        y = convolve(f"context{index}", pooled, dilation) + weights[f"context{index}_bias"]
        pooled += convolve(f"context{index}_out", np.maximum(y, 0))
    logits, offsets = (convolve("verdict", pooled) + weights["verdict_bias"]).T
    return Outputs(logits, offsets, shares)
