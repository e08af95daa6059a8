from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.detectors.learning import settings
from ied_viewer.detectors.learning.step3_examples import gathering
from ied_viewer.detectors.lpp_svm.neighbours import confirmed, neighbouring
from ied_viewer.detectors.lpp_svm.traces import PUBLISHED_LIMITS, FocusTraces
from ied_viewer.detectors.registry import create_detector
from ied_viewer.progress import SILENT
from ied_viewer.recording.memory import from_array
from tests.concurrent_patients import FIELD, ONSETS, SCALP, patient, signal


def channels(*labels):
    return from_array(np.zeros((len(labels), 10)), 200, labels).channels


def test_the_published_half_wave_limits_hold():
    time = np.arange(1200) / 100
    spikes = {2: (100, 0.02), 4: (30, 0.02), 6: (700, 0.02), 8: (-100, 0.02), 10: (200, 0.25)}
    trace = -sum(
        size * np.maximum(1 - np.abs(time - at) / (2 * width), 0)
        for at, (size, width) in spikes.items()
    )
    trace += 3 * np.cos(2 * np.pi * 10 * time + np.pi) * (np.abs(time - 10) > 0.6)
    arrays = {"weights": np.ones((1, 1)), "limits": PUBLISHED_LIMITS}
    assert FocusTraces(settings.Shape(100, 10, 21), arrays).find(trace[None])[0].tolist() == [200]


def test_neighbours_are_close_on_the_scalp_or_next_on_a_shaft():
    assert neighbouring(channels("F7", "T3", "T4", "O1"))[1].tolist() == [True, False, False, False]
    contacts = neighbouring(channels("LH1", "LH3", "LH2", "RH1", "RH2"))
    assert contacts[0].tolist() == [False, False, True, False, False]


@pytest.mark.parametrize(("row", "lag", "expected"), [(1, 2, 1), (1, 4, 0), (2, 0, 0)])
def test_a_neighbour_must_confirm_within_20_ms(row, lag, expected):
    traces = np.zeros((1, 3, 31))
    traces[0, 0, 10], traces[0, row, 10 + lag] = -9, -5
    chain = np.abs(np.subtract.outer(range(3), range(3))) == 1
    assert confirmed(traces, 10, chain, lambda waves: 1.0 * (waves[:, 10] < -4)) == [expected]


def published_material(data):
    marked = replace(patient(), recording=from_array(data, 200, SCALP))
    detector = create_detector("lpp-svm", "paper")
    return gathering.gather(
        [marked], detector.parameters, detector.shape, detector.fit_stage, False, SILENT
    )


def with_transients(times):
    data = signal(0)[: len(SCALP)].copy()
    for time in times:
        data[:, round(time * 200) + np.arange(-4, 5)] -= np.outer(FIELD, 120 * np.hanning(9))
    return data


def test_the_published_negatives_are_the_unmarked_candidates_and_nothing_else(monkeypatch):
    planted = ONSETS[::3] + 0.7
    material = published_material(with_transients(planted))
    times = material.examples.times[~material.examples.labels]
    np.testing.assert_allclose(times, planted, atol=0.011)
    assert not material.notes
    monkeypatch.setattr(gathering, "_ALL_CANDIDATES", 5)
    assert "against 5 of 13" in published_material(with_transients(planted)).notes[0]


def test_without_false_candidates_smaller_peaks_stand_in_and_it_says_so():
    material = published_material(with_transients(()))
    others = material.examples.segments[~material.examples.labels]
    waves = material.stage.traces(others)[:, 0]
    assert len(waves) >= len(ONSETS) and (waves[:, 5:16].argmin(axis=1) == 5).all()
    assert "smaller peaks" in material.notes[0]


def test_the_published_waveforms_are_classified_without_their_baseline():
    data = with_transients(ONSETS[::3] + 0.7)
    drift = 3000 + 20 * np.arange(data.shape[1]) / 200
    level, drifting = (published_material(d).examples for d in (data, data + drift))
    np.testing.assert_allclose(drifting.segments, level.segments, atol=0.5)


def test_the_patterns_are_waveforms_where_the_filters_zigzag():
    arrays = create_detector("lpp-svm").train([patient()]).arrays
    filters, patterns = (
        np.sum(np.diff(columns, axis=0) ** 2, axis=0) / np.sum(columns**2, axis=0)
        for columns in (arrays["temporal_factors"], arrays["temporal_patterns"])
    )
    assert np.median(patterns) < 1 < 2 < np.median(filters)
