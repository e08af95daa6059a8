"""From marked recordings to the segments that a method learns from, bounded in size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.learning.settings import LearningParameters, Shape
from ied_viewer.detectors.learning.step1_reading.channels import reference_matrix, shared_channels
from ied_viewer.detectors.learning.step1_reading.marks import (
    FEWEST_MARKS,
    marks_with,
    near,
    onsets,
    sample_marks,
)
from ied_viewer.detectors.learning.step1_reading.signal import Signal
from ied_viewer.detectors.learning.step2_candidates.stages import (
    REACH_SECONDS,
    STRIDE,
    Stage,
    peak_fields,
)
from ied_viewer.detectors.learning.step3_examples import negatives
from ied_viewer.detectors.learning.step3_examples.augmentation import (
    centred,
    varied_copies,
    widened,
)
from ied_viewer.detectors.learning.step3_examples.lookalikes import Likeness
from ied_viewer.detectors.learning.step3_examples.segments import Examples, join
from ied_viewer.detectors.learning.step3_examples.stray_marks import strays
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Channel, Recording
from ied_viewer.review import Mark, Status

_MARKS_TO_CHOOSE_CHANNELS = 60
_TEMPLATES = 200
_COPIES = 600
_CANDIDATES = 1600
# The graph of LPP grows with the square of this. Its paper had 4,609 in a night.
_ALL_CANDIDATES = 5000
_BACKGROUNDS = 300
# A reviewer's "no" outweighs the mere absence of a mark.
_REJECTED_COPIES = 200

StageFitter = Callable[[Floats, Floats, Sequence[Channel]], Stage]


@dataclass(frozen=True)
class Material:
    """`examples` are real segments, and `copies` are varied ones for the classifier only.

    `background` holds segments without a discharge. `pieces` are stretches spread over the
    recordings. `strays` counts the accepted marks that were left out as artefacts, and `notes`
    tell the user of any other limit. Material that was cut elsewhere has no recordings.
    """

    stage: Stage
    examples: Examples
    copies: Examples
    background: Floats
    reference: Floats
    recordings: Sequence[Recording] = ()
    channels: Sequence[Channel] = ()
    pieces: Sequence[negatives.Piece] = ()
    strays: int = 0
    notes: Sequence[str] = ()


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
    wide, most = widened(shape), parameters.max_marks
    yes = _read(signals, sample_marks(accepted, most), wide, progress.part(0.2, 0.45))
    refusals = [_apart(r, a) for r, a in zip(rejected, accepted, strict=True)]
    no = _read(signals, sample_marks(refusals, most), wide, progress.part(0.45, 0.6))
    if np.ptp(yes.segments, axis=2).max() < 1e-3:
        raise IedViewerError("The EEG is flat at every accepted mark. Check the marks' times.")
    decided = [a + r for a, r in zip(accepted, rejected, strict=True)]
    pieces = negatives.read_pieces(signals, decided, progress.part(0.6, 0.75))
    quiet = negatives.random_segments(pieces, _BACKGROUNDS, shape, rng)
    background = quiet.segments[..., : 2 * shape.before]
    stage = fit_stage(yes.segments, background, channels)
    read, notes = len(yes), []
    if read < (count := sum(map(len, accepted))):
        notes.append(f"The model learnt from {read} of {count} accepted marks (max_marks).")
    if parameters.doubt_unmarked and stage.on_peaks:
        step = progress.part(0.75, 0.8)
        seen = negatives.candidate_segments(pieces, stage, None, rng, _CANDIDATES, step)
        yes = yes[~strays(centred(yes, stage), seen, shape)]
        stage = fit_stage(yes.segments, background, channels)

    scatter = STRIDE // 2 if jitter and not (parameters.augment or stage.on_peaks) else 0
    discharges = centred(yes, stage, rng.integers(-scatter, scatter + 1, len(yes)))
    real, copies = [discharges, centred(no, stage)], [discharges[:0]]
    if parameters.negatives == "balanced":
        real[1] = real[1].at_most(len(yes) // 2)
        real.append(negatives.random_segments(pieces, len(yes) - len(real[1]), shape, rng))
    elif parameters.negatives == "all-candidates":
        step = progress.part(0.8, 1)
        found, count = negatives.all_candidates(signals, decided, stage, _ALL_CANDIDATES, step)
        real.append(found)
        if len(found) < count:
            notes.append(f"The model learnt against {len(found)} of {count} unmarked candidates.")
        if len(found) + len(no) < FEWEST_MARKS:
            peaks = stage.relaxed()
            real.append(negatives.candidate_segments(pieces, peaks, None, rng, _CANDIDATES, SILENT))
            notes.append("With hardly a false candidate, the model learnt against smaller peaks.")
    else:
        templates = discharges.at_most(_TEMPLATES).segments
        doubtful = Likeness(templates, shape) if parameters.doubt_unmarked else None
        harvest = partial(negatives.candidate_segments, pieces, stage, doubtful, rng)
        real.append(harvest(_CANDIDATES, progress.part(0.8, 0.9)))
        # Clean EEG has few candidates, and random segments make up the number.
        real.append(quiet[len(real[-1]) :])
        if parameters.augment:
            copies.append(harvest(_CANDIDATES // 2, progress.part(0.9, 1), sign=-1))
    if parameters.augment:
        copies.append(varied_copies(yes, quiet.segments, stage, _COPIES, rng))
        if count := min(_REJECTED_COPIES, 20 * len(no)):
            copies.append(varied_copies(no, quiet.segments, stage, count, rng))
    return Material(
        recordings=recordings,
        channels=channels,
        reference=reference_matrix(channels, parameters.reference),
        stage=stage,
        examples=join(real),
        copies=join(copies),
        background=quiet.segments,
        pieces=pieces,
        strays=read - len(yes),
        notes=notes,
    )


def _apart(rejected: Sequence[Mark], accepted: Sequence[Mark]) -> list[Mark]:
    """A rejected second mark of an accepted discharge says nothing against it."""
    doubles = near(onsets(rejected), accepted, 2 * REACH_SECONDS)
    return [mark for mark, double in zip(rejected, doubles, strict=True) if not double]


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
    fields = np.abs(peak_fields(_read(signals, sample, widened(shape), progress).segments, shape))
    involvement = np.mean((fields / (fields.max(axis=1, keepdims=True) + 1e-12)) ** 4, axis=0)
    named = {recordings[0].find_channel(n) for n in {m.channel for g in accepted for m in g}}
    involvement += [channel in named for channel in channels]
    return [channels[row] for row in np.sort(np.argsort(-involvement)[: parameters.max_channels])]
