import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime

import matplotlib
import numpy as np
import pytest
from pypdf import PdfReader

from ied_viewer.analysis.findings import work_out
from ied_viewer.case import open_case
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Cancelled, Progress
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.recording import Alert, Span
from ied_viewer.report import lettering, summarise_review, write_report
from ied_viewer.report.contents import Contents
from ied_viewer.report.document import Document
from ied_viewer.report.examples import add_examples
from ied_viewer.report.wording import share
from ied_viewer.report.writing import write_contents
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Statement, statement_fact
from ied_viewer.review.review import Review
from ied_viewer.simulate import simulate

RATE = 200
RUN = {"detector": "nnmf", "settings": {"rank": 4, "screen": True}}


@pytest.fixture
def review(tmp_path):
    with Review(tmp_path / "r.iedreview", "fingerprint", "Ada") as opened:
        yield opened


@pytest.fixture
def pages_of(review, tmp_path):
    """Writes the report off the review's thread, and gives the text of each page."""

    def write(recording):
        path = tmp_path / "report.pdf"
        with ThreadPoolExecutor(1) as worker:
            worker.submit(write_report, recording, summarise_review(review, 0.5), path).result()
        return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]

    return write


def spiky(labels, onsets=(5, 12, 20), seconds=30):
    """Quiet noise with a negative 140 µV spike on the first channel at each onset."""
    data = np.random.default_rng(0).normal(0, 1, (len(labels), seconds * RATE))
    for onset in onsets:
        data[0] -= 140 * np.exp(-np.square((np.arange(data.shape[1]) / RATE - onset) / 0.015))
    return from_array(data.astype(np.float32), RATE, labels)


def simulated(kind, **options):
    made = simulate(kind, seed=3, per_minute=20, **options)
    recording = from_array(made.data(), made.rate, made.labels)
    return recording, [Mark(d.onset, channel=d.channel, confidence=0.9) for d in made.discharges]


def accept(review, marks):
    review.import_marks([replace(mark, status=Status.ACCEPTED) for mark in marks])


def test_a_scalp_review_gives_each_focus_its_count_rate_average_and_example(review, pages_of):
    recording, marks = simulated("scalp", minutes=2)
    review.add_detection(marks, RUN)
    review.decide(list(review.marks), Status.ACCEPTED)
    pages = pages_of(replace(recording, start=datetime(2024, 1, 15, 21)))
    assert 4 <= len(pages) <= 6
    assert all("research tool, not a medical device" in page for page in pages)
    assert f"{len(marks)} discharges accepted in 2 min" in pages[0]
    assert all(words in pages[-1] for words in ("nnmf", "rank=4, screen=yes", "Confidence 0.5"))
    assert "incomplete" not in pages[0] and "nnmf" not in pages[0]
    rows = re.findall(r"(?:sporadic, \w+|no focus) (\d+) \d+% (\S+)", pages[0])
    assert len(rows) >= 2 and sum(int(count) for count, _ in rows) == len(marks)
    assert all(float(rate) == pytest.approx(int(count) / 2, abs=0.5) for count, rate in rows)
    assert "Average of" in pages[1]
    assert "Longitudinal" in pages[-2] and "Fp1-F7" in pages[-2] and "21:0" in pages[-2]


def test_only_accepted_marks_are_findings(review, pages_of):
    found = [Mark(t, channel="T3", confidence=0.9) for t in (5, 12, 20, 22, 24, 26)]
    review.add_detection([*found, Mark(28, confidence=0.1)], RUN)
    keys = list(review.marks)
    review.decide(keys[:1], 9)
    review.decide(keys[3:5], Status.REJECTED)
    review.annotate(keys[1], "undecided remark")
    first, *rest, last = pages_of(spiky(["T3", "T4"]))
    assert "1 discharge accepted" in first and "lower bound" in first
    assert "3 candidates not yet reviewed" in first and "nor counted: 1 candidate" in last
    assert "3 of 6 marks (50%)" in last and "2 of 3 (67%): 0 accepted, 2 rejected" in last
    assert "Ada: 1 accepted, 2 rejected" in last
    assert "undecided remark" not in first + last + "".join(rest)
    assert "".join(rest).count("Example") == 1 and "00:00:05.00 on T3" in rest[-1]


