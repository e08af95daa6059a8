from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import resample_poly

from ied_viewer.algorithms.electrodes import POSITIONS, positions_of
from ied_viewer.detectors.auto.scalp.candidates import find_candidates
from ied_viewer.detectors.auto.scalp.groups import group_channels
from ied_viewer.detectors.auto.weights import MODEL_PATH, shipped_model, weights_for
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording import ChannelType
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.recording import Span
from ied_viewer.simulate import simulate
from ied_viewer.simulate.head import Head

CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")


@pytest.fixture(scope="module")
def simulation():
    return simulate(minutes=3, seed=4)


@pytest.fixture(scope="module")
def eeg(simulation):
    return simulation.data()[:21]


@pytest.fixture(scope="module")
def labels(simulation):
    return list(simulation.labels[:21])


@pytest.fixture(scope="module")
def marks(eeg, labels):
    return detect(eeg, labels).marks


def detect(data, labels, rate=256):
    return create_detector("auto").detect(from_array(data, rate, labels))


def confident(marks):
    return [mark for mark in marks if mark.confidence >= DEFAULT_THRESHOLD]


def assert_finds(marks, simulation, share=0.9, false=1):
    found = np.array([mark.onset for mark in confident(marks)])
    close = np.abs(found[:, None] - [d.onset for d in simulation.discharges]) < 0.1
    assert close.any(axis=0).mean() >= share
    assert len(found) - close.any(axis=0).sum() <= false


def assert_same(marks, others):
    first, second = ([(m.onset, m.confidence) for m in confident(x)] for x in (marks, others))
    np.testing.assert_allclose(first, second, atol=2e-3)
    assert [m.channel for m in confident(marks)] == [m.channel for m in confident(others)]


def test_marks_lie_on_the_peak_and_name_the_channels(marks, simulation):
    assert_finds(marks, simulation, 0.95)
    pairs = [(d, min(marks, key=lambda m: abs(m.onset - d.onset))) for d in simulation.discharges]
    assert np.median([abs(d.onset - m.onset) for d, m in pairs]) < 0.005
    assert np.mean([m.channel in d.channels[:2] for d, m in pairs]) >= 0.9
    assert all(m.channels[0] == m.channel and m.detector == "auto" for m in marks)
    assert all(b.onset - a.onset > 0.2 for a, b in pairwise(marks))


def test_a_recording_with_only_mimics_and_hum_gets_next_to_no_marks():
    simulation = simulate(minutes=10, seed=11, foci=0)
    data = simulation.data()
    times = np.arange(data.shape[1]) / simulation.rate
    data[1] += 80 * np.sin(2 * np.pi * 50 * times)
    data[5] += 80 * np.sin(2 * np.pi * 60 * times)
    marks = detect(data, simulation.labels).marks
    assert len(confident(marks)) <= 3
    assert len(marks) * 144 < 40_000, "a day of it would swamp the review"


def test_polarity_changes_nothing(marks, eeg, labels):
    assert_same(detect(-eeg, labels).marks, marks)


def test_the_reference_and_the_order_of_channels_change_nothing(marks, eeg, labels):
    assert_same(detect((eeg - eeg[labels.index("Cz")])[::-1], labels[::-1]).marks, marks)


@pytest.mark.parametrize("gain", [0.5, 2])
def test_a_wrong_gain_is_borne(gain, eeg, labels, simulation):
    assert_finds(detect(eeg * gain, labels).marks, simulation)


@pytest.mark.parametrize("rate", [128, 500, 2048])
def test_any_rate_will_do(rate, eeg, labels, simulation):
    assert_finds(detect(resample_poly(eeg, rate, 256, axis=1), labels, rate).marks, simulation)


def test_a_bipolar_file_is_marked_on_its_own_channels(eeg, labels, simulation):
    pairs = [pair for chain in CHAINS for pair in pairwise(chain.split())]
    data = np.array([eeg[labels.index(a)] - eeg[labels.index(b)] for a, b in pairs])
    detection = detect(data, [f"{a}-{b}" for a, b in pairs])
    assert_finds(detection.marks, simulation)
    assert detection.messages == ()
    involved = {name for discharge in simulation.discharges for name in discharge.channels}
    assert all(involved & set(mark.channel.split("-")) for mark in confident(detection.marks))


def test_missing_electrodes_are_borne(eeg, labels, simulation):
    rows = [row for row, name in enumerate(labels) if name not in ("Fz", "Cz", "Pz", "A1", "O2")]
    assert_finds(detect(eeg[rows], [labels[row] for row in rows]).marks, simulation)


def test_a_dense_cap_is_thinned(eeg, labels, simulation):
    extra = [name for name in POSITIONS if name[:2] in ("AF", "FC", "CP", "PO")]
    weights = np.exp(8 * positions_of(extra) @ positions_of(labels).T)
    data = np.vstack([eeg, weights / weights.sum(axis=1, keepdims=True) @ eeg])
    assert_finds(detect(data, labels + extra).marks, simulation)


def test_unknown_positions_get_marks_and_a_message(eeg, simulation):
    detection = detect(eeg, [f"EEG {row + 1}" for row in range(len(eeg))])
    assert_finds(detection.marks, simulation, 0.8, 2)
    assert "21 scalp channels" in detection.messages[0]


def test_two_electrodes_get_marks_and_a_message(eeg, labels, simulation):
    names = [next(d.channel for d in simulation.discharges if d.focus == f) for f in (0, 1)]
    detection = detect(eeg[[labels.index(name) for name in names]], names)
    assert_finds(detection.marks, simulation, 0.7, 3)
    assert len(detection.messages) == 1


