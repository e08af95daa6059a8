import csv
import json
from dataclasses import replace

import mne
import numpy as np
import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.csv_export import write_csv
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.progress import Cancelled, Progress
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.review.mark import Mark, Status
from tests.format_files import persyst, waves

MARKS = [Mark(2.5, channel="T3", status=Status.ACCEPTED, score=7)]


@pytest.fixture
def recording(tmp_path, stored_edf):
    return open_recording(stored_edf(tmp_path / "in.edf"))


def test_csv_has_the_promised_columns_in_time_order(tmp_path, night):
    export_marks(night, [Mark(1800.5, note="=1+1"), *MARKS], tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().splitlines() == [
        "onset,duration,channel,status,score,confidence,detector,reviewer,clock_time,note",
        "2.5,0,T3,accepted,7,,,,2021-03-02T23:30:02.500,",
        "1800.5,0,,candidate,,,,,2021-03-03T00:00:00.500,'=1+1",
    ]


def test_anonymous_csv_keeps_the_time_of_day_only(tmp_path, night):
    export_marks(night, MARKS, tmp_path / "a.csv", anonymous=True)
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert row["clock_time"] == "1985-01-01T23:30:02.500"


def test_bids_has_one_line_a_mark_and_describes_every_column(tmp_path, night):
    export_marks(night, [Mark(1.0, note="a\tb\nc")], tmp_path / "a_events.tsv")
    header, row = (n.split("\t") for n in (tmp_path / "a_events.tsv").read_text().splitlines())
    assert header[:2] == ["onset", "duration"]
    assert row == ["1", "0", "ied_candidate", "n/a", "n/a", "candidate", *["n/a"] * 4, r"a\tb\nc"]
    assert list(json.loads((tmp_path / "a_events.json").read_text())) == header


@pytest.mark.parametrize(
    ("name", "text"),
    [("a_events.tsv", "onset\tduration\n1\t0\n"), ("a_events.json", '{"trial_type": {}}')],
)
def test_bids_replaces_an_export_but_not_a_datasets_own_events(tmp_path, night, name, text):
    for marks in (MARKS * 2, MARKS):
        export_marks(night, marks, events := tmp_path / "a_events.tsv")
    assert len(events.read_text().splitlines()) == 2
    (tmp_path / name).write_text(text)
    with pytest.raises(IedViewerError, match=name):
        export_marks(night, MARKS, events)
    assert (tmp_path / name).read_text() == text


def test_a_sidecar_never_replaces_another_description(tmp_path, night):
    (tmp_path / "a_eeg.json").write_text('{"SamplingFrequency": 100}')
    with pytest.raises(IedViewerError, match="describes something else"):
        export_marks(night, MARKS, tmp_path / "a_eeg.tsv")
    assert not (tmp_path / "a_eeg.tsv").exists()


@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
@pytest.mark.parametrize(("name", "out"), [("a.edf",) * 2, ("a.csv",) * 2, ("a.json", "a.tsv")])
def test_no_link_leads_an_export_onto_the_recording(tmp_path, recording, link, name, out):
    try:
        getattr(tmp_path / name, link)(recording.path)
    except OSError:
        pytest.skip("This account cannot make links.")
    with pytest.raises(IedViewerError, match="never written to"):
        export_marks(recording, MARKS, tmp_path / out)


def test_recordings_reviews_and_unknown_formats_are_refused(tmp_path, recording):
    before = recording.path.read_bytes()
    companion = replace(recording, files=(recording.path, tmp_path / "part.csv"))
    for name, message in [
        ("in.edf", "never written to"),
        ("part.csv", "never written to"),
        ("in.edf.iedreview", "is a review"),
        ("a.docx", "no export format"),
        ("missing/a.csv", "Cannot write"),
    ]:
        with pytest.raises(IedViewerError, match=message):
            export_marks(companion, MARKS, tmp_path / name)
    with pytest.raises(IedViewerError, match="recording"):
        write_csv(MARKS, recording.path)
    assert list(tmp_path.iterdir()) == [recording.path]
    assert recording.path.read_bytes() == before


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.edf", "a-epo.fif"])
def test_a_cancel_leaves_the_earlier_file(tmp_path, recording, name):
    def cancel(fraction, stage):
        if name != "a.edf" or fraction > 0.5:
            raise Cancelled

    (tmp_path / name).write_text("earlier")
    with pytest.raises(Cancelled):
        export_marks(recording, MARKS, tmp_path / name, progress=Progress(cancel))
    assert (tmp_path / name).read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_a_recording_that_was_shortened_meanwhile_is_not_copied(tmp_path, recording):
    recording.path.write_bytes(recording.path.read_bytes()[:2000])
    with pytest.raises(IedViewerError, match="shortened"):
        export_marks(recording, MARKS, tmp_path / "a.edf")


def test_marks_alone_can_be_saved_after_the_recording_has_gone(tmp_path, recording):
    recording.path.unlink()
    export_marks(recording, MARKS, tmp_path / "a.edf", annotations_only=True)
    assert list(mne.read_annotations(tmp_path / "a.edf").onset) == [2.5]


def test_epochs_centre_on_scored_marks_with_scores_as_event_ids(tmp_path):
    data = np.zeros((2, 2000), np.float32)
    data[0, [2, 500]] = -100
    recording = from_array(data, 200.0, ["T3", "F7"])
    rejected = [Mark(t, status=Status.REJECTED, score=2) for t in (0.01, 2.5)]
    export_marks(recording, [*MARKS, Mark(5.0), *rejected], tmp_path / "a-epo.fif")
    epochs = mne.read_epochs(tmp_path / "a-epo.fif", verbose="error")
    assert epochs.event_id == {"rejected/2": 2, "accepted/7": 7}
    assert list(epochs.events[:, 2]) == [2, 2, 7]
    assert epochs.get_data()[:, 0, epochs.times == 0] == pytest.approx(-100e-6)
    with pytest.raises(IedViewerError, match="No mark has a score"):
        export_marks(recording, [Mark(5.0)], tmp_path / "a-epo.fif")


def test_an_anonymous_export_knows_the_name_in_a_header_that_is_not_edf(tmp_path):
    layout = persyst(tmp_path, ["Fp1", "Fp2"], waves(2))
    layout.write_bytes(layout.read_bytes().replace(b"[Patient]", b"[Patient]\r\nLast=Sharp"))
    marks = [Mark(1.0, note="Sharp drowsy")]
    export_marks(open_recording(layout), marks, tmp_path / "a.csv", anonymous=True)
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert row["note"] == "X drowsy"
