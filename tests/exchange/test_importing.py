from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ied_viewer.errors import IedViewerError
from ied_viewer.exchange.importing import read_marks
from ied_viewer.recording.recording import Span
from ied_viewer.review.mark import MAX_MARKS, Mark, Status

CLEAN = "onset,channel,score,note\n12.5,T3,7,geöffnet\n1834.25,F7,2,\n"
EXPECTED = [
    Mark(12.5, channel="T3", status=Status.ACCEPTED, score=7, note="geöffnet"),
    Mark(1834.25, channel="F7", status=Status.REJECTED, score=2),
]
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


@pytest.fixture(scope="module")
def read(tmp_path_factory, night):
    path = tmp_path_factory.mktemp("lists") / "marks.csv"

    def read(content, recording=night, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_marks(path, recording, **options)

    return read


def onsets(marks):
    return [mark.onset for mark in marks]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_give_the_same_marks(read, encoding):
    assert read(CLEAN.encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("note", "encoding"), [("спайк", "cp1251"), ("棘波", "gbk"), ("příliš", "cp1250")]
)
def test_other_code_pages_must_be_named(read, note, encoding):
    stored = f"onset,note\n1,\n2,{note}\n".encode(encoding)
    with pytest.raises(IedViewerError, match=r"row 3.*--encoding"):
        read(stored)
    assert read(stored, encoding=encoding)[1].note == note


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Ward 4\nStart time,23:30:00\n\n# typed\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        'Time [s],Electrode,Rating,Comments\n"12,5",t7,7.0,geöffnet\n"1.834,25",EEG F7-Ref,2,n/a',
        "Zeit (ms);Kanal;Score;Kommentar\n12500;T3;7;geöffnet\n1834250;F7;2\n",
        "onset,channel,score,note\nms,,-,\n12500,T3,7,geöffnet\n1834250,F7,2\n",
        ",SAMPLE,Channel Name,score,note\n#1,183425,F7,2,\n#2,1250,T3,7,geöffnet\n",
        "time,ch,score,note\n23:30:12.5,T3,7,geöffnet\n00:00:34.25,F7,2,\n",
        "time,ch,score,note\n11:30:12.5 PM,T3,7,geöffnet\n12:00:34.25 am,F7,2,\n",
        "elapsed,ch,score,note\n0:00:12.5,T3,7,geöffnet\n0:30:34.25,F7,2,\n",
        "time,ch,score,note\n00:12.5,T3,7,geöffnet\n30:34.25,F7,2,\n",
        "date;time;ch;score;note\n3/2/21;23:30:12,5;T3;7;geöffnet\n3/3/21;0:00:34,25;F7;2",
        "onset,ch,score,note\n1970-01-01 00:00:12.5,T3,7,geöffnet\n1970-01-01 00:30:34.25,F7,2",
        "onset channel score note\n12.5s T3 7 geöffnet\n1834250ms F7 2\n",
    ],
)
def test_layouts_and_time_forms_give_the_same_marks(read, text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    "times",
    [
        (12.5, 1834.25),
        (time(23, 30, 12, 500_000), time(0, 0, 34, 250_000)),
        (datetime(2021, 3, 2, 23, 30, 12, 500_000), datetime(2021, 3, 3, 0, 0, 34, 250_000)),
        (timedelta(seconds=12.5), timedelta(seconds=1834.25)),
    ],
)
def test_workbooks_give_the_same_marks(tmp_path, night, times):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet("Spikes")
    header = ["Elapsed" if isinstance(times[0], timedelta) else "Time", "Channel", "Score", "Note"]
    for row in (["Title"], [], header, [times[0], "T3", 7, "geöffnet"], [times[1], "F7", 2]):
        sheet.append(row)
    book.save(tmp_path / "marks.xlsx")
    assert read_marks(tmp_path / "marks.xlsx", night) == EXPECTED
    book.copy_worksheet(sheet)
    book.save(tmp_path / "marks.xlsx")
    with pytest.raises(IedViewerError, match="several sheets"):
        read_marks(tmp_path / "marks.xlsx", night)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("onset\n1\nsoon\n", "row 3: 'soon'.*not a number"),
        ("onset,channel\n1,T3\n#REF!,T3\n", "row 3: '#REF!'"),
        ("onset,channel\n,T3\n", "row 2: it has no time"),
        ("onset\n12500\n", "row 2.*past the end.*--time-unit"),
        ("onset\n-3\n", "row 2.*before the start"),
        ("onset,duration\n3,-1\n", "row 2: the duration"),
        ("start,end\n3,2\n", "row 2: it ends before"),
        ("onset,score\n1,0.9\n", "row 2: the score 0.9"),
        ("onset,score,status\n1,2,accepted\n", "row 2: the score 2 means rejected"),
        ("onset,status\n1,good\n", "row 2: 'good' is not a status"),
        ("onset,confidence\n1,97\n", "row 2: the confidence 97"),
        ("onset,channel\n12,5,T3\n", "row 2: it has 3 cells"),
        ("onset\tchannel\n1,234\tT3\n", "row 2: '1,234' could mean 1.234 or 1234"),
        ("onset;channel\n2,5;T3\n1.234;T3\n", "row 3.*could mean"),
        ('onset,note\n1,"open\n2,x\n', "row 2: a quotation mark"),
        ("time\n00:10:00\n", "row 2.*time of day or the time since"),
        ("time\n00:10:00\n01:45:00\n", "row 2.*time of day or the time since"),
        ("clock_time\n23:45:00\n12:00:00\n", "row 3.*outside"),
        ("latency\n250\n", "row 2.*no clear unit"),
        ("sample\n2.5\n", "row 2.*whole number of samples"),
        ("onset,onset\n1,2\n", "two columns"),
        ("1,T3\n2,F7\n", "no header"),
        ("", "is empty"),
        ("\x89PNG\x01\x02", "not a table"),
        ("PK\x03\x04 broken", "workbook"),
    ],
)
def test_a_fault_is_named_with_its_row(read, text, message):
    with pytest.raises(IedViewerError, match=message):
        read(text)


