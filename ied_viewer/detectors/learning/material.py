"""From marked recordings to the segments that a method learns from, bounded in size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning import negatives
from ied_viewer.detectors.learning.augmentation import MOST_STRETCH, resample, varied_copies
from ied_viewer.detectors.learning.candidates import REACH_SECONDS, STRIDE, Stage, peak_fields
from ied_viewer.detectors.learning.channels import reference_matrix, shared_channels
from ied_viewer.detectors.learning.examples import Examples, join
from ied_viewer.detectors.learning.labels import marks_with, onsets, sample_marks
from ied_viewer.detectors.learning.settings import LearningParameters, Shape
from ied_viewer.detectors.learning.signal import Signal
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Mark, Status

_MOST_MARKS = 500
_MARKS_TO_CHOOSE_CHANNELS = 60
_COPIES = 600
_CANDIDATES = 1600
_BACKGROUNDS = 300
# A reviewer's "no" outweighs the mere absence of a mark.
_REJECTED_COPIES = 200

StageFitter = Callable[[Floats, Floats, Sequence[Channel]], Stage]


@dataclass(frozen=True)
class Material:
    """`examples` are real segments, and `copies` are varied ones for the classifier only.

    `background` holds segments from random unmarked times.
    """

    recordings: Sequence[Recording]
    channels: Sequence[Channel]
    reference: Floats
    stage: Stage
    examples: Examples
    copies: Examples
    background: Floats


def gather(
    marked: Sequence[MarkedRecording],
    parameters: LearningParameters,
    shape: Shape,
    fit_stage: StageFitter,
    jitter: bool,
    progress: Progress,
) -> Material:
    """`jitter` moves the marks by up to half a stride, where every window is classified."""
    rng = np.random.default_rng(0)
    recordings = [example.recording for example in marked]
    accepted = [marks_with(example, Status.ACCEPTED) for example in marked]
    rejected = [marks_with(example, Status.REJECTED) for example in marked]
    channels = _choose_channels(recordings, accepted, parameters, shape, progress.part(0, 0.2))
    signals = _open(recordings, channels, parameters, shape)
    wide = _wide(shape)
    yes = _read(signals, sample_marks(accepted, _MOST_MARKS), wide, progress.part(0.2, 0.45))
    no = _read(signals, sample_marks(rejected, _MOST_MARKS), wide, progress.part(0.45, 0.6))
    if np.ptp(yes.segments, axis=2).max() < 1e-3:
        raise IedViewerError("The EEG is flat at every accepted mark. Check the marks' times.")
    decided = [a + r for a, r in zip(accepted, rejected, strict=True)]
    pieces = negatives.read_pieces(signals, decided, progress.part(0.6, 0.8))
    quiet = negatives.random_segments(pieces, _BACKGROUNDS, shape, rng)
    middle = quiet.segments[..., : 2 * shape.before]
    stage = fit_stage(yes.segments, middle, channels)

    def centred(examples: Examples, scatter: int) -> tuple[Examples, Floats]:
        offsets = rng.integers(-scatter, scatter + 1, len(examples))
        if stage.on_peaks:
            offsets = stage.offsets_to_peak(examples.segments, wide.before).astype(int)
        centres = wide.before + offsets.astype(float)
        segments = resample(examples.segments, centres, shape)
        times = examples.times + offsets / shape.rate
        return replace(examples, segments=segments, times=times), centres

    discharges, centres = centred(yes, STRIDE // 2 if jitter and not parameters.augment else 0)
    refused, refused_centres = centred(no, 0)
    if parameters.negatives == "balanced":
        others = refused.at_most(len(yes) // 2)
        unmarked = negatives.random_segments(pieces, len(yes) - len(others), shape, rng)
    else:
        others = refused
        doubtful = negatives.Likeness(discharges, shape) if parameters.doubt_unmarked else None
        rest = progress.part(0.8, 1)
        unmarked = negatives.candidate_segments(pieces, stage, _CANDIDATES, doubtful, rng, rest)
        if len(unmarked) < _BACKGROUNDS:
            unmarked = join([unmarked, quiet[len(unmarked) :]])
    copies = [discharges[:0]]
    if parameters.augment:
        copies.append(varied_copies(yes, centres, quiet.segments, stage, _COPIES, rng))
        if count := min(_REJECTED_COPIES, 20 * len(no)):
            copies.append(varied_copies(no, refused_centres, quiet.segments, stage, count, rng))
    reference = reference_matrix(channels, parameters.reference)
    examples = join([discharges, others, unmarked])
    return Material(recordings, channels, reference, stage, examples, join(copies), quiet.segments)


def _wide(shape: Shape) -> Shape:
    """Has the mark in the middle, and room to move to the peak and to stretch."""
    half = round(shape.after * MOST_STRETCH) + shape.samples(REACH_SECONDS) + STRIDE
    return Shape(shape.rate, half, half)


def _open(
    recordings: Sequence[Recording],
    channels: Sequence[Channel],
    parameters: LearningParameters,
    shape: Shape,
) -> list[Signal]:
    names = [channel.name for channel in channels]
    reference = reference_matrix(channels, parameters.reference)
    return [Signal(recording, names, reference, parameters, shape) for recording in recordings]


def _read(
    signals: Sequence[Signal], groups: Sequence[Sequence[Mark]], shape: Shape, progress: Progress
) -> Examples:
    parts = []
    for subject, (signal, marks) in enumerate(zip(signals, groups, strict=True)):
        step = progress.part(subject / len(signals), (subject + 1) / len(signals))
        times = onsets(marks)
        segments = signal.segments(times, shape.before, shape.after, step)
        labels = np.array([mark.status is Status.ACCEPTED for mark in marks], bool)
        scores = np.array([mark.score or 0 for mark in marks], int)
        parts.append(Examples(segments, labels, scores, np.full(len(marks), subject), times))
    return join(parts)


def _choose_channels(
    recordings: Sequence[Recording],
    accepted: Sequence[Sequence[Mark]],
    parameters: LearningParameters,
    shape: Shape,
    progress: Progress,
) -> list[Channel]:
    """Of too many channels, those that the marks name and those where they are sharpest."""
    channels = shared_channels(recordings, parameters.signals)
    if len(channels) <= parameters.max_channels:
        return channels
    signals = _open(recordings, channels, parameters, shape)
    sample = sample_marks(accepted, _MARKS_TO_CHOOSE_CHANNELS)
    fields = np.abs(peak_fields(_read(signals, sample, _wide(shape), progress).segments, shape))
    involvement = np.mean((fields / (fields.max(axis=1, keepdims=True) + 1e-12)) ** 4, axis=0)
    named = {recordings[0].find_channel(n) for n in {m.channel for g in accepted for m in g}}
    involvement += [channel in named for channel in channels]
    return [channels[row] for row in np.sort(np.argsort(-involvement)[: parameters.max_channels])]
