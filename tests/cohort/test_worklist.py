import shutil
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from ied_viewer import Mark, Status, open_recording
from ied_viewer.case import open_case
from ied_viewer.cohort.job import Job, detect_if_new
from ied_viewer.cohort.worklist.entry import Tally, Viewer
from ied_viewer.cohort.worklist.listing import Worklist
from ied_viewer.detectors.base import Detection
from ied_viewer.detectors.request import Request
from ied_viewer.exchange.exporting import export_marks
from tests.edf_files import CAP, noise, signal, write_edf

RATE, SECONDS = 128, 30
ADA, BEN = "MRN1 F 03-OCT-1971 Okafor_Ada", "MRN2 M 03-OCT-1971 Okafor_Ben"
NOBODY = "X X X X"
EVENING, WITHHELD = datetime(2024, 3, 2, 23, 59), datetime(1985, 1, 1, 23, 59)
NEW_YEARS_EVE = datetime(2023, 12, 31, 23, 59)


def piece(path, at, patient=ADA, start=EVENING, seed=0, seconds=SECONDS, labels=CAP, late=0):
    """`at` seconds into one person's EEG. Its header is `late`, and keeps a withheld date."""
    when = start + timedelta(seconds=at + late)
    rows = noise((8, 200 * RATE), seed)[:, at * RATE : (at + seconds) * RATE]
    signals = [signal(label, row) for label, row in zip(labels, rows, strict=False)]
    date = f"{start if start == WITHHELD else when:%d.%m.%y}"
    return write_edf(path, signals, seconds, patient=patient, date=date, time=f"{when:%H.%M.%S}")


def listed(folder, viewer=Viewer("me")):  # noqa: B008
    worklist = Worklist(folder, viewer)
    worklist.read()
    return worklist


def studies(folder):
    return ["".join(part.path.stem for part in study.parts) for study in listed(folder).studies]


@pytest.mark.parametrize("patient", [ADA, NOBODY])
@pytest.mark.parametrize("start", [EVENING, WITHHELD])
def test_pieces_are_one_study_in_time_order_across_midnight(tmp_path, patient, start):
    for number, name in enumerate("cabd"):
        piece(tmp_path / f"{name}.edf", number * SECONDS, patient, start)
    assert studies(tmp_path) == ["cabd"]
    assert listed(tmp_path).studies[0].recorded_seconds == 4 * SECONDS


@pytest.mark.parametrize(
    ("first", "second", "joined"),
    [
        ({}, {"late": 120}, True),
        ({}, {"late": -3}, True),
        ({}, {"late": 600}, False),
        ({}, {"late": -20}, False),
        ({}, {"late": 86_400}, False),
        ({}, {"patient": BEN}, False),
        ({}, {"patient": NOBODY}, False),
        ({}, {"labels": CAP[::-1]}, False),
        ({"patient": NOBODY}, {"patient": NOBODY, "late": 1}, True),
        ({"patient": NOBODY}, {"patient": NOBODY, "late": -3}, False),
    ],
)
def test_what_joins_two_files(tmp_path, first, second, joined):
    piece(tmp_path / "a.edf", 0, **first)
    piece(tmp_path / "b.edf", SECONDS, **second)
    assert studies(tmp_path) == (["ab"] if joined else ["a", "b"])


@pytest.mark.parametrize("start", [EVENING, NEW_YEARS_EVE, WITHHELD])
@pytest.mark.parametrize("patient", [ADA, "P123 X X X", "7 X X X", "X X X Patient_1"])
def test_an_identified_night_is_one_study_despite_pauses_and_a_clip(tmp_path, patient, start):
    for number, name in enumerate("abcd"):
        piece(tmp_path / f"{name}.edf", number * SECONDS, patient, start, late=40 * number)
    piece(tmp_path / "x.edf", 5, patient, start, seconds=12)
    assert studies(tmp_path) == ["abcd", "x"]


@pytest.mark.parametrize(
    ("patient", "start"),
    [
        *((nobody, EVENING) for nobody in (NOBODY, "0 X 25-JUN-1985 No_Name", "1 X X Anonymized")),
        ("X F X Female_33yr", EVENING),
        ("Proband", WITHHELD),
    ],
)
def test_a_pause_parts_files_that_identify_no_one(tmp_path, patient, start):
    piece(tmp_path / "a.edf", 0, patient, start)
    piece(tmp_path / "b.edf", SECONDS, patient, start, seed=1, late=5)
    assert studies(tmp_path) == ["a", "b"]


@pytest.mark.parametrize(
    ("patient", "start"), [(NOBODY, EVENING), ("Proband", EVENING), (ADA, WITHHELD)]
)
def test_two_anonymous_nights_at_one_time_join_only_in_their_own_folders(tmp_path, patient, start):
    for names, seed in (("ad", 0), ("bc", 1)):
        (tmp_path / names).mkdir()
        for number, name in enumerate(names):
            piece(tmp_path / names / f"{name}.edf", number * SECONDS, patient, start, seed)
    assert studies(tmp_path) == ["ad", "bc"]
    assert all(study.is_by_time_alone for study in listed(tmp_path).studies)
    for path in list(tmp_path.glob("*/*")):
        path.rename(tmp_path / path.name)
    assert studies(tmp_path) == ["a", "b", "c", "d"]


