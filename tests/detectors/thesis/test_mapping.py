from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.signal import resample_poly

from ied_viewer.detectors.mapping.estimates import estimate_intracranial
from ied_viewer.errors import IedViewerError
from ied_viewer.recording import ChannelType, Span
from ied_viewer.recording.memory import from_array
from tests.concurrent_patients import (
    DEPTH,
    ONSETS,
    SCALP,
    patient,
    signal,
    small,
    trained,
    with_channels,
)

TRANSLATORS = ["least-squares", "unet-cgan", "vae-cgan", "aae", "asae"]
MAPPING = ["msti-cpd", "msti-td", *TRANSLATORS]


class Watched:
    def __init__(self, source):
        self.source, self.names = source, set()

    def read(self, names, first, last):
        self.names.update(names)
        return self.source.read(names, first, last)


def read(recording, first, last, span=0):
    return recording.read_span(recording.channels, recording.spans[span], first, last)


@pytest.mark.parametrize("name", MAPPING)
def test_detecting_never_reads_an_intracranial_channel(name):
    detector, model = trained(name)
    recording = patient(9).recording.crop(stop=10)
    source = Watched(recording.source)
    recording = replace(recording, source=source)
    assert detector.detect(recording, model).marks
    detector.score_times(recording, model, ONSETS[:3])
    if name in TRANSLATORS:
        read(estimate_intracranial(recording, model), 0, 500)
    assert source.names == set(model.channels) == set(SCALP)


@pytest.mark.parametrize("name", MAPPING)
def test_training_names_the_kind_of_channel_that_is_missing(name):
    for names, kind in ((SCALP, "intracranial"), (DEPTH, "scalp")):
        with pytest.raises(IedViewerError, match=f"has no {kind} channel"):
            small(name).train([patient(), with_channels(patient(), names)])


def test_flat_intracranial_channels_are_refused():
    data = signal(0) * np.repeat([1, 0], [len(SCALP), len(DEPTH)])[:, None]
    marked = replace(patient(), recording=from_array(data, 200, SCALP + DEPTH))
    with pytest.raises(IedViewerError, match="intracranial channels are flat"):
        small("msti-td").train([marked])


def test_the_most_involved_contacts_are_kept():
    model = small("least-squares", "paper", contacts=2).train([patient()])
    assert model.arrays["estimated_channels"].tolist() == DEPTH[:2]


def test_msti_takes_its_temporal_factors_from_the_intracranial_channels():
    delayed = np.vstack([signal(0)[: len(SCALP)], np.roll(signal(0)[len(SCALP) :], 30, axis=1)])
    marked = replace(patient(), recording=from_array(delayed, 200, SCALP + DEPTH))
    for name in ("msti-cpd", "msti-td"):
        model = small(name, "paper", rank=1, classifier="dlda").train([marked])
        assert model.arrays["temporal_factors"].argmax() == pytest.approx(32 + 30, abs=6)


@pytest.mark.parametrize("name", TRANSLATORS)
def test_estimates_follow_the_unseen_intracranial_signal_in_microvolts(name):
    estimates = estimate_intracranial(patient(9).recording.select(SCALP), trained(name)[1])
    assert [(c.name, c.type) for c in estimates.channels] == [
        (contact, ChannelType.INTRACRANIAL) for contact in DEPTH
    ]
    made, true = read(estimates, 0, 12_000)[0], signal(9)[len(SCALP)]
    assert np.corrcoef(made, true)[0, 1] > 0.6
    assert 0.3 < made.std() / true.std() < 1.5


@pytest.mark.parametrize("name", TRANSLATORS)
def test_any_window_of_an_estimate_holds_the_same_samples_on_any_thread(name):
    estimates = estimate_intracranial(patient(9).recording, trained(name)[1])
    with ThreadPoolExecutor(3) as pool:
        pieces = pool.map(lambda w: read(estimates, *w), pairwise([0, 1, 299, 300, 917, 2000]))
    np.testing.assert_allclose(np.hstack(list(pieces)), read(estimates, 0, 2000), atol=0.5)


def test_estimates_keep_their_place_after_a_gap_and_at_another_rate():
    recording = from_array(resample_poly(signal(9), 32, 25, axis=1), 256, SCALP + DEPTH)
    recording = replace(recording, spans=(Span(0, 20.25, 0), Span(100, 139.75, 20.25)))
    estimates = estimate_intracranial(recording, trained("least-squares")[1])
    assert estimates.spans == recording.spans
    assert read(estimates, 0, 300, span=1)[0].argmin() == pytest.approx(150, abs=1)


def test_other_models_and_damaged_ones_make_no_estimates():
    recording, model = patient().recording, trained("least-squares")[1]
    with pytest.raises(IedViewerError, match="msti-td makes no estimate"):
        estimate_intracranial(recording, trained("msti-td")[1])
    damaged = replace(model, arrays=model.arrays | {"mapping": model.arrays["mapping"][:1]})
    with pytest.raises(IedViewerError, match="damaged"):
        estimate_intracranial(recording, damaged)
