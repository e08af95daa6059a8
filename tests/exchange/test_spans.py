from dataclasses import replace
from datetime import datetime

import pytest

from ied_viewer import IedViewerError, Mark, Status, open_recording
from ied_viewer.exchange.exporting import export_marks
from ied_viewer.exchange.importing import read_entries, read_marks
from ied_viewer.review.span import Kind, Span

MARK = Mark(2.5, channel="T3", status=Status.ACCEPTED, reviewer="AB")
SPANS = [
    Span(0, 4, Kind.STAGE, "N2", reviewer="AB"),
    Span(1, 2.125, Kind.SEIZURE, 'Janie; "spike" first\n=1+1', reviewer="Müller; B"),
    Span(3, 0, Kind.ARTEFACT, reviewer="AB"),
    Span(4, 4, Kind.STAGE, "N2", reviewer="AB"),
    Span(5, 1, Kind.ACTIVATION, "photic 10 Hz", reviewer="AB"),
    Span(6, 0, Kind.COMMENT, "spike", reviewer="AB"),
    Span(8, 2, Kind.STAGE, "unscored", reviewer="AB"),
]
NIGHT = [(0, 60, "W"), (60, 30, "N2"), (90, 30, "REM")]


@pytest.fixture
def read(tmp_path, night):
    def entries(text):
        (path := tmp_path / "list.csv").write_text(text)
        entries.told = []
        return read_entries(path, night, tell=entries.told.append)

    return entries


def listed(spans):
    return [(span.onset, span.duration, span.text) for span in spans]


@pytest.mark.parametrize(
    "text",
    [
        "onset,duration,description\n0,30,Sleep stage W\n30,30,Sleep stage W\n60,30,N2\n90,30,R",
        "onset,duration,stage\n0,60,W\n60,30,2\n90,30,R",
        "onset,duration,state\n0,60,0\n60,30,2\n90,30,5",
        "onset,duration,description\n0,60,0\n60,30,2\n90,30,5",
        "onset,duration,note\n0,60,wake\n60,30,N2\n90,30,REM",
        "start,duration,event\n0,60,Wake|0\n60,30,Stage 2 sleep|2\n90,30,REM sleep|5",
        "onset,duration,event\n0,60,SLEEP-S0\n60,30,SLEEP-S2\n90,30,SLEEP-REM",
        "onset;Schlaf\n0;W\n30;W\n60;S2\n90;R",
        "start,end,channel,score\n0,60,F7,W\n60,90,F7,N2\n90,120,F7,R",
        "time,type\n23:30:00,Stage - W\n23:31:00,Stage - N2\n23:31:30,Stage - R",
    ],
)
def test_a_hypnogram_is_stages_and_never_marks(read, tmp_path, night, text):
    marks, spans = read(text)
    assert not marks and listed(spans) == NIGHT
    assert not read_marks(tmp_path / "list.csv", night)


@pytest.mark.parametrize(
    "text",
    [
        "onset,channel,stage\n12.3,T3,N2\n47.1,T3,N2\n95,F7,REM",
        "onset,duration,label,stage\n30,30,spike,N2\n60,30,spike,N2\n90,30,spike,W",
        "onset,duration,status,state\n30,30,accepted,N2\n60,30,accepted,N2\n90,30,accepted,W",
    ],
)
def test_a_list_of_discharges_with_their_stages_is_no_hypnogram(read, text):
    marks, spans = read(text)
    assert [mark.status for mark in marks] == [Status.ACCEPTED] * 3 and not spans


