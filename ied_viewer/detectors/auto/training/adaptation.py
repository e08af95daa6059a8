"""Training the shipped model onwards, on a hospital's own marks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ied_viewer.detectors.auto.layers import Weights
from ied_viewer.detectors.auto.training.batches import Batch, Clip, stack
from ied_viewer.detectors.auto.training.chance import Rng, one_of
from ied_viewer.detectors.auto.training.depth.teaching import DEPTH
from ied_viewer.detectors.auto.training.excerpts import Excerpt
from ied_viewer.detectors.auto.training.fitting import CLIPS, fit, new_and_recent
from ied_viewer.detectors.auto.training.moments import choose_moments, judged_marks, seen_on
from ied_viewer.detectors.auto.training.scalp.teaching import SCALP
from ied_viewer.detectors.auto.training.teaching import Teaching
from ied_viewer.detectors.auto.weights import model_arrays, shipped_model, weights_for
from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.run import DEFAULT_DETECTOR, run_detector
from ied_viewer.progress import Progress
from ied_viewer.recording.channel import ChannelType
from ied_viewer.review import Status

_TEACHING = {ChannelType.SCALP: SCALP, ChannelType.INTRACRANIAL: DEPTH}
_FEWEST_DECISIONS = 10
_MOST_OF_A_STATUS = 1000
# How often a clip is centred on each. A candidate is a random time.
_SHARES = {Status.ACCEPTED: 0.4, Status.REJECTED: 0.35, Status.CANDIDATE: 0.25}
_STEPS_A_DECISION, _MOST_STEPS = 3, 1200
_LEARNING_RATE = 1e-3
_REHEARSAL_WEIGHT = 1.5


@dataclass
class _Sample:
    """An even sample of all that it is offered, so memory does not grow with the cohort."""

    kept: list[Excerpt] = field(default_factory=list)
    offered: int = 0

    def offer(self, rng: Rng, excerpt: Excerpt) -> None:
        self.offered += 1
        if len(self.kept) < _MOST_OF_A_STATUS:
            self.kept.append(excerpt)
        elif (place := rng.integers(self.offered)) < _MOST_OF_A_STATUS:
            self.kept[place] = excerpt


_Material = dict[Status, _Sample]


def adapt(examples: Sequence[MarkedRecording], progress: Progress) -> Model:
    """A network with too little to learn from stays as it was shipped."""
    rng = np.random.default_rng(0)
    material = _gather(rng, examples, progress.part(0, 0.2, "Reading"))
    counts = {
        kind: len(samples[Status.ACCEPTED].kept) + len(samples[Status.REJECTED].kept)
        for kind, samples in material.items()
    }
    taught = [kind for kind, count in counts.items() if count >= _FEWEST_DECISIONS]
    if not taught:
        raise TooFewMarks(
            f"auto needs at least {_FEWEST_DECISIONS} accepted or rejected marks to learn from, "
            f"and the training recordings have {max(counts.values())}. Review more of them."
        )
    networks = {kind: weights_for(kind) for kind in _TEACHING}
    for index, kind in enumerate(taught):
        steps = min(_STEPS_A_DECISION * counts[kind], _MOST_STEPS)
        part = progress.part(0.2, 1).part(index / len(taught), (index + 1) / len(taught))
        networks[kind] = _teach(rng, _TEACHING[kind], networks[kind], material[kind], steps, part)
    facts = {
        "adapted_from": shipped_model().digest(),
        "recordings": len(examples),
        "decisions": {kind.value: counts[kind] for kind in taught},
    }
    arrays = model_arrays(networks)
    return Model(detector=DEFAULT_DETECTOR, parameters={}, channels=(), arrays=arrays, facts=facts)


def _gather(
    rng: Rng, examples: Sequence[MarkedRecording], progress: Progress
) -> dict[ChannelType, _Material]:
    material = {kind: {status: _Sample() for status in Status} for kind in _TEACHING}
    # No recording may fill the sample, however many marks it has.
    quota = max(2 * _MOST_OF_A_STATUS // max(len(examples), 1), 2)
    for index, marked in enumerate(examples):
        part = progress.part(index / len(examples), (index + 1) / len(examples))
        found = run_detector(DEFAULT_DETECTOR, marked.recording, progress=part).marks
        marks = judged_marks(marked, found)
        has_depth = bool(marked.recording.eeg_channels(ChannelType.INTRACRANIAL))
        for kind, teaching in _TEACHING.items():
            if names := {channel.name for channel in marked.recording.eeg_channels(kind)}:
                # Most intracranial spikes do not reach the scalp.
                unnamed = kind is ChannelType.INTRACRANIAL or not has_depth
                own = seen_on(marks, names, unnamed=unnamed)
                moments = list(choose_moments(rng, marked, own, quota))
                for moment, excerpt in zip(
                    moments, teaching.cut(rng, marked, moments), strict=True
                ):
                    material[kind][moment.mark.status].offer(rng, excerpt)
    return material


def _teach(
    rng: Rng,
    teaching: Teaching,
    shipped: Weights,
    material: _Material,
    steps: int,
    progress: Progress,
) -> Weights:
    """Half of every step rehearses the first training, so that the model keeps what it knew."""
    quiet = [e for e in material[Status.CANDIDATE].kept if not any(e.marks) and e.is_whole]
    draw = teaching.rehearsal([quiet[index] for index in rng.permutation(len(quiet))])
    rehearsed = new_and_recent(rng, lambda: draw(rng, CLIPS // 2), 40)
    own = _own_batches(rng, material, teaching.clip_seconds)
    network = teaching.network()
    network.load(shipped)
    both = ([_stressed(old), *new] for (old,), new in zip(rehearsed, own, strict=True))
    fit(network, both, steps, _LEARNING_RATE, progress, decay=0)
    return {**shipped, **network.arrays()}


def _stressed(batch: Batch) -> Batch:
    """A rejected mimic is much like a discharge, and would otherwise drag those down with it."""
    return batch._replace(weights=batch.weights * _REHEARSAL_WEIGHT)


def _own_batches(rng: Rng, material: _Material, seconds: float) -> Iterator[list[Batch]]:
    statuses = [status for status in _SHARES if material[status].kept]
    chances = np.array([_SHARES[status] for status in statuses])
    while True:
        by_sites: dict[int, list[Clip]] = defaultdict(list)
        for index in rng.choice(len(statuses), CLIPS // 2, p=chances / chances.sum()):
            clip = one_of(rng, material[statuses[index]].kept).clip(rng, seconds)
            by_sites[len(clip.neighbours)].append(clip)
        yield [stack(clips) for clips in by_sites.values()]