def test_a_bare_time_is_an_accepted_mark(read):
    assert read("3\n1.5\n", None) == [Mark(t, status=Status.ACCEPTED) for t in (1.5, 3)]


def test_the_unit_can_be_given(read):
    assert read("onset,duration\n12500,100\n", time_unit="milliseconds")[0].duration == 0.1
    assert onsets(read("onset\n1250\n", time_unit="samples")) == [12.5]


def test_samples_skip_gaps_and_seconds_may_not_fall_in_one(read, night):
    broken = replace(night, spans=(Span(0, 10, 0), Span(15, 25, 10)))
    assert onsets(read("sample\n999\n1000\n1200\n", broken)) == [9.99, 15, 17]
    with pytest.raises(IedViewerError, match=r"row 2.*gap"):
        read("onset\n12\n", broken)


def test_row_order_tells_the_day_of_a_clock_time_only_if_it_can(read, night):
    long = replace(night, spans=(Span(0, 30 * 3600, 0),))
    marks = read("clock_time\n01:30:00\n12:30:00\n01:30:00\n", long)
    assert onsets(marks) == [hours * 3600 for hours in (2, 13, 26)]
    with pytest.raises(IedViewerError, match="more than one day"):
        read("clock_time\n01:30:00\n", long)


def test_a_clock_time_needs_the_start(read):
    with pytest.raises(IedViewerError, match="start is not known"):
        read("time\n21:04:11\n", None)


def test_channels_take_the_recordings_names_and_others_stay(read):
    marks = read('onset,channel\n1,"t7, F7"\n2,L’1\n3,left\n')
    assert [m.channel for m in marks] == ["T3", "L'1", "left"]
    assert marks[0].channels == ("T3", "F7")


def test_tuh_rows_of_one_event_become_one_mark(read):
    marks = read(
        "# version = csv_v1.0.0\n# duration = 301.00 secs\n#\n"
        "channel,start_time,stop_time,label,confidence\nFP1-F7,0.0000,36.5000,bckg,1.0000\n"
        "FP1-F7,36.5000,37.5000,spsw,1.0000\nF7-T3,36.5000,37.5000,spsw,1.0000\n"
        "TERM,40.0000,41.0000,eyem,1.0000\nTERM,50.0000,90.0000,cpsz,1.0000\n"
    )
    assert [(m.onset, m.duration, m.channels, m.status) for m in marks] == [
        (36.5, 1, ("FP1-F7", "F7-T3"), Status.ACCEPTED),
        (40, 1, (), Status.REJECTED),
        (50, 40, (), Status.CANDIDATE),
    ]


def test_bids_events_keep_their_type_as_the_note(read):
    marks = read("onset\tduration\ttrial_type\tvalue\tsample\n2.5\tn/a\tspike\t1\t250\n")
    assert marks == [Mark(2.5, status=Status.ACCEPTED, note="spike")]


def test_too_many_marks_are_refused(read):
    with pytest.raises(IedViewerError, match="more than 1,000,000"):
        read("onset\n" + "1\n" * (MAX_MARKS + 1000))


def test_a_missing_file_gives_a_message(tmp_path):
    with pytest.raises(IedViewerError, match="Cannot read"):
        read_marks(tmp_path / "gone.csv")


@seeded
@given(st.integers(0, 7_199_999), st.sampled_from([".", ","]), st.booleans())
def test_any_time_reads_alike_as_number_and_clock(read, night, milliseconds, mark, as_clock):
    clock = night.start + timedelta(milliseconds=milliseconds)
    cell = f"{clock:%H:%M:%S.%f}" if as_clock else f"{milliseconds / 1000:.3f}"
    text = f"{'clock' if as_clock else 'onset'};channel\n{cell.replace('.', mark)};T3\n"
    assert onsets(read(text)) == pytest.approx([milliseconds / 1000])


HEADERS = "onset time clock date sample duration end score status confidence channel label ms"
CELLS = st.text('0123456789.,:-+/e T"%', max_size=12) | st.text(max_size=4)
TABLES = st.builds(
    lambda header, rows: "\n".join(map(";".join, [header, *rows])).encode(),
    st.lists(st.sampled_from(HEADERS.split()), min_size=3, max_size=4),
    st.lists(st.lists(CELLS | st.sampled_from(["1", "23:45:00"]), max_size=3), max_size=3),
)


@settings(seeded, max_examples=400)
@given(TABLES | st.binary(max_size=60))
def test_any_file_gives_valid_marks_or_one_line(read, night, stored):
    try:
        marks = read(stored)
    except IedViewerError as error:
        assert "\n" not in str(error)
    else:
        assert all(0 <= m.onset <= night.duration + 1e-3 and m.duration >= 0 for m in marks)
