"""Building the shipped networks from nothing. docs/auto.md gives the data's sources and terms.

`normal/` holds the healthy people, of whom every fifth is left out for measuring. `clinical/`
holds clips with their `labels.csv`; one of 50 s takes the label of its middle 10 s. `depth/normal/`
and `depth/channels.tsv` are the intracranial atlas. Each training clip is drawn afresh from these,
with simulated discharges and mimics added.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.detectors.auto.training.depth import clips as depth
from ied_viewer.detectors.auto.training.depth.threshold import with_threshold_set
from ied_viewer.detectors.auto.training.fitting import CLIPS, fit, new_and_recent
from ied_viewer.detectors.auto.training.network import DepthNetwork, ScalpNetwork
from ied_viewer.detectors.auto.training.scalp import clips as scalp
from ied_viewer.detectors.auto.training.scalp.corpus import UNFIT, clips_of_class, load_corpus
from ied_viewer.detectors.auto.training.scalp.cortex import load_cortex
from ied_viewer.detectors.auto.training.scalp.second_look import fit_second_look, judged_evidence
from ied_viewer.progress import Progress

_LEARNING_RATE = 6e-3
_LAST_LEARNING_RATE = 8e-4
_LAST_SHARE = 0.12
_STEPS_A_SCENE = 14


class Built(NamedTuple):
    weights: Weights
    facts: dict[str, Any]


def build_scalp(data: Path, seed: int, steps: int, progress: Progress) -> Built:
    """A network is too sure of EEG that it has seen, so the confidence is learnt while a fifth of
    the real EEG is still new to it. It then goes on with all of it.
    """
    rng = _seeded(seed)
    people, left_out = _without_a_fifth(sorted((data / "normal").glob("*.edf")))
    parts = [
        [path for path in people if path.stem not in UNFIT],
        *(clips_of_class(data / "clinical", name) for name in ("none", "discharges")),
    ]
    cortex = load_cortex(_depth_files(data), data / "depth" / "channels.tsv")
    first, later = zip(*map(_without_a_fifth, parts), strict=True)
    seen, unseen = (load_corpus(each[0], each[1], each[2], cortex) for each in (first, later))
    network, last = ScalpNetwork(), round(_LAST_SHARE * steps)
    batches = new_and_recent(rng, lambda: scalp.draw_clips(rng, seen, CLIPS))
    fit(network, batches, steps - last, _LEARNING_RATE, progress.part(0, 0.8))
    scenes, part = max(steps // _STEPS_A_SCENE, 2), progress.part(0.8, 0.88, "confidence")
    second_look = fit_second_look(judged_evidence(rng, unseen, network.arrays(), scenes, part))
    everything = seen + unseen
    batches = new_and_recent(rng, lambda: scalp.draw_clips(rng, everything, CLIPS))
    fit(network, batches, last, _LAST_LEARNING_RATE, progress.part(0.88, 1))
    facts = {
        "trained_on": [path.stem for part in parts for path in part],
        "left_out": [path.stem for path in left_out],
    }
    return Built(network.arrays() | second_look, facts | {"seed": seed, "steps": steps})


def build_depth(data: Path, seed: int, steps: int, progress: Progress) -> Built:
    """A fifth of the patients are left out, and set the default threshold."""
    rng, paths = _seeded(seed), _depth_files(data)
    left_out = sorted(set(map(_patient, paths)))[4::5]
    implants = [depth.load_implant(path) for path in paths if _patient(path) not in left_out]
    network = DepthNetwork()
    batches = new_and_recent(rng, lambda: depth.draw_clips(rng, implants, CLIPS))
    fit(network, batches, steps, _LEARNING_RATE, progress)
    weights = with_threshold_set(network.arrays(), [p for p in paths if _patient(p) in left_out])
    return Built(weights, {"depth": {"seed": seed, "steps": steps, "left_out": left_out}})


def _seeded(seed: int) -> np.random.Generator:
    torch.manual_seed(seed)
    return np.random.default_rng(seed)


def _patient(path: Path) -> str:
    return path.stem.partition("_")[0]


def _depth_files(data: Path) -> list[Path]:
    return sorted((data / "depth" / "normal").glob("*.edf"))


def _without_a_fifth(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    fifth = list(paths[4::5])
    return [path for path in paths if path not in fifth], fifth
