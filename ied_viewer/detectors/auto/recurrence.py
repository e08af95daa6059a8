"""The second look: candidates that repeat with one field and shape support each other."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np
from scipy.special import expit

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.detectors.auto.candidates import Candidate

STRETCH_SECONDS = 300.0
EVIDENCE_COUNT = 8
LOGIT_UNIT = 3.0
_WITNESSES = 150
_SHIFTS = 11
_ALIKE_FROM, _ALIKE_FULLY = 0.15, 0.4
_MOST_SUPPORT = 80.0
_TINY = 1e-4


def weigh_candidates(
    candidates: Iterable[Candidate], weights: Mapping[str, Floats]
) -> Iterator[tuple[Candidate, float]]:
    """Each candidate with its final log-odds: the network's, corrected by a small perceptron."""
    for stretch, evidence in gather_evidence(candidates):
        hidden = np.maximum(evidence @ weights["evidence"] + weights["evidence_bias"], 0)
        logits = LOGIT_UNIT * evidence[:, 0] + hidden @ weights["belief"] + weights["belief_bias"]
        yield from zip(stretch, logits.tolist(), strict=True)


def gather_evidence(candidates: Iterable[Candidate]) -> Iterator[tuple[list[Candidate], Floats]]:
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


def _evidence(judged: Sequence[Candidate], others: Sequence[Candidate]) -> Floats:
    """Judged × `EVIDENCE_COUNT`: the network's log-odds, and the fit to the best template.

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
    columns = (
        own_logits / LOGIT_UNIT,
        cosines[best] * 5,  # likeness to the template
        np.minimum(cosines[best] * sizes / 5, 12),  # the matched filter's output
        np.log1p(np.minimum(support, _MOST_SUPPORT)),  # the template's witnesses
        template_mean(logits[chosen], own_logits) / LOGIT_UNIT,  # their confidence
        np.minimum(lengths[best] / support, 1) * 3,  # their agreement
        np.clip(np.log(relative_size), -2, 2) * 2,  # size against theirs
        np.log1p(np.minimum(all_support, _MOST_SUPPORT)),  # discharges of any kind
    )
    return np.column_stack(columns)


def _unit_vectors(signatures: Floats, shift: int) -> tuple[Floats, Floats]:
    """The signatures, cut `shift` samples from their start and flattened, and their lengths."""
    kept = signatures.shape[2] - _SHIFTS + 1
    vectors = signatures[:, :, shift : shift + kept].reshape(len(signatures), -1)
    sizes = np.linalg.norm(vectors, axis=1) + _TINY
    return vectors / sizes[:, None], sizes