@pytest.mark.parametrize("candidates", [0, 2])
def test_nothing_accepted_is_not_called_normal(review, pages_of, candidates):
    review.add_detection([Mark(5 + t, confidence=0.9) for t in range(candidates)], {})
    page, _ = pages_of(spiky(["T3"]))
    assert "No discharge has been accepted" in page and "not mean that the EEG is normal" in page
    assert ("incomplete" in page) == bool(candidates)


def test_a_blind_pass_withholds_colleagues_and_the_detector(review, pages_of):
    review.add_detection([Mark(5, confidence=0.9), Mark(12, confidence=0.9)], RUN)
    keys = list(review.marks)
    review.decide(keys, Status.ACCEPTED)
    review.view_as("Bo", blind=False)
    review.decide(keys[:1], Status.REJECTED)
    open_pass = summarise_review(review, 0.5)
    review.view_as("Bo", blind=True)
    page = " ".join(pages_of(spiky(["T3"])))
    assert "Ada" not in page and "nnmf" not in page and "1 candidate not yet" in page
    assert (len(open_pass.accepted), open_pass.disputed) == (1, 1)
    assert open_pass.tallies == (("Ada", 2, 0), ("Bo", 0, 1))


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("intracranial", ["of 16 rows", "36 of 113 traces"]), ("concurrent", ["average ref", "Fp1"])],
)
def test_depth_recordings_show_the_marks_own_shaft(review, pages_of, kind, expected):
    recording, marks = simulated(kind, minutes=0.5, contacts=128)
    accept(review, marks[:1])
    pages = pages_of(recording)
    assert "Shaft" in pages[0] and f"{marks[0].channel}-" in pages[-2]
    assert all(words in "".join(pages) for words in expected)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["F7-T3", "Fp1-F7", "T3-T5", "T5-O1", "F8-T4"], "Size: 0"),
        (["T3"], "Too few known sites"),
        (["ECG", "SaO2"], "No channel is usable"),
        ([f"G{n}" for n in range(1, 65)], "36 of 63 traces"),
    ],
)
def test_unusual_channels(review, pages_of, labels, expected):
    accept(review, [Mark(t, channel=labels[0]) for t in (5, 12, 20)])
    text = "".join(pages_of(spiky(labels)))
    assert expected in text and "3 discharges accepted" in text and "from the start" in text


def test_a_flat_recording_shorter_than_a_page(review, pages_of):
    accept(review, [Mark(0.0)])
    pages = pages_of(from_array(np.zeros((4, 2 * RATE)), RATE, ["T3", "T4", "C3", "C4"]))
    assert "Not recorded" in pages[-2]


def test_gaps_are_shown_and_left_out_of_rates(review, pages_of):
    spans = (Span(0, 15, 0), Span(7200, 7215, 15))
    night = datetime(2024, 1, 15, 23)
    accept(review, [Mark(12, channel="T3"), Mark(7205, channel="T3")])
    pages = pages_of(replace(spiky(["T3", "T4"], (12, 20)), spans=spans, start=night))
    assert "at 23:00:15 day 1, leaving 30 s recorded" in pages[-1] and "01:00:05 day 2" in pages[0]
    assert "2 100% 4.0" in pages[0]


def test_warnings_and_corrections_are_stated(scalp_file, tmp_path):
    with open_case(scalp_file) as case:
        first, second, *rest = case.recording.channels
        case.correct_channels([replace(first, bad=True), replace(second, inverted=True), *rest])
        recording = replace(case.recording, warnings=("The file is cut short.",))
        write_report(recording, summarise_review(case.review, 0.5), tmp_path / "r.PDF")
    text = " ".join(PdfReader(tmp_path / "r.PDF").pages[-1].extract_text().split())
    assert f"Bad channels {first.name}" in text and f"Polarity inverted: {second.name}" in text
    assert "The file is cut short." in text


