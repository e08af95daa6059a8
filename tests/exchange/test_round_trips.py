from dataclasses import replace

import edfio
import mne
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.exchange.importing import read_marks
from ied_viewer.exchange.mark_text import mark_from_text, mark_to_text
from ied_viewer.exchange.mne_annotations import from_annotations, to_annotations
from ied_viewer.recording.opening import open_recording
from ied_viewer.review.mark import Mark, Status, status_for

AWKWARD = [
    "=1+1",
    "'=1",
    "<b>x</b>",
    "a\r\nb",
    "\0\x14\x15",
    "n/a",
    " x ",
    "\\n",
    "a@@T3",
    '"',
    ";",
]
TEXT = st.lists(st.sampled_from([*AWKWARD, ", ", "; note: "]) | st.text(max_size=4), max_size=2)
TEXT = TEXT.map("".join)
MILLIONTHS = st.integers(0, 10**6).map(lambda n: n / 1e6)
MARK = st.builds(
    Mark,
    onset=st.integers(0, 10**7).map(lambda n: n / 1e6),
    duration=MILLIONTHS,
    channel=TEXT,
    channels=st.lists(TEXT.filter(bool), max_size=2, unique=True).map(tuple),
    status=st.sampled_from(Status),
    score=st.none() | st.integers(1, 9),
    confidence=st.none() | MILLIONTHS,
    detector=TEXT,
    reviewer=TEXT,
    note=TEXT,
).map(lambda mark: replace(mark, status=status_for(mark.score)) if mark.score else mark)
MARKS = st.lists(MARK, max_size=4).map(lambda marks: sorted(marks, key=lambda m: m.onset))
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


@pytest.fixture(scope="module")
def recording(tmp_path_factory, stored_edf):
    stamps = [f"{second}.3945312" for second in range(10)]
    return open_recording(stored_edf(tmp_path_factory.mktemp("trips") / "in.edf", stamps=stamps))


@pytest.mark.parametrize(
    ("name", "alone"),
    [("a.csv", False), ("a.tsv", False), ("a.edf", False), ("a.bdf", False), ("b.edf", True)],
)
@seeded
@given(marks=MARKS)
@example(marks=[Mark(1.0, note=note) for note in AWKWARD])
def test_exports_import_back_intact(recording, name, alone, marks):
    path = recording.path.with_name(name)
    export_marks(recording, marks, path, annotations_only=alone)
    if name.endswith(".csv"):
        marks = [replace(mark, channels=()) for mark in marks]
    assert read_marks(path) == marks


@pytest.mark.parametrize("alone", [False, True])
@settings(seeded, max_examples=20)
@given(marks=MARKS)
def test_mne_and_edfio_find_every_mark_at_its_time(recording, alone, marks):
    path = recording.path.with_name(f"c-{alone}.edf")
    export_marks(recording, marks, path, annotations_only=alone)
    times = pytest.approx([mark.onset for mark in marks], abs=1e-6)
    assert [note.onset for note in edfio.read_edf(path.read_bytes()).annotations] == times
    assert list(mne.read_annotations(path).onset) == times


@seeded
@given(MARKS)
def test_mne_annotations_keep_every_field(marks):
    assert sorted(from_annotations(to_annotations(marks)), key=repr) == sorted(marks, key=repr)


@seeded
@given(MARK, st.integers(0, 80), TEXT)
def test_damaged_mark_text_is_a_consistent_mark_or_none(mark, cut, tail):
    found = mark_from_text(1.0, 0.0, mark_to_text(mark)[:cut] + tail)
    assert found is None or not found.score or found.status is status_for(found.score)


def test_the_stored_text_form_stays_as_released():
    text = (
        r"IED [accepted] T3; score 7 (spike, restricted); confidence 0.97; involves T3, F7; "
        r"detector nnmf; reviewer AB; note: drowsy\nbut clear"
    )
    mark = Mark(
        1.0,
        channel="T3",
        channels=("T3", "F7"),
        status=Status.ACCEPTED,
        score=7,
        confidence=0.97,
        detector="nnmf",
        reviewer="AB",
        note="drowsy\nbut clear",
    )
    assert mark_to_text(mark) == text
    assert mark_from_text(1.0, 0.0, text) == mark


@settings(seeded, max_examples=150)
@given(st.integers(0, 700), st.text("0123456789+-. \0\x14\x15é", min_size=1, max_size=8))
def test_a_damaged_annotation_file_gives_marks_in_range_or_a_message(recording, position, damage):
    path = recording.path.with_name("damaged.edf")
    path.unlink(missing_ok=True)
    export_marks(recording, [Mark(1.5, duration=0.5), Mark(9.0)], path, annotations_only=True)
    with path.open("rb+") as file:
        file.seek(min(position, path.stat().st_size))
        file.write(damage.encode("latin-1"))
    try:
        marks = read_marks(path, recording)
    except IedViewerError as error:
        assert "damaged.edf" in str(error)
    else:
        assert all(0 <= mark.onset <= recording.duration + 1e-3 for mark in marks)
