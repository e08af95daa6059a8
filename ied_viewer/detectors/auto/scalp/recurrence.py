"""The second look: candidates that repeat with one field and shape support each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.scalp.candidates import Candidate
from ied_viewer.detectors.auto.scalp.peaks import involved_rows

STRETCH_SECONDS = 300.0
EVIDENCE_COUNT = 11
# The column that is 0 for a blunt wave, which recurrence must not raise, and 1 for a sharp one.
MAY_RISE = 10
LOGIT_UNIT = 3.0
_BLUNT, _SHARP = 1.5, 2.5
_WITNESSES = 150
_SHIFTS = 11
_ALIKE_FROM, _ALIKE_FULLY = 0.15, 0.4
_SAME_FOCUS, _OUTSIDE_SHARE, _FEWEST_TO_OVERRULE = 0.35, 0.4, 3
_MOST_SUPPORT = 80.0
_TINY = 1e-4


class Evidence(NamedTuple):
    """Candidates × `EVIDENCE_COUNT`, each one's field, and the mean field of its template."""

    columns: Floats
    fields: Floats
    usual_fields: Floats


class Weighed(NamedTuple):
    """`rows` are the group's involved channels, the largest first."""

    onset: float
    logit: float
    rows: list[int]


def weigh_candidates(
    candidates: Iterable[Candidate], weights: Mapping[str, Floats]
) -> Iterator[Weighed]:
    """The final log-odds are the network's, corrected by a small perceptron."""
    # The first released model took only the first eight columns, and raised blunt waves too.
    known = len(weights["evidence"])
    for stretch, (columns, fields, usual_fields) in gather_evidence(candidates):
        hidden = np.maximum(columns[:, :known] @ weights["evidence"] + weights["evidence_bias"], 0)
        change = hidden @ weights["belief"] + weights["belief_bias"]
        if known == EVIDENCE_COUNT:
            change = np.minimum(change, change * columns[:, MAY_RISE])
        named = map(involved_rows, fields, usual_fields)
        for candidate, gained, rows in zip(stretch, change.tolist(), named, strict=True):
            yield Weighed(candidate.onset, candidate.logit + gained, rows)


def gather_evidence(candidates: Iterable[Candidate]) -> Iterator[tuple[list[Candidate], Evidence]]:
    """A stretch at a time, each compared with itself and the stretches before and after it."""
    stretches = groupby(candidates, lambda candidate: candidate.onset // STRETCH_SECONDS)
    before: list[Candidate] = []
    current: list[Candidate] = []
    for _, group in stretches:
        after = list(group)
        if current:
            yield current, _evidence(current, before + after)
        before, current = current, after
    if current:
        yield current, _evidence(current, before)


def _evidence(judged: Sequence[Candidate], others: Sequence[Candidate]) -> Evidence:
    """The network's log-odds, the sharpness, and the fit to the best template.

    The most confident candidates are the witnesses. Each seeds a template: the sum of the
    witnesses that resemble it, weighted by their probability. A candidate is taken out of a
    template before it is compared with it, so nothing supports itself. The columns are scaled to
    a spread near 1, and capped at what training has seen.
    """
    everyone = [*judged, *others]
    logits = np.array([candidate.logit for candidate in everyone], np.float32)
    chosen = np.argsort(-logits, kind="stable")[:_WITNESSES]
    stacked = np.array([candidate.signature for candidate in everyone])
    witnesses, witness_sizes = _unit_vectors(stacked[chosen], _SHIFTS // 2)
    belief = expit(logits[chosen] - 0.5)
    likeness = (witnesses @ witnesses.T - _ALIKE_FROM) / (_ALIKE_FULLY - _ALIKE_FROM)
    members = belief * np.clip(likeness, 0, 1)
    templates = members @ witnesses

    rows = np.arange(len(judged))
    is_witness = (rows[:, None] == chosen).astype(np.float32)
    own = is_witness @ members.T
    centred, sizes = _unit_vectors(stacked[: len(judged)], _SHIFTS // 2)
    overlaps = []
    for shift in range(_SHIFTS):
        shifted, _ = _unit_vectors(stacked[: len(judged)], shift)
        overlaps.append(shifted @ templates.T - own * np.sum(shifted * centred, axis=1)[:, None])
    squares = np.sum(templates**2, axis=1) - 2 * own * (centred @ templates.T) + own**2
    lengths = np.sqrt(np.maximum(squares, _TINY))
    cosines = np.clip(np.max(overlaps, axis=0) / lengths, -1, 1) * (1 - is_witness)
    supports = np.maximum(members.sum(axis=1) - own, 0)
    merits = cosines * supports / (supports + 0.7) - is_witness
    best = rows, merits.argmax(axis=1)
    support = supports[best] + 10 * _TINY

    def template_mean(values: Floats, own_values: Floats) -> Floats:
        mean: Floats = ((members @ values)[best[1]] - own[best] * own_values) / support
        return mean

    own_logits = logits[rows]
    relative_size = sizes / np.maximum(template_mean(witness_sizes, sizes), _TINY)
    all_support = np.maximum(belief.sum() - is_witness @ belief, 0)
    sharpness = np.array([candidate.sharpness for candidate in everyone])
    sharp = np.log(np.clip(sharpness, 1, 30))
    columns = (
        own_logits / LOGIT_UNIT,
        cosines[best] * 5,  # likeness to the template
        np.minimum(cosines[best] * sizes / 5, 12),  # the matched filter's output
        np.log1p(np.minimum(support, _MOST_SUPPORT)),  # the template's witnesses
        template_mean(logits[chosen], own_logits) / LOGIT_UNIT,  # their confidence
        np.minimum(lengths[best] / support, 1) * 3,  # their agreement
        np.clip(np.log(relative_size), -2, 2) * 2,  # size against theirs
        np.log1p(np.minimum(all_support, _MOST_SUPPORT)),  # discharges of any kind
        sharp[rows],
        template_mean(sharp[chosen], sharp[rows]),
        np.clip((sharpness[rows] - _BLUNT) / (_SHARP - _BLUNT), 0, 1),
    )
    fields = members[best[1]] @ np.array([everyone[row].field for row in chosen])
    trusted = (cosines[best] > _ALIKE_FROM) / (members.sum(axis=1)[best[1]] + 1)
    usual, own_fields = fields * trusted[:, None], np.array([each.field for each in judged])
    # It fits its template well and yet is largest outside that field: an artefact fell on it.
    elsewhere = usual[rows, own_fields.argmax(axis=1)] < _OUTSIDE_SHARE * usual.max(axis=1)
    masked = elsewhere & (cosines[best] > _SAME_FOCUS) & (support > _FEWEST_TO_OVERRULE)
    own_fields[masked] = usual[masked] / usual[masked].max(axis=1, keepdims=True)
    return Evidence(np.column_stack(columns), own_fields, usual)


def _unit_vectors(signatures: Floats, shift: int) -> tuple[Floats, Floats]:
    """The signatures, cut `shift` samples from their start and flattened, and their lengths."""
    kept = signatures.shape[2] - _SHIFTS + 1
    vectors = signatures[:, :, shift : shift + kept].reshape(len(signatures), -1)
    sizes = np.linalg.norm(vectors, axis=1) + _TINY
    return vectors / sizes[:, None], sizes
