from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import resample_poly

from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.detectors.base import MarkedRecording
from ied_viewer.detectors.model import load_model, save_model
from ied_viewer.detectors.nnmf import Bases, read_activations, revise_model, scan_peaks
from ied_viewer.detectors.nnmf.fit import factorise
from ied_viewer.detectors.registry import create_detector
from ied_viewer.detectors.run import run_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.recording import Span
from ied_viewer.simulate import simulate

FIXTURE = Path(__file__).parents[1] / "fixtures" / "nnmf-v1.iedmodel"


@cache
def simulated(kind="intracranial", foci=2, minutes=2):
    simulation = simulate(kind, minutes, 5, foci=foci, per_minute=15, contacts=32)
    return simulation, simulation.data()


def recorded(*how):
    simulation, data = simulated(*how)
    return from_array(data, simulation.rate, simulation.labels)


@cache
def detected():
    return detect(recorded())


def detect(recording, model=None, preset="default", **settings):
    return create_detector("nnmf", preset, settings).detect(recording, model)


def confident(marks):
    return [mark for mark in marks if mark.confidence >= 0.5]


def judge(marks, onsets, tolerance=0.1):
    """The share of the onsets that are marked, and the number of other marks."""
    near = np.abs(np.subtract.outer([m.onset for m in confident(marks)], onsets)) <= tolerance
    return near.any(axis=0).mean(), len(near) - near.any(axis=0).sum()


def truth(*how):
    return [discharge.onset for discharge in simulated(*how)[0].discharges]


def spikes_on(field, onsets, seconds=60, rate=256):
    times = np.arange(seconds * rate) / rate
    data = np.random.default_rng(0).normal(0, 1, (len(field), len(times))).cumsum(axis=1)
    for onset in onsets:
        data -= np.outer(field, np.exp(-(((times - onset) / 0.015) ** 2)))
    return data


def test_two_intracranial_foci_are_found_and_nothing_else():
    sensitivity, false = judge(detected().marks, truth())
    assert sensitivity >= 0.93 and false <= 2
    bases = Bases.of(detected().model)
    chosen = {bases.main_channels(index)[0] for index in np.flatnonzero(bases.chosen)}
    assert chosen == {discharge.channel for discharge in simulated()[0].discharges}
    assert detected().model.arrays["spatial_factors"].shape == (32, len(bases))


def test_marks_lie_on_the_peak_and_name_the_involved_channels():
    marks = confident(detected().marks)
    assert judge(marks, truth(), tolerance=0.011)[0] >= 0.8
    for mark in marks:
        discharge = min(simulated()[0].discharges, key=lambda d: abs(d.onset - mark.onset))
        assert mark.channel in discharge.channels
        assert set(discharge.channels[:2]) <= set(mark.channels)
        assert len(mark.channels) <= 6
        assert mark.detector == "nnmf"


@pytest.mark.parametrize("kind", ["intracranial", "scalp"])
def test_nothing_is_marked_where_there_are_no_discharges(kind):
    detection = detect(recorded(kind, 0))
    assert detection.marks == []
    assert "no recurring discharges" in detection.messages[0]


@pytest.mark.parametrize("kind", ["scalp", "concurrent"])
def test_scalp_and_concurrent_recordings(kind):
    sensitivity, false = judge(detect(recorded(kind)).marks, truth(kind))
    assert sensitivity >= 0.75 and false <= 2


def test_a_bipolar_recording():
    simulation, data = simulated()
    labels = [
        f"{a}-{b}" for a, b in zip(simulation.labels[:31], simulation.labels[1:32], strict=True)
    ]
    marks = detect(from_array(data[:31] - data[1:32], simulation.rate, labels)).marks
    assert judge(marks, truth())[0] >= 0.9


@pytest.mark.parametrize("rate", [100, 173.61, 2048])
@pytest.mark.parametrize("labels", [["T3"], ["LA1", "LA2", "LA3"], ["T3", "T5", "O1"]])
def test_few_channels_at_any_rate(labels, rate):
    onsets = [4.3, 11.0, 19.9, 24.2, 33.3, 38.0]
    data = resample_poly(
        spikes_on([150, 90, 40][: len(labels)], onsets, 40), round(rate * 100), 25600, axis=1
    )
    assert judge(detect(from_array(data, rate, labels)).marks, onsets, 0.015) == (1, 0)