@pytest.mark.parametrize(
    ("text", "statuses"),
    [
        ("onset,side\n12.3,R\n47.1,L\n95,R", "aaa"),
        ("onset,duration,side\n30,30,R\n60,30,R", "aa"),
        ("onset,status\n12,R\n47,A\n95,R", "rar"),
        ("onset,duration,label,status\n5,2,artefact,R\n17,2,artefact,R\n21,0,spike,A", "rra"),
        ("onset,duration,IED\n0,30,0\n30,30,1\n60,30,0", "rar"),
        ("onset,duration,spike,stage\n0,1,0,N2\n1,1,1,N2\n2,1,0,N2", "rar"),
        ("onset,duration,label,stage\n0,1,blink,N2\n1,1,spike,N2\n2,1,ECG,N2", "rar"),
        ("onset,duration,label\n0,1,2\n1,1,1\n2,1,2", "ccc"),
        ("onset,class\n12,I\n47,II\n95,I", "ccc"),
        ("onset,stage\n12.3,W\n47.1,N2\n95,REM", "aaa"),
        ("onset,channel,stage\n30,T3,N2\n60,T3,N2\n120,F7,REM", "aaa"),
        ("onset,duration,stage\n31.2,12,N2\n77,14.5,N2", "aa"),
        ("onset,note\n12.3,awake\n47.1,N2\n49.5,N2\n95,drowsy", "aaaa"),
        ("onset,duration,note\n5,0,\n17,2,during HV", "aa"),
        ("onset,channel,note\n12.3,T3,seizure onset zone\n47.1,T3,big", "ca"),
        ("onset,duration,label\n7,0.2,artefact\n9,0.3,blink", "rr"),
        ("onset,duration,label\n5,2,spike\n7,2,artefact\n9,3,HV-induced burst", "arc"),
        ("onset,duration,score,note\n5,0,7,\n7,30,1,artefact", "ar"),
    ],
)
def test_a_list_of_marks_keeps_every_mark(read, tmp_path, night, text, statuses):
    marks, spans = read(text)
    assert "".join(mark.status[0] for mark in marks) == statuses and not spans
    assert read_marks(tmp_path / "list.csv", night) == marks


@pytest.mark.parametrize(
    ("text", "statuses"),
    [
        ("onset,label\n1,ECG\n2,wicket\n3,artefact\n4,B\n9,seizure", "rrrc"),
        ("onset,duration,note\n1,0,a clear one\n9,40,seizure", "a"),
    ],
)
def test_a_seizure_in_a_list_makes_no_comments_of_its_marks(read, text, statuses):
    marks, spans = read(text)
    assert "".join(mark.status[0] for mark in marks) == statuses
    assert [span.kind for span in spans] == [Kind.SEIZURE]


def test_stages_3_and_4_are_n3_and_anything_else_is_unscored(read):
    spans = read("onset,duration,stage\n0,30,S3\n30,30,S4\n60,30,?\n90,30,-1\n120,30,Light").spans
    assert listed(spans) == [(0, 60, "N3"), (60, 90, "unscored")]
    assert "'Light'" in read.told[0]
    with pytest.raises(IedViewerError, match="row 3: the stage 4 is deep sleep to some"):
        read("onset,duration,stage\n0,30,2\n30,30,4")


def test_a_hypnogram_is_cut_to_the_recording(read):
    spans = read("onset,duration,description\n-30,60,W\n7170,60,N2\n7230,30,N3").spans
    assert listed(spans) == [(0, 30, "W"), (7170, 30, "N2")]
    assert read.told == [
        "Spans that reach outside the recording are left out (1) or are cut to it (2).",
        "The sleep stages, from 23:30:00 to 01:30:00, cover only 1 min of the 2 h 00 min recorded.",
    ]
    spans = read("clock,stage\n23:00:00,W\n23:29:30,N1\n00:00:00,N2\n02:00:00,W").spans
    assert listed(spans) == [(0, 1800, "N1"), (1800, 5400, "N2")]
    for text in ("9000,30,N2", "5,30,seizure\n9000,30,seizure"):
        with pytest.raises(IedViewerError, match="lies past the recording's end"):
            read(f"onset,duration,description\n{text}")


