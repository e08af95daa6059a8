from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ied_viewer.detectors.base import MarkedRecording, TooFewMarks
from ied_viewer.detectors.learning.step1_reading.marks import marks_with, onsets
from ied_viewer.detectors.learning.step3_examples import gathering
from ied_viewer.detectors.registry import create_detector
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark, Status


def learn_and_compare(name, patient, marks=None, **settings):
    detector = create_detector(name, settings=settings)
    model = detector.train([replace(patient.first, marks=marks or patient.marks)])
    return patient.compare(detector.detect(patient.recording, model).marks), model


def with_pops(patient, times):
    """A large, ringing artefact on O2 at each time."""
    data, channels = patient.data, patient.recording.channels
    clock = np.arange(data.shape[1]) / channels[0].rate
    row = [channel.name for channel in channels].index("O2")
    for time in times:
        data[row] -= 600 * np.sinc(30 * (clock - time)) * (np.abs(clock - time) < 0.3)
    recording = from_array(data, channels[0].rate, [channel.label for channel in channels])
    return replace(patient, recording=recording)


def quiet_times(patient):
    return [t for t in np.arange(2, 178, 3.0) if np.abs(onsets(patient.marks) - t).min() > 1]


def test_too_few_marks_says_how_many_more(name, patient):
    ignored = [Mark(5.0), Mark(9.0, status=Status.REJECTED), patient.marks[-1]]
    with pytest.raises(TooFewMarks, match=r"has 1\. Accept 2 more"):
        create_detector(name).train([replace(patient.first, marks=[patient.marks[0], *ignored])])


def test_three_marks_are_enough(name, make_patient):
    patient = make_patient(foci=1)
    assert learn_and_compare(name, patient, patient.marks[:3])[0].sensitivity_at(1) >= 0.85


def test_unmarked_discharges_are_found_in_the_training_eeg(name, patient):
    detector = create_detector(name)
    model = detector.train([MarkedRecording(patient.recording, patient.marks[::3])])
    missed = [mark for index, mark in enumerate(patient.marks) if index % 3]
    assert np.mean(detector.score_times(patient.recording, model, onsets(missed)) > 0.5) >= 0.9


def test_marks_may_be_off_the_peak_and_lack_a_channel(name, patient):
    shifts = np.random.default_rng(0).uniform(-0.04, 0.04, len(patient.marks))
    rough = [Mark(t, status=Status.ACCEPTED) for t in onsets(patient.marks) + shifts]
    assert learn_and_compare(name, patient, rough)[0].sensitivity_at(1) >= 0.9


def test_a_discharge_during_a_common_artefact_does_not_teach_it(name, patient):
    popping = with_pops(patient, [*quiet_times(patient), patient.marks[0].onset])
    found = learn_and_compare(name, popping)[0]
    assert found.summary.sensitivity >= 0.9
    assert found.summary.false <= 3


def test_a_stray_mark_is_reported(patient):
    popping = with_pops(patient, [*quiet_times(patient), patient.marks[0].onset])
    model = learn_and_compare("scfa", popping)[1]
    (message,) = create_detector("scfa").detect(patient.recording.crop(stop=5), model).messages
    assert message.endswith("artefact: 1.")


def test_one_example_of_another_focus_is_learnt(name, patient):
    channels = [mark.channel for mark in patient.marks]
    others = [mark for mark in patient.marks if mark.channel != channels[0]]
    marks = [mark for mark in patient.marks if mark not in others[1:]]
    detector = create_detector(name)
    model = detector.train([MarkedRecording(patient.recording, marks)])
    assert np.mean(detector.score_times(patient.recording, model, onsets(others)) > 0.3) > 0.7


def test_rejections_outweigh_a_few_mistaken_acceptances(name, patient):
    times = quiet_times(patient)
    popping = with_pops(patient, times)
    mistaken = [*patient.marks, *(Mark(t, status=Status.ACCEPTED) for t in times[:5])]
    rejected = [Mark(t, status=Status.REJECTED) for t in times[5:]]
    before = learn_and_compare(name, popping, mistaken)[0].summary
    after = learn_and_compare(name, popping, mistaken + rejected)[0].summary
    assert after.false < before.false / 2
    assert after.sensitivity >= 0.85


def test_rejected_duplicates_of_accepted_marks_do_no_harm(patient):
    doubles = [Mark(mark.onset + 0.05, status=Status.REJECTED) for mark in patient.marks]
    found = learn_and_compare("lpp-svm", patient, patient.marks + doubles)[0]
    assert found.summary.f1 > 0.9


def test_one_channel_is_enough(name, make_patient):
    patient = make_patient(foci=1)
    single = replace(patient, recording=patient.recording.select([patient.marks[0].channel]))
    assert learn_and_compare(name, single)[0].sensitivity_at(2) >= 0.85


