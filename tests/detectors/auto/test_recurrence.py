import numpy as np

from ied_viewer.detectors.auto.scalp.candidates import Candidate
from ied_viewer.detectors.auto.scalp.recurrence import STRETCH_SECONDS, weigh_candidates
from ied_viewer.detectors.auto.scalp.signatures import signatures
from ied_viewer.detectors.auto.weights import shipped_model


def candidate(onset, logit, site, seed, sharpness=6.0):
    """A spike on `site` and its neighbour, in white noise."""
    signals = np.random.default_rng(seed).normal(0, 10, (19, 800)).astype(np.float32)
    signals[site : site + 2] -= 70 * np.exp(-(((np.arange(800) - 400) / 2.5) ** 2))
    return Candidate(
        onset, logit, sharpness, np.eye(19)[site], signatures(signals, np.array([400]))[0]
    )


def verdict_on_first(candidates):
    return next(weigh_candidates(candidates, shipped_model().arrays)).logit


def company(site, start=10.0):
    return [candidate(start + 5 * n, 5.0, site, n) for n in range(1, 12)]


def test_a_doubtful_candidate_gains_from_confident_ones_like_it_and_not_from_others():
    doubtful = candidate(1.0, -1.0, 3, 0)
    assert verdict_on_first([doubtful, *company(3)]) > 0
    assert verdict_on_first([doubtful, *company(12)]) < 0
    assert verdict_on_first([doubtful]) < 0


def test_company_does_not_raise_a_blunt_wave():
    assert verdict_on_first([candidate(1.0, -1.0, 3, 0, sharpness=1.2), *company(3)]) <= -1


def test_company_names_its_own_kind_and_no_other():
    def lead(site, largest):
        field = np.eye(19)[largest] + 0.9 * np.eye(19)[site]
        judged = [candidate(1.0, 3.0, site, 0)._replace(field=field), *company(3)]
        return next(weigh_candidates(judged, shipped_model().arrays)).rows[0]

    assert (lead(3, 4), lead(3, 15), lead(12, 13)) == (3, 3, 13)


def test_a_clear_discharge_needs_no_company():
    assert verdict_on_first([candidate(1.0, 7.0, 3, 0)]) > 0


def test_support_reaches_into_the_next_stretch():
    doubtful = candidate(1.0, -1.0, 3, 0)
    assert verdict_on_first([doubtful, *company(3, STRETCH_SECONDS)]) > 0


def test_every_candidate_is_weighed_once_in_order():
    candidates = [candidate(170.0 * n, 0.0, n, n) for n in range(8)]
    weighed = weigh_candidates(candidates, shipped_model().arrays)
    assert [each.onset for each in weighed] == [each.onset for each in candidates]