def test_polarity_and_gain_change_no_confidence():
    simulation, data = simulated()
    marks = detect(from_array(data * -2, simulation.rate, simulation.labels)).marks
    expected = [mark.confidence for mark in detected().marks]
    assert [mark.confidence for mark in marks] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("kind", "preset"), [("intracranial", "default"), ("scalp", "default"), ("scalp", "paper")]
)
def test_marks_do_not_depend_on_the_block_size(kind, preset):
    recording = recorded(kind)
    model = create_detector("nnmf", preset).train([MarkedRecording(recording, ())])
    short, long = (scan_peaks(recording, model, block_seconds=s).marks(model) for s in (3.3, 120))
    short, long = confident(short), confident(long)
    assert len(long) >= 20
    assert [(m.onset, m.channel) for m in short] == [(m.onset, m.channel) for m in long]
    assert [m.confidence for m in short] == pytest.approx([m.confidence for m in long], abs=1e-3)


def test_gaps_shift_the_marks_and_cause_none():
    recording = replace(
        recorded(), spans=(Span(0, 50, 0), Span(80, 80.5, 50), Span(150.5, 220, 50.5))
    )
    onsets = [t + 100 * (t > 50) for t in truth() if not 49.8 < t < 50.7]
    detection = detect(recording)
    sensitivity, false = judge(detection.marks, onsets)
    assert sensitivity >= 0.93 and false <= 1
    activations = read_activations(recording, detection.model, 45, 55).data
    assert np.isfinite(activations[:, :250]).all() and np.isnan(activations[:, 250:]).all()


def test_flat_channels_and_a_flat_stretch_are_not_marked():
    simulation, data = simulated()
    data = data.copy()
    data[[7, 15]], data[:, 30 * 512 : 60 * 512] = 12.0, 0
    marks = detect(from_array(data, simulation.rate, simulation.labels)).marks
    sensitivity, false = judge(marks, [t for t in truth() if not 30 < t < 60])
    assert sensitivity >= 0.9 and false <= 1
    assert not {simulation.labels[7], simulation.labels[15]} & {
        c for m in marks for c in m.channels
    }


@pytest.mark.parametrize("preset", ["default", "paper"])
@pytest.mark.parametrize("samples", [10, 2560])
def test_a_flat_recording_gives_no_marks(preset, samples):
    assert detect(from_array(np.zeros((19, samples)), 256, TEN_TWENTY), preset=preset).marks == []


def test_the_heartbeat_is_told_from_periodic_discharges_by_its_field():
    beats, places = np.arange(1, 59, 0.8), positions_of(TEN_TWENTY)
    heart = detect(from_array(spikes_on(places[:, 0] * 90, beats), 256, TEN_TWENTY))
    assert heart.marks == []
    assert "heartbeat" in Bases.of(heart.model).verdicts
    focal = 120 * np.exp(-np.square(places - places[2]).sum(axis=1) / 0.6)
    assert judge(detect(from_array(spikes_on(focal, beats), 256, TEN_TWENTY)).marks, beats) == (
        1,
        0,
    )


def test_the_paper_preset_finds_the_discharges_among_false_marks():
    detection = detect(recorded(), preset="paper")
    assert judge(detection.marks, truth())[0] >= 0.93
    surest = sorted(detection.marks, key=lambda mark: -mark.confidence)[: len(truth())]
    assert judge(surest, truth())[0] >= 0.8


def test_the_paper_preset_stops_raising_the_rank_once_the_foci_are_stable():
    bases = Bases.of(detect(recorded(), preset="paper").model)
    chosen = {name for index in np.flatnonzero(bases.chosen) for name in bases.main_channels(index)}
    assert 4 <= len(bases) <= 8
    assert chosen >= {discharge.channel for discharge in simulated()[0].discharges}


def test_the_rank_rises_to_10_by_itself_and_further_only_when_asked():
    values = np.tile(np.eye(14), 3)
    for given, expected in ((0, 10), (14, 14)):
        parameters = create_detector("nnmf", settings={"rank": given}).parameters
        assert factorise(values, parameters).shape[1] == expected


