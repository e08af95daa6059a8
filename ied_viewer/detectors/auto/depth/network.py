"""The intracranial network, forwards only: a verdict for each site, given its neighbours."""

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.fused_layer import fused_layer
from ied_viewer.detectors.auto.inputs import Inputs
from ied_viewer.detectors.auto.layers import FIRST_REACH, Weights, convolve, site_features

SITE_DILATIONS = (3, 7, 16)
REACH_FRAMES = FIRST_REACH + sum(SITE_DILATIONS)


def run_network(weights: Weights, inputs: Inputs, neighbours: Floats) -> tuple[Floats, Floats]:
    """Sites × frames: the log-odds of a spike, and its peak's distance in frames from the
    frame's middle.
    """
    x = site_features(weights, inputs, neighbours)
    for index, dilation in enumerate(SITE_DILATIONS):
        x = fused_layer(x, weights[f"site{index}"], weights[f"site{index}_bias"], dilation)
    nearby = (neighbours @ x.reshape(len(x), -1)).reshape(x.shape)
    around = convolve(nearby, weights["last_nearby"]) + weights["last_bias"]
    verdicts = convolve(fused_layer(x, weights["last"], around), weights["verdict"])
    logit_bias, offset_bias = weights["verdict_bias"]
    return verdicts[..., 0] + logit_bias, verdicts[..., 1] + offset_bias