def test_examples_are_negative_up_at_the_stated_scale():
    recording, document = spiky(["T3"]), Document("name")
    foci = work_out(recording, [Mark(12, channel="T3")]).foci
    add_examples(document, recording, foci, SILENT)
    x, y = max((line.get_xydata() for line in document.sheet.axes.lines), key=len).T
    assert np.ptp(x) == pytest.approx(10 * 25, abs=0.2)
    assert x[y.argmin()] - x[0] == pytest.approx(5 * 25, abs=0.2)
    assert np.median(y) - y.min() == pytest.approx(140 / 7, rel=0.1)
    assert any("25 mm/s, 7 µV/mm" in text.get_text() for text in document.sheet.axes.texts)


def test_every_mark_is_counted_though_only_a_sample_is_averaged():
    marks = [Mark(onset, channel="T3") for onset in (5, 12, 20) for _ in range(400)]
    (focus,) = work_out(spiky(["T3", "T4"]), marks).foci
    assert len(focus.marks) == 1200 and focus.average.count == 400
    assert focus.average.voltages[0] == pytest.approx(-140, rel=0.1)


def test_names_and_notes_stay_text(review, pages_of, tmp_path, caplog):
    review.view_as("Иванова 山田 " + "W" * 200, blind=False)
    notes = ["$x$", "<b>x</b>", "=1+1", "one\ntwo", r"$\broken{$", "\x00\U000e0001", "word " * 900]
    accept(review, [Mark(2 + t, channel="T3", note=notes[t % 7]) for t in range(22)])
    recording = replace(spiky(["T3", "棘波$_1$"]), path=tmp_path / f"{'患者' * 100}.edf")
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        text = " ".join(pages_of(recording))
    for literal in (*notes[:3], "one two", notes[4], "[U+E0001]", "Иванова", "first 20 of 22"):
        assert literal in text
    assert "山田" in text.replace(" ", "") or "[U+5C71][U+7530]" in text
    assert not caplog.records
    box = PdfReader(tmp_path / "report.pdf").pages[0].mediabox
    assert (round(box.width), round(box.height)) == (595, 842)


def test_the_reader_signs_chooses_examples_and_can_leave_the_patient_out(scalp_file, tmp_path):
    stored = bytearray(scalp_file.read_bytes())
    stored[8:88] = b"H-4711 F 02-MAY-1951 Haagse_Harry".ljust(80)
    (path := scalp_file.with_name("Haagse.edf")).write_bytes(stored)
    with open_case(path) as case:
        marks = case.read_marks(scalp_file.with_suffix(".csv"))[:3]
        case.review.import_marks([replace(mark, note="Harry twitches") for mark in marks])
        words = "Harry has " + "many spikes.\n" * 12 + "The end."
        statement = Statement(words, "Dr Ada", "2026-01-02", (marks[1].onset, 1e9))
        case.review.remember(statement_fact(case.review.reviewer), statement._asdict())
        contents = Contents.of(case.recording, summarise_review(case.review, 0.5))
    texts = []
    for each in (contents, contents.anonymous()):
        write_contents(each, tmp_path / "r.pdf")
        pdf = PdfReader(tmp_path / "r.pdf")
        texts.append(" ".join(" ".join(p.extract_text() for p in pdf.pages).split()))
        texts[-1] += f"{pdf.metadata}{each.as_text()}"
        assert texts[-1].count("Example") == 1 and "Read by: Dr Ada" in texts[-1]
        assert texts[-1].count("The end.") == 2
    assert "Haagse Harry, ID H-4711, female, born 1951-05-02, aged" in texts[0]
    year = str(contents.recording.start.year)
    assert not [word for word in ("Haagse", "Harry", "4711", "1951", year) if word in texts[1]]