@pytest.mark.parametrize("samples", [3, 256, 5000])
def test_a_flat_or_tiny_recording_gets_no_marks(samples, labels):
    assert detect(np.zeros((21, samples)), labels).marks == []


def test_candidates_do_not_depend_on_the_block_size(eeg, labels):
    recording = from_array(eeg, 256, labels)
    (group,) = group_channels(recording.channels)
    short, long = (
        [
            (candidate.onset, candidate.logit)
            for candidate in find_candidates(
                recording, group, weights_for(ChannelType.SCALP), seconds=seconds
            )
        ]
        for seconds in (13, 180)
    )
    assert len(long) > 20
    np.testing.assert_allclose(short, long, atol=5e-3)


def test_marks_after_a_gap_keep_their_time(eeg, labels, simulation):
    recording = replace(from_array(eeg, 256, labels), spans=(Span(0, 90, 0), Span(1090, 1180, 90)))
    marks = create_detector("auto").detect(recording).marks
    assert not any(90 <= mark.onset < 1090 for mark in marks)
    assert_finds([replace(mark, onset=mark.onset % 1000) for mark in marks], simulation)


def test_a_concurrent_recording_gets_both_networks_and_one_mark_a_discharge():
    simulation = simulate("concurrent", 3, seed=1, per_minute=20)
    recording = from_array(simulation.data(), simulation.rate, simulation.labels)
    marks = confident(create_detector("auto").detect(recording).marks)
    in_depth = create_detector("auto").detect(recording.select(simulation.labels[20:])).marks
    assert {(m.onset, m.channel) for m in confident(in_depth)} <= {
        (m.onset, m.channel) for m in marks
    }
    assert all(b.onset - a.onset > 0.2 for a, b in pairwise(marks))
    assert {True, False} in [{"FO" in name for name in mark.channels} for mark in marks]


def test_it_can_be_cancelled(eeg, labels):
    def cancel(fraction, stage):
        raise Cancelled

    with pytest.raises(Cancelled):
        create_detector("auto").detect(from_array(eeg, 256, labels), None, Progress(cancel))


def test_the_first_released_model_still_detects(eeg, labels, simulation):
    model = load_model(Path(__file__).parents[2] / "fixtures" / "auto-v1.iedmodel")
    marks = create_detector("auto").detect(from_array(eeg, 256, labels), model).marks
    assert_finds(marks, simulation, 0.95)


def test_a_damaged_model_is_refused(eeg, labels):
    arrays = shipped_model().arrays | {"shape": np.zeros((3, 2, 2), np.float32)}
    with pytest.raises(IedViewerError, match="damaged"):
        create_detector("auto").detect(
            from_array(eeg, 256, labels), replace(shipped_model(), arrays=arrays)
        )


@pytest.mark.parametrize(
    ("hertz", "place", "notch"), [(1.2, "Fz", 0), (2, "T7", 0.3), (3, "Fz", 0.2)]
)
def test_rhythmic_delta_gets_no_marks(hertz, place, notch, labels):
    data = simulate(minutes=1, seed=5, foci=0).data()[:21]
    phase = 2 * np.pi * hertz * np.arange(data.shape[1]) / 256
    wave = np.cos(phase) + notch * np.cos(2 * phase + 1)
    assert (
        confident(detect(data + np.outer(Head(labels).patch(place, 0.7), 120 * wave), labels).marks)
        == []
    )


def test_a_mark_names_the_spike_and_not_a_slow_wave_on_the_other_side(eeg, labels, marks):
    times, data = np.arange(eeg.shape[1]) / 256, eeg.copy()
    chosen = [mark for mark in confident(marks) if abs(POSITIONS[mark.channel][0]) > 0.5][::3]
    for mark in chosen:
        opposite = Head(labels).patch(POSITIONS[mark.channel] * (-1, 1, 1), 0.5)
        data -= np.outer(opposite, 220 * np.exp(-(((times - mark.onset) / 0.2) ** 2)))
    again = confident(detect(data, labels).marks)
    pairs = [(a, b) for a in chosen for b in again if abs(a.onset - b.onset) < 0.1]
    assert len(pairs) >= 3
    assert all(POSITIONS[a.channel][0] * POSITIONS[b.channel][0] > 0 for a, b in pairs)


def test_it_refuses_a_recording_without_eeg():
    with pytest.raises(IedViewerError, match="no scalp or intracranial"):
        detect(np.zeros((1, 2560)), ["ECG"])


def test_the_model_is_small():
    assert MODEL_PATH.stat().st_size < 2_000_000


def test_the_discharges_of_a_sleeping_patient_come_first(shared_data):
    marks = create_detector("auto").detect(open_recording(shared_data / "patients/sleep.edf")).marks
    best = sorted(confident(marks), key=lambda mark: -mark.confidence)
    assert len(best) <= 6
    for onset in (508.39, 533.78):
        assert any(abs(mark.onset - onset) < 0.15 for mark in best[:3])


def test_real_rhythmic_delta_gets_no_marks_and_real_periodic_discharges_do(shared_data):
    def count(name):
        return len(
            confident(create_detector("auto").detect(open_recording(shared_data / name)).marks)
        )

    assert count("icu/delta/grda_02.edf") == 0
    assert count("periodic/gpd_17.edf") >= 9
