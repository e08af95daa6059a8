"""Whether the marks bear out an NNMF basis. A waveform that recurs need not be a discharge."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ied_viewer.algorithms.arrays import Bools, Ints
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf import Bases, Peaks
from ied_viewer.detectors.nnmf.screening import FOCUS, QUIET
from ied_viewer.recording import Recording
from ied_viewer.review import SAME_EVENT_SECONDS, Mark, Status

_MEMBER_WEIGHT = 0.5
_LEAST_SHARE = 0.25
_FEWEST_ACCEPTED, _FEWEST_UNREVIEWED = 2, 3


class Support(NamedTuple):
    """`text` says in a few words what the basis holds, and on what evidence."""

    borne_out: bool
    text: str


def support_for_bases(
    recording: Recording, model: Model, peaks: Peaks, marks: Sequence[Mark]
) -> list[Support]:
    """NNMF's own unreviewed marks are no evidence for its bases, and nor are those that may be."""
    bases = Bases.of(model)
    marks = sorted(marks, key=lambda mark: mark.onset)
    onsets = np.array([mark.onset for mark in marks])
    accepted, rejected, unreviewed = (
        np.array([mark.status is status for mark in marks], bool)
        for status in (Status.ACCEPTED, Status.REJECTED, Status.CANDIDATE)
    )
    unreviewed &= np.array([mark.detector not in ("", model.detector) for mark in marks], bool)
    ratios = peaks.heights / bases.thresholds[peaks.basis]
    # For each basis and mark, the highest peak at that moment in thresholds.
    active = np.zeros((len(bases), len(marks)))
    first, last = (np.searchsorted(onsets, peaks.times + s * SAME_EVENT_SECONDS) for s in (-1, 1))
    for step in range(int((last - first).max(initial=0))):
        rows = np.flatnonzero((first + step < last) & (ratios >= 1))
        np.maximum.at(active, (peaks.basis[rows], first[rows] + step), ratios[rows])
    fits = active * _lies_on(recording, bases, marks)
    owner = np.where(fits.any(axis=0), fits.argmax(axis=0), -1) if len(bases) else np.empty(0)
    firings = np.bincount(peaks.basis[ratios >= 1], minlength=len(bases))

    def judge(basis: int) -> Support:
        own, during, verdict = owner == basis, active[basis] > 0, bases.verdicts[basis]
        yes, no, maybe = (int((own & kind).sum()) for kind in (accepted, rejected, unreviewed))
        decided = int((during & (accepted | rejected)).sum())
        if yes >= max(min(_FEWEST_ACCEPTED, firings[basis]), _LEAST_SHARE * decided, 1):
            return Support(True, f"{FOCUS} ({yes:,} accepted)")
        if no > yes and no >= min(_FEWEST_ACCEPTED, firings[basis]):
            return Support(False, f"rejected in review ({no:,})")
        if verdict not in (FOCUS, QUIET):
            return Support(False, verdict)
        if yes + maybe >= max(_FEWEST_UNREVIEWED, _LEAST_SHARE * firings[basis]):
            return Support(True, f"{FOCUS} ({maybe:,} unreviewed)")
        elsewhere: Ints = np.flatnonzero(during & ~own & ~rejected)
        if verdict == FOCUS and 2 * len(elsewhere) > firings[basis]:
            channel, _ = Counter(marks[row].channel for row in elsewhere).most_common(1)[0]
            return Support(False, f"fires with marks {f'at {channel}' if channel else 'elsewhere'}")
        return Support(False, "recurs, unconfirmed" if verdict == FOCUS else verdict)

    return [judge(basis) for basis in range(len(bases))]


def _lies_on(recording: Recording, bases: Bases, marks: Sequence[Mark]) -> Bools:
    """Bases × marks: whether the mark is largest on one of the basis's main channels.

    A mark that names no channel may lie on any.
    """
    main = np.maximum(bases.weights, bases.spatial_factors) >= _MEMBER_WEIGHT
    rows = {recording.find_channel(name): row for row, name in enumerate(bases.channels)}

    def bases_at(name: str) -> Bools:
        parts = [name] if recording.find_channel(name) else name.split("-")
        found = [channel for part in parts if (channel := recording.find_channel(part))]
        known = [rows[channel] for channel in found if channel in rows]
        return np.asarray(main[known].any(axis=0) | (not found))

    by_name = {name: bases_at(name) for name in {mark.channel for mark in marks}}
    return np.array([by_name[m.channel] for m in marks], bool).reshape(len(marks), len(bases)).T