def test_saved_bases_apply_to_the_next_recording(tmp_path):
    model = create_detector("nnmf").train([MarkedRecording(recorded().crop(0, 60), ())])
    save_model(model, tmp_path / "bases.iedmodel")
    marks = detect(recorded().crop(60), load_model(tmp_path / "bases.iedmodel")).marks
    assert judge(marks, [t for t in truth() if t > 60]) == (1, 0)
    with pytest.raises(IedViewerError, match="No channel"):
        detect(recorded("scalp"), model)


def test_a_contact_that_has_gone_bad_is_left_out_of_saved_bases():
    recording = recorded()
    bad = replace(recording.channels[7], bad=True)
    recording = replace(recording, channels=(*recording.channels[:7], bad, *recording.channels[9:]))
    detection = detect(recording, detected().model)
    assert len(detection.model.channels) == 30
    assert judge(detection.marks, truth())[0] >= 0.93
    assert bad.name in detection.messages[0]


def test_a_version_1_model_still_detects():
    onsets = [3.0, 8.5, 14.2]
    recording = from_array(
        spikes_on([40, 200, 120, 0], onsets, 20), 256, ["LA1", "LA2", "LA3", "LA4"]
    )
    marks = detect(recording, load_model(FIXTURE)).marks
    assert judge(marks, onsets, 0.01) == (1, 0)
    assert {mark.channel for mark in marks} == {"LA2"}


def test_revised_bases_give_the_marks_of_a_new_run():
    detection = detected()
    middle = float(np.median(detection.peaks.heights[detection.peaks.basis == 1]))
    revised = revise_model(detection.model, chosen=[1], thresholds={1: middle})
    marks = detection.peaks.marks(revised)
    assert 0 < len(confident(marks)) < len(truth()) / 2
    assert marks == detect(recorded(), revised).marks
    assert marks == detect(recorded(), bases="2", thresholds=f"2={middle}").marks
    assert Bases.of(detection.model).chosen.sum() == 2


@pytest.mark.parametrize("kind", ["intracranial", "scalp"])
def test_the_activations_cross_the_threshold_at_the_marks(kind):
    detection = detect(recorded(kind))
    bases = Bases.of(detection.model)
    window = read_activations(recorded(kind), detection.model, 20.37, 80)
    ratio = (window.data / bases.thresholds[:, None])[bases.chosen].max(axis=0)
    marks = [mark for mark in confident(detection.marks) if 21 < mark.onset < 79]
    heights = np.array([ratio[np.abs(window.times - mark.onset) < 0.1].max() for mark in marks])
    assert len(marks) >= 8
    assert 1 / (1 + heights**-3) == pytest.approx([mark.confidence for mark in marks], abs=1e-3)


def test_a_revision_outlasts_the_settings_that_the_model_was_made_with():
    revised = revise_model(detect(recorded(), bases="1").model, chosen=[1])
    rerun = run_detector("nnmf", recorded(), model=revised)
    assert np.flatnonzero(Bases.of(rerun.model).chosen).tolist() == [1]


def test_the_rank_can_be_set():
    assert len(Bases.of(detect(recorded(), rank=3).model)) == 3


@pytest.mark.parametrize(
    "settings",
    [
        {"bases": "one"},
        {"bases": "99"},
        {"bases": "0"},
        {"thresholds": "1=x"},
        {"thresholds": "-2"},
    ],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(IedViewerError):
        detect(recorded().crop(0, 20), **settings)


def test_a_recording_without_eeg_is_refused():
    with pytest.raises(IedViewerError, match="no scalp or intracranial"):
        detect(recorded().select(["ECG"]))


def test_progress_only_rises_and_can_cancel():
    seen = []

    def report(fraction, stage):
        seen.append(fraction)
        if stage == "Detecting":
            raise Cancelled

    with pytest.raises(Cancelled):
        create_detector("nnmf").detect(recorded(), None, Progress(report))
    assert len(seen) > 4 and seen == sorted(seen)


def test_the_real_stereo_eeg_is_marked_on_its_focus(shared_data):
    marks = confident(detect(open_recording(shared_data / "patients" / "seeg.edf")).marks)
    assert len(marks) >= 15
    assert np.mean([mark.channel in {f"L'{n}" for n in range(1, 6)} for mark in marks]) > 0.8
    assert not any("DC" in name or "EKG" in name for mark in marks for name in mark.channels)
