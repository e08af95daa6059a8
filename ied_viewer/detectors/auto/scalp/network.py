"""The scalp network, forwards only: one verdict for the whole head.

Sites meet only through means and maxima, so any set of electrodes will do.
"""

from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.fused_layer import fused_layer
from ied_viewer.detectors.auto.inputs import FRAME, Inputs
from ied_viewer.detectors.auto.layers import FIRST_REACH, Weights, convolve, rectify, site_features
from ied_viewer.detectors.auto.scalp.inputs import RATE

SITE_DILATION = 4
CONTEXT_DILATIONS = (1, 3, 6, 12, 18)
_SITE_REACH = FIRST_REACH + SITE_DILATION
REACH_SECONDS = (_SITE_REACH + sum(CONTEXT_DILATIONS)) * FRAME / RATE
# Few enough for a layer's arrays to stay in the processor's cache.
_FRAMES_AT_ONCE = 240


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
        y = convolve(pooled, weights[f"context{index}"], dilation)
        y = rectify(y, weights[f"context{index}_bias"])
        pooled += convolve(y, weights[f"context{index}_out"])
    logits, offsets = (convolve(pooled, weights["verdict"]) + weights["verdict_bias"]).T
    return Outputs(logits, offsets, np.hstack(shares).T)


def _site_features(weights: Weights, inputs: Inputs, neighbours: Floats) -> Floats:
    """Sites × frames × features."""
    x = site_features(weights, inputs, neighbours)
    whole_head = convolve(x.mean(axis=0), weights["head_mean"]) + weights["head_bias"]
    x = fused_layer(x, weights["head"], whole_head)
    return fused_layer(x, weights["site"], weights["site_bias"], SITE_DILATION)
