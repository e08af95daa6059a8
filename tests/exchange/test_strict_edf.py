"""What EDF cannot hold as it is: wide ranges, long labels, types, and sloppy headers."""

from dataclasses import replace

import mne
import numpy as np
import pytest

from ied_viewer.exchange.edf.labels import ascii_labels
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.mne_source import from_raw
from ied_viewer.recording.opening import open_recording
from ied_viewer.review.mark import Mark, Status
from tests.edf_files import noise, signal, stamps, write_edf


def strictly(path):
    return pytest.importorskip("pyedflib").EdfReader(str(path))


def samples(recording):
    return recording.read_span(recording.channels, recording.spans[0], 0, 2000)


def converted(tmp_path, values):
    recording = from_array(np.float32([noise(2000, 1), values]), 200.0, ["F3", "C3"])
    messages = export_marks(recording, [], tmp_path / "a.edf")
    with strictly(tmp_path / "a.edf") as edf:
        return np.abs(edf.readSignal(1) - values), " ".join(messages)


@pytest.mark.parametrize("burst", [5e6, -1e12, 3e5 * np.sin(np.arange(1, 301))])
def test_an_off_scale_burst_is_clipped_and_reported(tmp_path, burst):
    values = noise(2000)
    values[900:1200] += burst
    errors, message = converted(tmp_path, values)
    assert np.delete(errors, np.s_[900:1200]).max() < 0.2
    assert f"C3 ({(errors > 1).sum()} samples, the first at 4.50 s)" in message


def test_large_discharges_and_drift_are_not_clipped(tmp_path):
    values = noise(2000, size=5)
    values[700] = -12_000
    for tolerance, signal_values in ((0.1, values), (1, values + np.linspace(0, 9e4, 2000))):
        (tmp_path / "a.edf").unlink(missing_ok=True)
        errors, message = converted(tmp_path, signal_values)
        assert errors.max() < tolerance and not message


def test_coarse_steps_are_reported(tmp_path):
    _, message = converted(tmp_path, noise(2000) + np.repeat([0, 1e6], 1000))
    assert "coarse steps: C3 (15.3 µV)" in message and ".bdf" in message


@pytest.mark.parametrize(
    "types",
    [
        {**{f"EEG {n:03}": "eeg" for n in range(1, 9)}, "DIN1": "stim", "DIN2": "stim"},
        {"C3": "seeg", "C4": "seeg", "heart": "ecg", "LA1": "misc", "LA2": "misc"},
    ],
)
def test_a_conversion_reopens_with_the_same_types(tmp_path, types):
    info = mne.create_info(list(types), 200.0, list(types.values()))
    data = 1e-6 * np.array([noise(800, seed) for seed in range(len(types))])
    recording = from_raw(mne.io.RawArray(data, info, verbose="error"))
    export_marks(recording, [], tmp_path / "a.edf")
    reopened = open_recording(tmp_path / "a.edf")
    assert [c.type for c in reopened.channels] == [c.type for c in recording.channels]


def test_labels_keep_their_side_shaft_and_number():
    long = [f"Hippocampus_anterior_{side}_{n}" for side in ("left", "right") for n in (1, 10)]
    assert ascii_labels([*long, "Hé1", "Hé2", "He1", "Гип1"], 16) == [
        "Hip_ante_left_1",
        "Hip_ante_left_10",
        "Hip_ante_righ_1",
        "Hip_ante_righ_10",
        "He(2)1",
        "He(2)2",
        "He1",
        "Gip1",
    ]


def test_renamed_channels_keep_their_marks_in_both_files(tmp_path):
    names = [f"{stem}{n}" for stem in ("Hippocampus_left_", "Гип", "Амг") for n in (1, 2)]
    recording = from_array(np.float32([noise(2000, n) for n in range(6)]), 200.0, names)
    marks = [Mark(2, channel="Гип2", channels=tuple(names), status=Status.ACCEPTED, score=7)]
    (message,) = export_marks(recording, marks, tmp_path / "a.edf")
    assert "Гип2 is " in message
    copy = open_recording(tmp_path / "a.edf")
    assert len({c.contact for c in copy.channels}) == 6
    assert read_marks(copy.path, recording) == marks
    assert read_marks(copy.path, copy)[0].channel == copy.channels[3].name
    export_marks(recording, marks, tmp_path / "a-epo.fif")
    assert mne.read_epochs(tmp_path / "a-epo.fif", verbose="error").ch_names[:3] == [
        *names[:2],
        "Gip1",
    ]


@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.parametrize(
    ("header", "patient"),
    [
        ({"patient": "1234567 F 08-Jun-1971 Jane_Doe"}, "1234567 F 08-JUN-1971 Jane_Doe"),
        ({"patient": "7  f 08-JUN-1971 Müller"}, "7 F 08-JUN-1971 Muller"),
        ({"patient": "7 F 08-Okt-1971 Doe"}, "X X X X 7 F 08-Okt-1971 Doe"),
        ({"patient": "", "recording": "Startdate 02-Mar-2021 X X X"}, "X X X X"),
        ({"recording": "Startdate 03-MAR-2021 X X X", "time": "10:00:00"}, "X X X X"),
    ],
)
def test_a_strict_reader_opens_the_copy_of_a_sloppy_file(tmp_path, header, patient, plus):
    sloppy = signal("Гип1", noise(2000), "µV")
    notes = [stamps(range(10))] if plus else []
    source = write_edf(tmp_path / "in.edf", [sloppy], 10, annotations=notes, **header)
    source.write_bytes(source.read_bytes().replace(b"3276.7", b"3276,7"))
    recording, path = open_recording(source), tmp_path / "out.edf"
    export_marks(recording, [Mark(1.0)], path)
    assert path.read_bytes()[8:88].decode().strip() == patient
    with strictly(path) as edf:
        assert (edf.getStartdatetime(), edf.getPhysicalDimension(0)) == (recording.start, "uV")
        assert edf.readSignal(0) == pytest.approx(samples(recording)[0], abs=1e-3)


@pytest.mark.parametrize("count", [0, 200, 201, 5000])
def test_a_strict_reader_opens_any_number_of_annotations(tmp_path, night, count):
    recording = replace(night, start=night.start.replace(microsecond=250_000))
    marks = [Mark(1.25 * n) for n in range(count)]
    export_marks(recording, marks, tmp_path / "a.edf", annotations_only=True)
    with strictly(tmp_path / "a.edf") as edf:
        assert list(edf.readAnnotations()[0]) == [mark.onset for mark in marks]
    assert read_marks(tmp_path / "a.edf", recording) == marks
