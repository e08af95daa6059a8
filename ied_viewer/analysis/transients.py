"""Finding and measuring the transient at a mark. Every panel and export takes it from here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.analysis.artefacts import Suspect, looks_like, reaches_neighbours
from ied_viewer.analysis.criteria import judge
from ied_viewer.analysis.head import Head
from ied_viewer.analysis.signals import (
    BAND,
    average_scalp,
    same_kind,
    unit,
    usable_channels,
    without_muscle,
    without_slow_waves,
)
from ied_viewer.analysis.waveform import CONTEXT_SECONDS, Measures, measure
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

RATE = 200.0
_CENTRE = round(CONTEXT_SECONDS * RATE)
_SNAP, _COMPLEX = 11, 30
_TAPER = np.exp(-np.square(np.arange(-_COMPLEX, _COMPLEX + 1) / RATE / 0.09)).astype(np.float32)
_NEARNESS = 1 - 0.25 * np.square(np.arange(-_SNAP, _SNAP + 1) / _SNAP)
_POSITIVE_WEIGHT = 0.7
_BACKGROUND_STEP, _BY_CHANCE = 3, 2.5
_VALUES_PER_READ = 2_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Transient:
    """`signal` is channels × samples in microvolts, with the extreme at `row` and `peak`.

    `offset` is the seconds from the mark to that. `field` is a unit vector over the channels for
    the whole complex, so it is the same whichever phase was marked.
    """

    signal: Floats
    row: int
    peak: int
    offset: float
    is_negative: bool
    field: Floats
    measures: Measures
    criteria: tuple[bool | None, ...]
    artefact: str


class Examiner:
    def __init__(self, recording: Recording) -> None:
        self.channels = channels = usable_channels(recording)
        self.head = Head(channels)
        hearts = [c for c in recording.channels if c.type is ChannelType.ECG and not c.bad]
        self._recording = recording
        self._reader = Reader(recording, [c.name for c in (*channels, *hearts[:1])], BAND, RATE)
        self.rate = self._reader.rate
        self._row_of = {channel.name: row for row, channel in enumerate(channels)}
        kinds = {c.type: row for row, c in enumerate(channels)}
        self._kinds = {kind: same_kind(channels, row) for kind, row in kinds.items()}

    def examine(
        self, marks: Sequence[Mark], progress: Progress = SILENT
    ) -> Iterator[tuple[int, Transient]]:
        """Each mark's position in `marks` with its transient, in time order."""
        onsets, count = np.array([mark.onset for mark in marks], float), len(self.channels)
        order = np.argsort(onsets, kind="stable")
        batch = max(_VALUES_PER_READ // (2 * _CENTRE * count), 1)
        for first in range(0, len(marks), batch):
            indices = order[first : first + batch]
            shares = first / len(marks), (first + len(indices)) / len(marks)
            step = progress.part(*shares, "Reading the marks")
            read = self._reader.segments(onsets[indices], _CENTRE, _CENTRE, step)
            signals = average_scalp(read[:, :count], self.channels)
            for index, signal, rest in zip(indices.tolist(), signals, read[:, count:], strict=True):
                step(1.0)  # a batch is too long to wait for a cancel or a rest
                named = self._recording.find_channel(marks[index].channel)
                row = self._row_of.get(named.name) if named else None
                yield index, self._transient(signal, rest[0] if len(rest) else None, row)

    def _transient(self, signal: Floats, ecg: Floats | None, named: int | None) -> Transient:
        head, rate = self.head, self.rate
        sharp = without_slow_waves(signal[:, _CENTRE // 2 : -_CENTRE // 2], rate)
        # Twice, or a blink beside the mark would outweigh the discharge.
        field = self._field(without_muscle(without_slow_waves(sharp, rate), rate), named)
        row = int(np.abs(field).argmax()) if named is None else named
        middle = sharp.shape[1] // 2
        near = sharp[row, middle - _SNAP : middle + _SNAP + 1]
        size = np.abs(near) * _NEARNESS
        if self.channels[row].type is ChannelType.SCALP and len(self.channels[row].electrodes) < 2:
            size[near > 0] *= _POSITIVE_WEIGHT  # a discharge is negative on the scalp, as a rule
        peak = _CENTRE - _SNAP + int(size.argmax())
        is_negative = bool(near[size.argmax()] < 0)
        measures = measure(-signal[row] if is_negative else signal[row], rate, peak)
        feet = [peak + round(time * rate) for time in (measures.start, measures.end)]
        heights = head.against_quiet(signal[:, peak] - signal[:, feet].mean(axis=1))
        artefact = looks_like(Suspect(head, row, heights, signal[row], ecg, peak, rate, measures))
        return Transient(
            signal=signal,
            row=row,
            peak=peak,
            offset=(peak - _CENTRE) / rate,
            is_negative=is_negative,
            field=-field if field[row] < 0 else field,
            measures=measures,
            criteria=judge(measures, reaches_neighbours(head, heights, row), artefact),
            artefact=artefact,
        )

    def _field(self, sharp: Floats, named: int | None) -> Floats:
        """Each channel's share in the time course that stands out most near the mark."""
        middle = sharp.shape[1] // 2
        near = sharp[:, middle - _COMPLEX : middle + _COMPLEX + 1] * _TAPER
        # A channel that is restless throughout should not say what the time course is.
        noise = np.abs(sharp).mean(axis=1)
        weighted = near / np.maximum(noise + np.median(noise), 1e-6)[:, None]
        first = int(np.square(weighted).sum(axis=1).argmax()) if named is None else named
        alike = self._kinds[self.channels[first].type]
        shares = weighted @ weighted[first] * alike
        course = unit((shares * np.abs(shares)) @ weighted)
        field = near @ course
        if self.channels[first].type is ChannelType.SCALP:
            kept = _without_rhythm(field * alike, sharp * alike[:, None], course * _TAPER)
            # Where little is left on the mark's own channel, that rhythm is what was marked.
            field = kept if abs(kept[first]) >= abs(field[first]) / 2 else field
        return unit(self.head.against_quiet(field) * alike)


def _without_rhythm(field: Floats, sharp: Floats, course: Floats) -> Floats:
    """Alpha fits a sharp wave's course too, and lends its field to any that it is in step with.

    So the background's main field is taken off, as far as it fits as well away from the mark.
    """
    windows = sliding_window_view(sharp, len(course), axis=1)[:, ::_BACKGROUND_STEP]
    middle, own = windows.shape[1] // 2, _COMPLEX // _BACKGROUND_STEP
    fits = np.delete(np.einsum("cts,s->ct", windows, course), np.s_[middle - own : middle + own], 1)
    main = unit(fits[:, np.abs(fits).sum(axis=0).argsort()[-fits.shape[1] // 4]])
    for _ in range(3):
        main = unit(fits @ np.sign(main @ fits))
    share, usual = float(main @ field), float(np.median(np.abs(main @ fits)))
    kept: Floats = field - main * share * min((_BY_CHANCE * usual) ** 2 / max(share**2, 1e-12), 1)
    return kept