def test_a_short_file_between_two_gaps_keeps_its_place(tmp_path):
    for name, at, seconds in (("a", 0, 28), ("b", 30, 8), ("c", 40, 30)):
        piece(tmp_path / f"{name}.edf", at, seconds=seconds)
    assert studies(tmp_path) == ["abc"]


def test_an_excerpt_is_not_counted_into_its_study(tmp_path):
    for number, name in enumerate("abc"):
        piece(tmp_path / f"{name}.edf", number * SECONDS)
    piece(tmp_path / "x.edf", SECONDS, seconds=12)
    assert studies(tmp_path) == ["abc", "x"]


def test_exports_and_backups_are_not_more_recordings(tmp_path):
    recording = open_recording(piece(tmp_path / "night1.edf", 0))
    shutil.copy(piece(tmp_path / "night2.edf", SECONDS), tmp_path / "night2 (copy).edf")
    marks = [Mark(1.0, status=Status.ACCEPTED)]
    export_marks(recording, marks, tmp_path / "a.edf", anonymous=True)
    export_marks(recording, marks, tmp_path / "b.bdf")
    export_marks(recording, marks, tmp_path / "c.edf", annotations_only=True)
    (study,) = listed(tmp_path).studies
    assert [part.path.stem for part in study.parts] == ["night1", "night2"]
    copies = {copy.path.stem: of.path.stem for copy, of in study.copies.items()}
    assert copies == {"a": "night1", "b": "night1", "night2 (copy)": "night2"}


def test_one_signal_under_two_names_stays_two_recordings(tmp_path):
    piece(tmp_path / "a.edf", 0)
    piece(tmp_path / "b.edf", 0, BEN)
    assert studies(tmp_path) == ["a", "b"]


def test_real_files_of_different_patients_are_not_joined(shared_data):
    for folder in ("clinical", "vendor/exports"):
        assert {len(study.parts) for study in listed(shared_data / folder).studies} == {1}


def with_candidates(path, reviewer="me"):
    case = open_case(path, reviewer=reviewer)
    marks = [Mark(float(n), confidence=c) for n, c in enumerate((0.9, 0.8, 0.7, 0.1), start=1)]
    case.review.add_detection(marks, {"detector": "auto"})
    return case


def test_listing_touches_no_file_and_a_bad_one_stops_nothing(tmp_path, home):
    with_candidates(piece(tmp_path / "a.edf", 0)).close()
    piece(tmp_path / "c.edf", 0, BEN, seed=1)
    (tmp_path / "b.edf").write_bytes(b"0       " * 40)
    (tmp_path / "dataset_description.json").touch()
    (tmp_path / "a.edf.iedreview").chmod(0o444)

    def state():
        return {p: p.stat().st_mtime_ns for p in (tmp_path, *tmp_path.rglob("*"), *home.rglob("*"))}

    before = state()
    first, bad, last = (study.parts[0] for study in listed(tmp_path).studies)
    assert (first.tally, last.tally) == (Tally(3, 0, 0, 1), Tally())
    assert "damaged" in bad.problem
    assert state() == before


def test_a_blind_pass_counts_no_one_elses_verdicts_even_for_a_moment(tmp_path):
    with with_candidates(piece(tmp_path / "a.edf", 0), "colleague") as case:
        case.review.decide([1, 2], Status.ACCEPTED)
    worklist = listed(tmp_path)
    assert worklist.tally_of(worklist.recordings[0]) == Tally(3, 2, 2, 1)
    worklist.viewer = Viewer("me", blind=True)
    assert worklist.tally_of(worklist.recordings[0]) is None
    worklist.recount()
    assert worklist.tally_of(worklist.recordings[0]) == Tally(3, 0, 0, 1)


def detect_while(path, monkeypatch, meanwhile):
    """With a detector that marks its first channel, and a reader who acts during its first run."""
    actions = [meanwhile]

    def run(_, recording, marks, progress):
        if actions:
            with open_case(path) as case:
                actions.pop()(case)
        name = recording.eeg_channels()[0].name
        return Detection([Mark(t, channel=name, confidence=0.9) for t in (10.0, 20.0)])

    monkeypatch.setattr(Request, "run", run)
    outcome = detect_if_new(Job(Request(), path))
    with open_case(path) as case:
        return outcome.state, case.threshold, case.marks()


def test_background_detection_keeps_what_the_reader_does_meanwhile(tmp_path, monkeypatch):
    def work(case):
        case.review.add(Mark(10.0, channel="F7", status=Status.REJECTED))
        case.review.remember("threshold", 0.7)
        case.correct_channels([replace(c, bad=c.name == "Fp1") for c in case.recording.channels])

    state, threshold, marks = detect_while(piece(tmp_path / "a.edf", 0), monkeypatch, work)
    assert (state, threshold) == ("done", 0.7)
    assert [(m.status, m.channel) for m in marks] == [("rejected", "F7"), ("candidate", "F7")]


def test_background_detection_gives_way_to_the_readers_own(tmp_path, monkeypatch):
    path = piece(tmp_path / "a.edf", 0)
    state, _, marks = detect_while(path, monkeypatch, lambda _: with_candidates(path).close())
    assert (state, [mark.onset for mark in marks]) == ("skipped", [1, 2, 3])
