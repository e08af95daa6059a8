import shutil
from dataclasses import replace

import mne
import numpy as np
import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.edf.header import OWN_ANNOTATION_RANGE
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.recording import Note
from ied_viewer.review.mark import Mark, Status
from tests.edf_files import noise, signal, stamps, write_edf

MARKS = [Mark(2.5, channel="T3", status=Status.ACCEPTED, score=7)]


def hour(path, values=None, **header):
    values = noise(1000) if values is None else values
    signals = [signal("Fp1", np.zeros(1000)), signal("T3", values)]
    notes = [stamps(range(10), {1: b"+1\x14Jane asleep\x14\0"})]
    return open_recording(write_edf(path, signals, 10, annotations=notes, **header))


def assert_refused(recording, path, cause, **options):
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(IedViewerError, match=cause):
        export_marks(recording, MARKS, path, **options)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


@pytest.mark.parametrize("options", [{}, {"annotations_only": True}, {"anonymous": True}])
def test_no_other_recording_or_backup_is_replaced(tmp_path, options):
    first, second = hour(tmp_path / "1.edf"), hour(tmp_path / "2.edf", noise(1000, 1))
    assert_refused(first, second.path, "another recording", **options)
    assert_refused(first, shutil.copy(first.path, tmp_path / "backup.edf"), "a copy", **options)


def test_an_export_never_replaces_its_original(tmp_path):
    original = hour(tmp_path / "1.edf")
    export_marks(original, MARKS, tmp_path / "out.edf")
    assert_refused(open_recording(tmp_path / "out.edf"), original.path, "did not export")


@pytest.mark.parametrize("other", ["one sample", "patient", "start"])
def test_an_export_of_another_recording_stays(tmp_path, other):
    changes = {
        "one sample": {"values": noise(1000) + (np.arange(1000) == 777)},
        "patient": {"patient": "2 F X Other"},
        "start": {"time": "11.00.00"},
    }
    export_marks(hour(tmp_path / "2.edf", **changes[other]), MARKS, tmp_path / "out.edf")
    assert_refused(hour(tmp_path / "1.edf"), tmp_path / "out.edf", "export of another recording")


def test_a_full_export_keeps_its_signals_and_added_notes(tmp_path):
    recording, path = hour(tmp_path / "1.edf"), tmp_path / "out.edf"
    export_marks(replace(recording, annotations=(Note(4, 0, "added"),)), MARKS, path)
    assert_refused(recording, path, "wipe out its signals", annotations_only=True)
    assert_refused(recording, path, "has notes")


def test_damaged_recordings_and_foreign_lists_stay(tmp_path):
    recording, path = hour(tmp_path / "1.edf"), tmp_path / "2.edf"
    stored = recording.path.read_bytes()
    for damaged in (bytes(512) + stored[512:], stored[:600], stored[:100]):
        path.write_bytes(damaged)
        assert_refused(recording, path, "damaged recording")
    write_edf(path, [], 1, annotations=[stamps([0], {0: b"+1\x14N2\x14\0"})])
    assert_refused(recording, path, "another program's annotations")


@pytest.mark.parametrize("converted", [False, True])
def test_our_own_export_is_replaced_whatever_it_held(tmp_path, converted):
    recording, path = hour(tmp_path / "1.edf", patient="1 F X Jane"), tmp_path / "out.edf"
    if converted:
        recording = from_array(np.float32([noise(1000)]), 100.0, ["T3"])
    export_marks(recording, [], path, annotations_only=True)
    export_marks(recording, [], path)
    export_marks(recording, [Mark(1.0)], path, anonymous=True)
    export_marks(recording, MARKS, path)
    assert read_marks(path) == MARKS


def test_an_export_of_the_first_release_is_replaced(tmp_path):
    recording, path = hour(tmp_path / "1.edf"), tmp_path / "out.edf"
    export_marks(recording, [Mark(1.0)], path)
    stored = path.read_bytes()
    for signed, plain in zip(OWN_ANNOTATION_RANGE, (b"-1", b"1"), strict=True):
        stored = stored.replace(signed.ljust(8), plain.ljust(8), 1)
    path.write_bytes(stored)
    export_marks(recording, MARKS, path)
    assert read_marks(path) == MARKS


def test_only_our_own_epochs_are_replaced(tmp_path):
    recording, path = hour(tmp_path / "1.edf"), tmp_path / "a-epo.fif"
    export_marks(recording, [replace(MARKS[0], onset=0.013)], path)
    export_marks(recording, MARKS, path)
    assert_refused(hour(tmp_path / "2.edf", noise(1000, 1)), path, "not an export of this")
    epochs = mne.read_epochs(path, verbose="error")
    epochs.event_id = {"target": 7}
    epochs.save(path, overwrite=True, verbose="error")
    assert_refused(recording, path, "not an export of this")
