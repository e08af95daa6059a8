"""Lists from other software: their labels, clocks and code pages."""

from dataclasses import replace
from datetime import datetime

import pytest

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.event_labels import status_of_label
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.recording import Span
from ied_viewer.review.mark import Status

NO_DISCHARGES = """ECG|EMG|wicket|BETS|POSTS|normal|wicket spike|small sharp spikes|Anfall|crise|
nonIED|non-epileptiform|bad_blink|N2|seizure|R|1|A|spike-free|ictal discharge|vertex sharp wave|
14 and 6 Hz positive spikes|6 Hz spike and wave|ECG spike|spike?|no spikes|sharp transient|
spike detector on|electrode discharge|SW|SWS|sharp wave ripple|不是棘波|kein Spike|Wicket1 spike"""
DISCHARGES = """spike|Spikes|IED|XLSpike|sharp wave|spike-and-wave|SpikeWave|polyspike|spsw|
Spike T3|spike_left_temporal|3 Hz spike and wave|interictal epileptiform discharge|IED_2|spike1|
Comment/spike|inter-ictal spike|pointe-onde|спайк слева|棘波|棘慢波|sharp wave Fp1-F7|spike Cz"""


@pytest.fixture
def read(tmp_path, night):
    def read(text, recording=night, encoding="utf-8"):
        (tmp_path / "marks.csv").write_text(text, encoding)
        return read_marks(tmp_path / "marks.csv", recording, tell=read.told.append)

    read.told = []
    return read


def statuses(marks):
    return "".join(mark.status[0] for mark in marks)


def test_only_a_label_that_says_so_is_a_discharge(read):
    def accepted(labels):
        rows = [f"{n},{label.strip()}" for n, label in enumerate(labels.split("|"))]
        marks = read("\n".join(["onset,label", *rows]))
        return [mark.note for mark in marks if mark.status is Status.ACCEPTED]

    assert accepted(NO_DISCHARGES) == []
    assert accepted(DISCHARGES) == [label.strip() for label in DISCHARGES.split("|")]
    assert status_of_label("") is Status.ACCEPTED


def test_the_fate_of_the_other_rows_is_told(read):
    marks = read("onset,label\n1,spike\n2,\n3,N2\n4,N2\n5,ECG\n6,bckg\n")
    assert statuses(marks) == "aaccr"
    candidates, rejected, left_out = read.told
    assert "candidates" in candidates and "2 ('N2' ×2)" in candidates
    assert "rejected" in rejected and "'ECG'" in rejected
    assert "Left out" in left_out and "'bckg'" in left_out


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("onset,sample,value\n1,100,blink\n2,200,seizure\n3,300,7\n", "rcc"),
        ("onset,trial_type,value\n1,n/a,blink\n2,spike,1\n3,spike,artefact\n", "rar"),
        ("onset,type,description\n1,Comment,spike\n2,Comment,N2\n", "ac"),
        ("onset,Befund\n1,spike\n2,Anfall\n3,Husten\n", "acc"),
        ("onset,sleep\n1,N2\n2,wake\n", "aa"),
        ("onset,comment\n1,blink\n2,drowsy\n", "ca"),
        ("onset,spike\n1,yes\n2,0\n", "ar"),
        ("onset,label,status\n1,seizure,confirmed\n2,spike?,accepted\n3,spike,no\n", "car"),
        ("onset,label,score\n1,type B,7\n2,wicket,7\n", "ac"),
    ],
)
def test_a_label_counts_in_any_column(read, text, expected):
    assert statuses(read(text)) == expected


def test_mnes_channel_notes_become_one_mark(tmp_path, stored_edf):
    notes = b"+1\x14spike@@F7\x14\0+1\x14spike@@T7\x14\0+2\x14spike@@T7\x14\0"
    path = stored_edf(tmp_path / "a.edf", notes=notes)
    assert [
        (m.onset, m.channel, m.channels, m.note) for m in read_marks(path, open_recording(path))
    ] == [
        (1, "F7", ("F7", "T3"), "spike"),
        (2, "T3", ("T3",), "spike"),
    ]


def test_notes_outside_a_cut_recording_are_reported(tmp_path, stored_edf):
    notes = b"+1\x14spike\x14\0+300\x14spike\x14\0-20\x14spike\x14\0"
    path, told = stored_edf(tmp_path / "a.edf", notes=notes), []
    assert [m.onset for m in read_marks(path, open_recording(path), tell=told.append)] == [1]
    assert "-20 s is before" in told[0] and "300 s is past" in told[0]


def test_utc_offsets_bridge_a_change_of_clocks(read, night):
    def onsets(*times, start="2021-03-28T01:59", seconds=120):
        spans = (Span(0, seconds, 0),)
        recording = replace(night, start=datetime.fromisoformat(start), spans=spans)
        return [mark.onset for mark in read("\n".join(["time,x", *times]), recording)]

    winter, summer = "2021-03-28T01:59:29.711+01:00", "2021-03-28T03:00:10.066+02:00"
    assert onsets(summer, winter) == [29.711, 70.066]
    assert onsets(summer) == [70.066]
    assert onsets("2021-06-01 10:00:05-0330", start="2021-06-01T10:00") == [5]
    autumn = ("2021-10-31T02:30:00+02:00", "2021-10-31T02:30:00+01:00")
    assert onsets(*autumn, start="2021-10-31T01:30", seconds=9000) == [3600, 7200]
    with pytest.raises(IedViewerError, match=r"UTC offset \+0200.*may have changed"):
        onsets(summer, seconds=9000)
    with pytest.raises(IedViewerError, match=r"UTC offset \+0900.*outside"):
        onsets("2021-03-28T09:59:29+09:00")
    with pytest.raises(IedViewerError, match=r"row 3.*lacks the date and UTC offset"):
        onsets(winter, "2021-03-28T01:59:40")


@pytest.mark.parametrize(
    "name", ["Petrović", "Kovač", "Kučera", "Dvořák", "Němec", "Kamiński", "Dębski", "Szőke", "Łoś"]
)
def test_central_european_names_are_never_misread(read, name):
    with pytest.raises(IedViewerError, match=f"row 3.*'{name}' in cp1250.*--encoding"):
        read(f"onset,reviewer\n1,Müller\n2,{name}\n", encoding="cp1250")


@pytest.mark.parametrize(
    "note", ["Augen geöffnet", "Bjørn Sæther", "pièce à côté, tête", "Muñoz", "João", "così 5 µV"]
)
def test_western_languages_may_be_mixed(read, note):
    (mark,) = read(f"onset;reviewer;note\n1;García;{note}\n", encoding="cp1252")
    assert (mark.reviewer, mark.note) == ("García", note)