def test_a_signature_lapses_when_the_findings_change(review):
    accept(review, [Mark(5), Mark(12)])
    signed = summarise_review(review, 0.5).statement._replace(conclusion="Two.", name="Ada")
    review.remember(statement_fact("Ada"), signed._asdict())
    review.decide([1], Status.REJECTED)
    assert summarise_review(review, 0.5).statement[:2] == ("Two.", "")
    review.undo()
    assert summarise_review(review, 0.5).statement == signed
    review.remember("channels", {"0": {"name": "T4"}})
    assert summarise_review(review, 0.5).is_signature_outdated


def test_an_anonymous_report_names_no_file_that_a_warning_does(review, tmp_path):
    warnings = (
        Alert("THIS MAY BE ANOTHER RECORDING. p_017.vhdr names Ann Smith.eeg, which is read."),
        "p_017.vhdr names J. Smith.eeg, which is not there.",
        "It ends after 2.5 s. The .21E file lacks some channels.",
    )
    recording = replace(spiky(["T3"]), warnings=warnings, path=tmp_path / "p_017.vhdr")
    review.remember(statement_fact("Ada"), {"conclusion": "Nothing in p_017."})
    contents = Contents.of(recording, summarise_review(review, 0.5)).anonymous()
    text = f"{contents.as_text()}{contents.recording.warnings}"
    assert not re.search("Ann|Smith|017", text) and "ANOTHER RECORDING" in contents.as_text()
    assert contents.recording.warnings[2] == warnings[2]


def test_long_text_keeps_to_its_width():
    lines = lettering.wrap("W" * 50 + " 棘波" * 80, 40, 9, False, 5)
    assert len(lines) == 5 and lines[-1].endswith("…")
    assert all(30 < lettering.width_of(line, 9) <= 40 for line in lines[:-1])


def test_a_share_is_not_rounded_to_all_or_none():
    assert [share(n, 1000) for n in (0, 1, 999, 1000)] == ["0%", "<1%", ">99%", "100%"]


def test_other_names_and_the_recordings_files_are_refused(review, tmp_path):
    own = tmp_path / "samples.pdf"
    own.write_bytes(b"samples")
    recording, summary = replace(spiky(["T3"]), files=(own,)), summarise_review(review, 0.5)
    for name, reason in (("r.txt", r"\.pdf"), (own.name, "own file"), ("no/r.pdf", "Cannot write")):
        with pytest.raises(IedViewerError, match=reason):
            write_report(recording, summary, tmp_path / name)
    assert own.read_bytes() == b"samples" and not (tmp_path / "r.txt").exists()


@pytest.mark.parametrize("cancel_at", [0.01, 0.8, 0.9, 1.0])
def test_a_cancel_keeps_the_earlier_report(review, tmp_path, cancel_at):
    def report(fraction, _):
        if fraction >= cancel_at:
            raise Cancelled

    accept(review, [Mark(5, channel="T3")])
    path = tmp_path / "r.pdf"
    path.write_bytes(b"earlier")
    with pytest.raises(Cancelled):
        write_report(spiky(["T3"]), summarise_review(review, 0.5), path, Progress(report))
    assert path.read_bytes() == b"earlier" and not list(tmp_path.glob("*.part"))


def test_matplotlib_loads_only_for_drawing_and_pyplot_never():
    script = (
        "import sys, ied_viewer.report\n"
        "assert 'matplotlib' not in sys.modules\n"
        "from ied_viewer.report import averages, examples, overview, trend\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_stopped_detection_is_not_reported_as_a_finished_review(review, pages_of):
    review.add_early([Mark(5, channel="T3", confidence=0.9)])
    review.decide(list(review.marks), Status.REJECTED)
    review.withdraw_early()
    first, *_, last = pages_of(spiky(["T3"]))
    assert "the detection did not reach the end" in first and "None was run" not in last
