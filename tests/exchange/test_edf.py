from dataclasses import replace
from datetime import datetime

import edfio
import mne
import numpy as np
import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.exporting import copy_suffix, export_marks
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.review.mark import Mark, Status

MARKS = [Mark(2.5, channel="T3", status=Status.ACCEPTED), Mark(7.25, channel="F7")]


def load(path):
    return (edfio.read_bdf if path.suffix.lower() == ".bdf" else edfio.read_edf)(path.read_bytes())


def assert_same_signals(source, copy):
    for before, after in zip(load(source).signals, load(copy).signals, strict=True):
        assert np.array_equal(before.digital, after.digital)
        for field in ("label", "transducer_type", "prefiltering", "physical_range"):
            assert getattr(before, field) == getattr(after, field)


def exported(source, name="out.edf", marks=MARKS, **options):
    path = source.with_name(name)
    export_marks(open_recording(source), marks, path, **options)
    return path


@pytest.mark.parametrize(
    ("name", "kind", "out"),
    [
        ("in.edf", "EDF+C", "out.edf"),
        ("in.edf", "", "out.edf"),
        ("in.edf", "EDF+C", "out.bdf"),
        ("in.bdf", "24BIT", "out.bdf"),
        ("in.bdf", "BDF+C", "out.bdf"),
    ],
)
def test_a_copy_keeps_samples_and_header(tmp_path, stored_edf, name, kind, out):
    source = stored_edf(tmp_path / name, kind=kind, patient="7 F 01-OCT-1971 Jane_Doe")
    copy = exported(source, out)
    assert_same_signals(source, copy)
    assert copy.read_bytes()[8:184] == source.read_bytes()[8:184]
    assert load(copy).reserved == f"{out[-3:].upper()}+C"
    assert list(mne.io.read_raw(copy, verbose="error").annotations.onset) == [2.5, 7.25]


def test_plain_edf_keeps_its_free_text_in_valid_fields(tmp_path, stored_edf):
    source = stored_edf(
        tmp_path / "in.edf", kind="", patient="Jane Doe", recording="Ward", start="02.03.2110:15:00"
    )
    edf = load(exported(source))
    assert edf.local_patient_identification == "X X X X Jane Doe"
    assert edf.local_recording_identification == "Startdate 02-MAR-2021 X X X Ward"
    assert edf.startdatetime == datetime(2021, 3, 2, 10, 15)


def test_24_bits_are_never_cut_to_16(tmp_path, stored_edf):
    source = stored_edf(tmp_path / "in.bdf", kind="24BIT")
    assert copy_suffix(open_recording(source)) == ".bdf"
    with pytest.raises(IedViewerError, match=r"24-bit.*out\.bdf"):
        exported(source)


def test_gaps_keep_their_true_times_even_from_a_cropped_view(tmp_path, stored_edf):
    source = stored_edf(tmp_path / "in.edf", kind="EDF+D", stamps=[0.5, 1.5, 2.5, 7.5, 8.5])
    recording = open_recording(source)
    export_marks(recording.crop(7), MARKS, tmp_path / "out.edf")
    copy = open_recording(tmp_path / "out.edf")
    assert (copy.gaps, copy.start) == ([(3, 4)], recording.start)
    assert [note.onset for note in load(copy.path).annotations] == [2.5, 7.25]


def test_existing_notes_stay_and_become_valid_utf8(tmp_path, stored_edf):
    notes = b"+1\x152\x14Augen ge\xf6ffnet\x14+1.14\x14A1+A2 OFF\x14\0"
    copy = exported(stored_edf(tmp_path / "in.edf", notes=notes))
    assert load(copy).annotations[:2] == ((1, 2, "Augen geöffnet"), (1.14, None, "A1+A2 OFF"))


def test_a_truncated_file_gives_a_whole_one(tmp_path, stored_edf):
    source = stored_edf(tmp_path / "in.edf")
    source.write_bytes(source.read_bytes()[:-100])
    copy = open_recording(exported(source))
    assert copy.duration == 9
    assert not any("truncated" in warning for warning in copy.warnings)


def test_a_truncated_export_imports_nothing(tmp_path, stored_edf):
    copy = exported(stored_edf(tmp_path / "in.edf"))
    copy.write_bytes(copy.read_bytes()[:-1000])
    with pytest.raises(IedViewerError, match="truncated"):
        read_marks(copy)


@pytest.mark.parametrize("onset", [0.5, 1999.5])
def test_a_burst_in_one_record_does_not_swell_the_file(tmp_path, stored_edf, onset):
    source = stored_edf(tmp_path / "in.edf", stamps=range(2000))
    marks = [Mark(round(onset + n * 1e-4, 6), note="n" * (n % 90)) for n in range(3000)]
    copy = exported(source, marks=marks)
    assert read_marks(copy) == marks
    assert len(load(copy).annotations) == 3000
    assert copy.stat().st_size < 6e6
    alone = exported(source, "alone.edf", marks=marks, annotations_only=True)
    assert [note.onset for note in load(alone).annotations] == [mark.onset for mark in marks]