@pytest.mark.parametrize(
    ("start", "onset"),
    [("02.03.2123.29.50", 20), ("01.01.8523.29.50", 20), ("01.01.8500.00.00", 30)],
)
def test_a_hypnogram_follows_the_clock(tmp_path, stored_edf, night, start, onset):
    notes = (
        b"+0\x1530\x14Sleep stage W\x14\0+30\x1530\x14Sleep stage 4\x14\0+40\x14Lights off\x14\0"
    )
    how = {"labels": (), "stamps": [0], "start": start, "recording": "Startdate X X X X"}
    path, told = stored_edf(tmp_path / "h.edf", notes=notes, **how), []
    marks, spans = read_entries(path, night, tell=told.append)
    assert not marks
    assert any("taken to start together" in remark for remark in told) == (onset == 30)
    assert listed(spans) == [(0, onset, "W"), (onset, 30, "N3"), (onset + 10, 0, "Lights off")]


def test_a_real_hypnogram_is_all_stages(shared_data, night):
    path, day = shared_data / "edf" / "annotations-only.edf", datetime(1989, 4, 24, 16, 13)
    marks, spans = read_entries(path)
    assert not marks and sum(span.duration for span in spans) == 86_400
    assert listed(spans[1:3]) == [(30_630, 120, "N1"), (30_750, 390, "N2")]
    assert listed(read_entries(path, replace(night, start=day)).spans) == [(0, 7200, "W")]
    read_entries(path, replace(night, start=None), tell=(told := []).append)
    assert "taken to start together" in told[0]
    with pytest.raises(IedViewerError, match="starts at 1989-04-24 16:13:00"):
        read_entries(path, night)


def test_only_a_clear_label_takes_time_out_of_the_rates(read):
    marks, spans = read(
        "onset,duration,label,channel\n1,0,spike,T3\n10,0,Seizure onset,\n25,0,Seizure end,\n"
        "30,5,BAD_muscle,\n40,5,Hyperventilation,\n50,5,seizure?,\n60,5,post-ictal,\n"
        "70,5,no artefact,\n80,5,artefact,T3\n90,0,blink,\n95,5,wicket,\n99,0,seizure end,"
    )
    assert [(span.kind, span.onset, span.duration) for span in spans] == [
        ("seizure", 10, 15),
        ("artefact", 30, 5),
        ("activation", 40, 5),
        ("comment", 99, 0),
    ]
    assert "".join(mark.status[0] for mark in marks) == "acccrrr"


@pytest.mark.parametrize(
    ("name", "how"), [("e.tsv", {}), ("e.edf", {}), ("e.edf", {"annotations_only": True})]
)
def test_spans_come_back_whole_beside_the_marks(tmp_path, stored_edf, name, how):
    recording = open_recording(stored_edf(tmp_path / "r.edf"))
    export_marks(recording, [MARK], tmp_path / name, spans=SPANS[:2], **how)
    assert not export_marks(recording, [MARK], tmp_path / name, spans=SPANS[1:], **how)
    assert read_entries(tmp_path / name, recording) == ([MARK], SPANS[1:])
    assert read_marks(tmp_path / name, recording) == [MARK]


def test_a_table_holds_either_marks_or_spans(tmp_path, night):
    (loss,) = export_marks(night, [MARK], tmp_path / "marks.csv", spans=SPANS)
    assert "--spans" in loss and [path.name for path in tmp_path.iterdir()] == ["marks.csv"]
    assert read_entries(tmp_path / "marks.csv", night) == ([MARK], [])
    export_marks(night, None, tmp_path / "spans.csv", spans=SPANS)
    assert read_entries(tmp_path / "spans.csv", night) == ([], SPANS)


@pytest.mark.parametrize("name", ["a.csv", "a.tsv", "a.edf"])
def test_an_anonymous_export_has_no_comment_and_no_name(tmp_path, stored_edf, name):
    recording = open_recording(stored_edf(tmp_path / "r.edf"))
    export_marks(recording, [], tmp_path / "named.edf", spans=SPANS)
    named = open_recording(tmp_path / "named.edf")
    (loss,) = export_marks(named, None, tmp_path / name, spans=SPANS, anonymous=True)
    assert "Comments are left out" in loss and b"Janie" not in (tmp_path / name).read_bytes()
    kinds = [span.kind for span in read_entries(tmp_path / name).spans]
    assert kinds == [span.kind for span in SPANS if span.kind is not Kind.COMMENT]
