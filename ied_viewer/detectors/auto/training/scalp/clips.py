"""Scalp scenes in the form that the network is trained on."""

import numpy as np

from ied_viewer.detectors.auto.inputs import FRAME
from ied_viewer.detectors.auto.scalp.inputs import RATE, network_inputs
from ied_viewer.detectors.auto.scalp.layout import Layout
from ied_viewer.detectors.auto.training.batches import Answer, Clip, Peak, near_any
from ied_viewer.detectors.auto.training.chance import Rng
from ied_viewer.detectors.auto.training.scalp.corpus import Corpus
from ied_viewer.detectors.auto.training.scalp.scenes import draw_scene
from ied_viewer.detectors.auto.training.scalp.setups import draw_setup
from ied_viewer.detectors.auto.training.scene import Scene

CLIP_SECONDS = 12.0
_FRAME_RATE = RATE / FRAME


def draw_clips(rng: Rng, corpus: Corpus, count: int) -> list[Clip]:
    """They share their electrodes, and so make one batch."""
    setup = draw_setup(rng)
    scenes = (draw_scene(rng, corpus, setup, CLIP_SECONDS) for _ in range(count))
    return [_as_clip(scene, setup.layout) for scene in scenes]


def _as_clip(scene: Scene, layout: Layout) -> Clip:
    inputs = network_inputs(layout.site_signals(scene.channels), layout)
    frames = inputs.facts.shape[2]
    positions = [each.time * _FRAME_RATE - 0.5 for each in scene.planted]
    doubtful = near_any(frames, [time * _FRAME_RATE - 0.5 for time in scene.doubtful], 0.5)
    quiet = (1 - near_any(frames, positions)) * (1 - doubtful)
    peaks = [
        Peak(
            position,
            each.slack * _FRAME_RATE,
            # Or long runs would outweigh the lone discharges that matter most.
            min(1, (5 / len(positions)) ** 0.6),
            np.abs(each.field) / np.abs(each.field).max(),
        )
        for each, position in zip(scene.planted, positions, strict=True)
        if each.clear
    ]
    return Clip(inputs, layout.neighbours, [Answer(quiet, peaks)])