def test_exporting_an_export_replaces_its_marks_and_never_imports_notes(tmp_path, stored_edf):
    source = stored_edf(tmp_path / "in.edf", notes=b"+1\x14spike\x14\0+2\x14IED accepted\x14\0")
    again = exported(exported(source), "again.edf")
    assert read_marks(again) == MARKS
    assert len(load(again).annotations) == 4
    emptied = exported(again, "emptied.edf", marks=[])
    assert {mark.status for mark in read_marks(emptied)} == {Status.CANDIDATE}


def test_a_recording_without_discharge_notes_says_so(tmp_path, stored_edf):
    with pytest.raises(IedViewerError, match="names a discharge"):
        read_marks(stored_edf(tmp_path / "in.edf", notes=b"+1\x14Eyes open\x14\0"))


def test_a_foreign_list_is_aligned_by_its_start(tmp_path, stored_edf):
    recording = open_recording(stored_edf(tmp_path / "in.edf"))
    notes = b"+1\x14spike\x14\0+2\x14Sleep stage W\x14\0+3\x14blink\x14\0+4\x14no spike\x14\0"
    options = {"labels": (), "stamps": [0], "notes": notes}
    later = stored_edf(tmp_path / "list.edf", start="02.03.2110.00.05", **options)
    assert [(mark.onset, mark.status) for mark in read_marks(later, recording)] == [
        (6, Status.ACCEPTED),
        (7, Status.CANDIDATE),
        (8, Status.REJECTED),
        (9, Status.CANDIDATE),
    ]
    other = stored_edf(tmp_path / "list.edf", start="02.03.2112.00.00", **options)
    with pytest.raises(IedViewerError, match=r"note 1.*starts at 2021-03-02 12:00"):
        read_marks(other, recording)
    assert read_marks(other, recording, time_unit="seconds")[0].onset == 1


@pytest.mark.parametrize("alone", [False, True])
def test_an_anonymous_export_holds_no_name_or_date(tmp_path, stored_edf, alone):
    source = stored_edf(
        tmp_path / "in.edf",
        patient="MRN8841 F 01-OCT-1971 Jane_Doe_Sharp",
        recording="Startdate 02-MAR-2021 EEG5512 Smith X",
        notes=b"+1\x14Eyes closed, Janie born 1.10.71\x14\0",
    )
    marks = [replace(MARKS[0], note="Mrs Sharp drowsy")]
    path = exported(source, marks=marks, anonymous=True, annotations_only=alone)
    for secret in (b"MRN8841", b"Jan", b"Doe", b"1971", b"10.71", b"2021", b"03.21", b"Smith"):
        assert secret not in path.read_bytes()
    assert read_marks(path, open_recording(source)) == [replace(MARKS[0], note="X X drowsy")]
    assert load(path).starttime.hour == 10
    if not alone:
        assert load(path).annotations[0].text == "Eyes closed, X X X"
        assert_same_signals(source, path)


@pytest.mark.parametrize(("rate", "name"), [(250.0, "a.edf"), (999.412, "a.edf"), (512.0, "a.bdf")])
def test_other_formats_get_a_range_for_each_channel(tmp_path, rate, name):
    sizes = np.array([[1e5], [0.001], [0.0]])
    data = (np.random.default_rng(0).standard_normal((3, 2777)) * sizes).astype(np.float32)
    start = datetime(2021, 3, 2, 10, 0, 0, 250_000)
    export_marks(
        replace(from_array(data, rate, ["T3", "F7", "Cz"]), start=start), MARKS[:1], tmp_path / name
    )
    edf = load(tmp_path / name)
    assert edf.startdatetime == start
    assert 2.5 in [note.onset for note in edf.annotations]
    for signal, original in zip(edf.signals, data, strict=True):
        assert signal.sampling_frequency == pytest.approx(rate, rel=1e-8)
        step = np.ptp(original) / (2**16 if name == "a.edf" else 2**23)
        assert np.abs(signal.data[:2777] - original).max() <= step + 1e-12


@pytest.mark.filterwarnings("ignore::UserWarning:edfio")
def test_real_files_export_and_read_back(shared_data, tmp_path):
    files = [*(shared_data / "edf").iterdir(), *(shared_data / "patients").glob("*.edf")]
    assert len(read_marks(shared_data / "edf" / "annotations-only.edf")) == 154
    for file in files:
        if file.name in ("annotations-only.edf", "no-records.edf"):
            continue
        recording = open_recording(file)
        marks = [Mark(round(span.stop - 0.25, 6)) for span in recording.spans]
        path = tmp_path / f"{file.stem}{copy_suffix(recording)}"
        export_marks(recording, marks, path)
        assert_same_signals(file, path)
        assert read_marks(path, recording) == marks
        times = pytest.approx([mark.onset for mark in marks], abs=1e-6)
        assert [n.onset for n in load(path).annotations if n.text.startswith("IED")] == times
        # MNE's `Raw` closes gaps, and drops the annotations that then lie past its end.
        notes = mne.io.read_raw(path, verbose="error").annotations
        notes = mne.read_annotations(path) if recording.gaps else notes
        assert [n["onset"] for n in notes if n["description"].startswith("IED")] == times
