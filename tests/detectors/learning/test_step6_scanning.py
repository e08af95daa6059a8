from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.learning.step1_reading.marks import onsets
from ied_viewer.detectors.model import load_model, save_model
from ied_viewer.detectors.registry import create_detector
from ied_viewer.detectors.run import detector_for
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording import Span, blocks
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.windows import Reader

FIXTURES = Path(__file__).parents[2] / "fixtures"


def confident(detection):
    return [mark for mark in detection.marks if mark.confidence >= 0.5]


@pytest.mark.parametrize("name", ["tca-sca", "tca", "sca", "scfa", "cfa", "lpp-svm"])
def test_unseen_discharges_get_one_mark_on_their_peak(name, patient, trained):
    detector, model = trained(name)
    marks = detector.detect(patient.recording, model).marks
    summary = patient.compare(marks, tolerance=0.03).summary
    assert summary.sensitivity >= 0.9
    assert summary.precision >= 0.8
    assert np.diff(onsets(marks)).min() > 0.2 - 1e-6
    assert all(m.detector == name and m.channel == m.channels[0] for m in marks)
    nearest = [min(marks, key=lambda m: abs(m.onset - true.onset)) for true in patient.marks]
    named = [true.channel in m.channels for true, m in zip(patient.marks, nearest, strict=True)]
    assert np.mean(named) >= 0.9


@pytest.mark.parametrize("name", ["tca-sca", "scfa", "lpp-svm"])
def test_the_paper_preset_separates_segments(name, make_patient):
    patient = make_patient(foci=1)
    detector = create_detector(name, "paper")
    model = detector.train([patient.first])
    times = onsets([mark for mark in patient.marks if mark.onset > patient.half])
    on, off = (detector.score_times(patient.recording, model, t) for t in (times, times - 0.7))
    assert np.mean(on >= 0.5) > np.mean(off >= 0.5) + 0.4
    assert (
        patient.compare(detector.detect(patient.recording, model).marks).summary.sensitivity > 0.6
    )


def test_both_views_must_agree(patient, trained):
    times = np.concatenate([onsets(patient.marks), np.arange(1, 170.0)])
    both, model = trained("tca-sca")
    alone = [
        create_detector(n).score_times(patient.recording, model, times) for n in ("tca", "sca")
    ]
    together = both.score_times(patient.recording, model, times)
    np.testing.assert_allclose(np.maximum(together, 0.05), np.maximum(np.minimum(*alone), 0.05))


def test_marks_do_not_depend_on_the_block_size(name, patient, trained, monkeypatch):
    detector, model = trained(name)
    whole = confident(detector.detect(patient.recording, model))
    monkeypatch.setattr(blocks, "block_seconds", lambda reader: 7.3)
    pieces = confident(detector.detect(patient.recording, model))
    assert [(m.onset, m.channel) for m in pieces] == [(m.onset, m.channel) for m in whole]
    np.testing.assert_allclose(*([m.confidence for m in s] for s in (pieces, whole)), atol=0.02)


def test_scoring_at_times_agrees_with_the_scan(name, patient, trained):
    detector, model = trained(name)
    marks = confident(detector.detect(patient.recording, model))[::-1]
    scores = detector.score_times(patient.recording, model, onsets(marks) + 0.01)
    assert np.mean(np.abs(scores - [mark.confidence for mark in marks]) < 0.02) > 0.9


def test_times_count_gaps(name, patient, trained):
    detector, model = trained(name)
    gapped = replace(patient.recording, spans=(Span(0, 60.3, 0), Span(160.3, 280, 60.3)))
    marks = confident(detector.detect(gapped, model))
    assert not [mark for mark in marks if 60.3 <= mark.onset < 160.3]
    assert patient.compare([replace(m, onset=m.onset - 100) for m in marks]).summary.f1 > 0.85


def test_a_model_applies_at_another_rate_gain_order_and_spelling(name, patient, trained):
    detector, model = trained(name)
    names = list(model.channels)[::-1]
    data = Reader(patient.recording, names, Band(), 500).read(0, patient.recording.duration).data
    spelling = {"T3": "T7", "T7": "T3", "T4": "T8", "T8": "T4"}
    other = from_array(2 * data, 500, [spelling.get(name, name) for name in names])
    marks = detector.detect(other, model).marks
    assert patient.compare(marks).summary.f1 > 0.85
    assert {mark.channel for mark in marks} <= {channel.name for channel in other.channels}


def test_a_bad_channel_is_ignored(patient, trained):
    detector, model = trained("tca-sca")
    data, channels = patient.data, patient.recording.channels
    row = [channel.name for channel in channels].index("Pz")
    data[row] = np.random.default_rng(0).normal(0, 5000, data.shape[1])
    noisy = from_array(data, channels[0].rate, [channel.label for channel in channels])
    flagged = replace(noisy, channels=tuple(replace(c, bad=c.name == "Pz") for c in channels))
    assert patient.compare(detector.detect(flagged, model).marks).summary.f1 > 0.85


def test_a_mismatch_names_the_missing_channels(name, patient, trained):
    detector, model = trained(name)
    fewer = patient.recording.select(set(model.channels) - {"Cz", "O1"})
    with pytest.raises(IedViewerError, match=r"No channel (O1, Cz|Cz, O1) "):
        detector.detect(fewer, model)


def test_flat_or_very_short_eeg_gives_no_marks(name, patient, trained):
    detector, model = trained(name)
    for samples in (3, 2560):
        flat = from_array(np.zeros((len(model.channels), samples)), 256, model.channels)
        assert detector.detect(flat, model).marks == []


def test_a_saved_model_gives_the_same_marks(name, patient, trained, tmp_path):
    detector, model = trained(name)
    save_model(model, tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    marks = detector_for(loaded).detect(patient.recording, loaded).marks
    assert marks == detector.detect(patient.recording, model).marks
    assert len(loaded.arrays["spatial_factors"]) == len(loaded.channels)
    assert len(loaded.arrays["temporal_factors"]) == loaded.facts["before"] + loaded.facts["after"]


def test_a_model_of_format_1_still_finds_discharges(name, patient):
    model = load_model(FIXTURES / f"{name}-v1.iedmodel")
    found = patient.compare(detector_for(model).detect(patient.recording, model).marks)
    assert found.summary.f1 > 0.85


def test_a_missing_or_damaged_model_is_refused(patient, trained):
    detector, model = trained("tca-sca")
    with pytest.raises(IedViewerError, match="needs a model"):
        detector.detect(patient.recording)
    for key in ("tca.children", "tca.feature", "sca.roots", "sca.selected"):
        damaged = replace(model, arrays=model.arrays | {key: model.arrays[key] + 10**6})
        with pytest.raises(IedViewerError, match="damaged"):
            detector.detect(patient.recording, damaged)
    with pytest.raises(IedViewerError, match="not for tca-sca"):
        detector.detect(patient.recording, trained("scfa")[1])


def test_detection_can_be_cancelled(patient, trained):
    def cancel(fraction, stage):
        raise Cancelled

    detector, model = trained("scfa")
    with pytest.raises(Cancelled):
        detector.detect(patient.recording, model, Progress(cancel))