@pytest.mark.parametrize("settings", [{}, {"multichannel": True}])
def test_bipolar_files_work(patient, settings):
    names = [channel.name for channel in patient.recording.eeg_channels()]
    data = replace(patient, recording=patient.recording.select(names)).data
    labels = [f"{a}-{b}" for a, b in pairwise(names)]
    recording = from_array(-np.diff(data, axis=0), patient.recording.channels[0].rate, labels)
    found, model = learn_and_compare("lpp-svm", replace(patient, recording=recording), **settings)
    np.testing.assert_array_equal(model.arrays["reference"], np.eye(len(labels)))
    assert found.sensitivity_at(2) >= 0.8


def test_of_many_contacts_the_involved_ones_are_kept(name, make_patient):
    patient = make_patient("intracranial", minutes=1.5, contacts=104)
    found, model = learn_and_compare(name, patient)
    assert len(model.channels) == 32
    assert {mark.channel for mark in patient.marks} <= set(model.channels)
    assert found.summary.f1 >= 0.9


def test_concurrent_eeg_uses_the_scalp_and_slides_over_buried_discharges(make_patient):
    patient = make_patient("concurrent", minutes=2)
    for signals, kind in (("auto", ChannelType.SCALP), ("intracranial", ChannelType.INTRACRANIAL)):
        model = create_detector("sca", settings={"signals": signals}).train([patient.first])
        assert model.channels == tuple(c.name for c in patient.recording.eeg_channels(kind))
        assert ("candidates.threshold" in model.arrays) == (kind is ChannelType.INTRACRANIAL)


def test_patients_with_other_rates_and_channels_train_one_model(name, patient, make_patient):
    other = make_patient(seed=4)
    names = [c.name for c in other.recording.eeg_channels() if c.name != "Fz"]
    data = replace(other, recording=other.recording.select(names)).data[:, ::2]
    rate = other.recording.channels[0].rate / 2
    other = replace(other, recording=from_array(data, rate, names))
    unmarked = MarkedRecording(make_patient(foci=0).recording.crop(stop=30), [])
    detector = create_detector(name)
    model = detector.train([patient.first, other.first, unmarked])
    assert "Fz" not in model.channels
    for each in (patient, other):
        assert each.compare(detector.detect(each.recording, model).marks).summary.f1 >= 0.8


def test_what_cannot_train_is_named(patient, make_patient):
    detector = create_detector("scfa")
    depth = make_patient("intracranial", minutes=1.5, contacts=104)
    with pytest.raises(IedViewerError, match="none of the channels"):
        detector.train([patient.first, depth.first])
    with pytest.raises(IedViewerError, match="no intracranial channel"):
        create_detector("scfa", settings={"signals": "intracranial"}).train([patient.first])
    flat = from_array(np.zeros((2, 25600)), 256, ["C3", "C4"])
    with pytest.raises(IedViewerError, match="flat"):
        detector.train([MarkedRecording(flat, patient.marks)])
    crowded = [Mark(time, status=Status.ACCEPTED) for time in np.arange(0, 3, 0.1)]
    with pytest.raises(IedViewerError, match="unmarked EEG"):
        detector.train([MarkedRecording(patient.recording.crop(stop=3), crowded)])


def test_examples_carry_scores_and_subjects_and_are_bounded(patient):
    scored = [
        replace(patient.first, marks=[replace(m, score=score) for m in patient.marks])
        for score in (6, 9)
    ]
    detector = create_detector("sca", "paper", {"max_marks": 10})
    examples = gathering.gather(
        scored, detector.parameters, detector.shape, detector.fit_stage, False, SILENT
    ).examples
    assert examples.discharges.scores.tolist() == [6] * 5 + [9] * 5
    assert examples.discharges.subjects.tolist() == [0] * 5 + [1] * 5
    others = examples[~examples.labels]
    marked = onsets(marks_with(patient.first, Status.ACCEPTED))
    assert len(others) == 10
    assert np.abs(others.times[:, None] - marked).min() >= 0.48 - 1e-6
    assert others.times.max() < patient.half


def test_marks_beyond_the_limit_are_reported(patient, trained):
    detector = create_detector("lpp-svm", settings={"max_marks": 10})
    model = detector.train([patient.first])
    (message,) = detector.detect(patient.recording.crop(stop=5), model).messages
    assert f"10 of {model.facts['marks']} accepted marks" in message
    assert trained("lpp-svm")[1].notes == ()


def test_training_is_repeatable_and_its_progress_never_goes_back(name, patient, trained):
    detector, model = trained(name)
    fractions = []
    again = detector.train([patient.first], Progress(lambda done, _: fractions.append(done)))
    for key, array in model.arrays.items():
        np.testing.assert_array_equal(array, again.arrays[key])
    assert np.diff(fractions).min() > -1e-9
    assert fractions[-1] == 1
