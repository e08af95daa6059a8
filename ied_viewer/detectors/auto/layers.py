"""The first layers of both networks, forwards only. `training.network` is their trainable twin.

All sites share the weights. They see the signal both ways up and the results are added, so
polarity is of no account. A layer's weights are taps × inputs × outputs.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Bools, Floats
from ied_viewer.algorithms.fused_layer import fused_layer
from ied_viewer.detectors.auto.inputs import FRAME, Inputs

SHAPE_DILATION = 2
FIRST_REACH = 2 + SHAPE_DILATION

Weights = Mapping[str, Floats]


def site_features(weights: Weights, inputs: Inputs, neighbours: Floats) -> Floats:
    """Sites × frames × features."""
    kinds, sites, _ = inputs.traces.shape
    halves = inputs.traces.reshape(kinds, sites, -1, FRAME // 2).transpose(1, 2, 0, 3)
    edges = convolve(halves.reshape(sites, -1, kinds * FRAME // 2), weights["edges"])
    edges = edges.reshape(sites, -1, 2 * edges.shape[2])
    edge_bias = np.tile(weights["edges_bias"], 2)
    field_bias = np.tile(weights["field_bias"], (edges.shape[1], 1))
    facts = convolve(inputs.facts.transpose(1, 2, 0), weights["facts"]) + weights["waves_bias"]

    def one_way_up(signed: Floats) -> Floats:
        x = fused_layer(rectify(signed, edge_bias), weights["waves"], facts, skip=False)
        nearby = (neighbours @ x.reshape(sites, -1)).reshape(x.shape)
        around = convolve(nearby, weights["field_nearby"])
        around += field_bias
        x = fused_layer(x, weights["field"], around)
        return fused_layer(x, weights["shape"], weights["shape_bias"], SHAPE_DILATION)

    x: Floats = one_way_up(-edges)
    x += one_way_up(edges)
    x *= 0.5
    return x


def convolve(x: Floats, taps: Floats, dilation: int = 1) -> Floats:
    """Along the frames of … × frames × features, with one tap or three.

    The sites are laid end to end for speed, which spoils only the frames within reach of an end.
    """
    rows = x.reshape(-1, x.shape[-1])
    y: Floats = rows @ taps[len(taps) // 2]
    if len(taps) == 3:
        y[dilation:] += rows[:-dilation] @ taps[0]
        y[:-dilation] += rows[dilation:] @ taps[2]
    return y.reshape(*x.shape[:-1], -1)


def rectify(x: Floats, bias: Floats) -> Floats:
    """max(x + bias, 0), in place. NumPy is far faster on whole rows than on short ones."""
    x += np.tile(bias, (x.shape[-2], 1))
    return np.maximum(x, np.zeros(x.shape[-2:], x.dtype), out=x)


def summits(logits: Floats, rivals: int) -> Bools:
    """Along the last axis, the frames that beat that many rivals on either side."""
    best = np.zeros(logits.shape, bool)
    around = sliding_window_view(logits, 2 * rivals + 1, axis=-1)
    best[..., rivals:-rivals] = around.argmax(axis=-1) == rivals
    return best
