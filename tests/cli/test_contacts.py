import csv
import json

import pytest
from pypdf import PdfReader

from ied_viewer import Mark, Status
from ied_viewer.case import open_case
from ied_viewer.exchange.anatomy.choice import AnatomyChoice
from ied_viewer.exchange.anatomy.coordinates import Space
from tests.implants import write_implant, write_positions

ONSETS = (4.0, 9.0, 14.0, 19.0, 24.0)
FOCI = (("LH2", "LH3"), ("RH5", "RH6"))
TWINS = [
    Mark(onset, channel=focus[0], channels=focus, confidence=0.9, detector="auto")
    for onset in ONSETS
    for focus in FOCI
]


@pytest.fixture
def file(tmp_path):
    """Two foci that fire at the same moments, as candidates."""
    spikes = [(m.onset, name, -400 / n) for m in TWINS for n, name in enumerate(m.channels, 1)]
    with open_case(path := write_implant(tmp_path / "depth.edf", spikes)) as case:
        case.review.add_detection(TWINS, {})
    return path


def decide(file, channel, status):
    with open_case(file) as case:
        marks = case.review.marks
        case.review.decide([key for key in marks if marks[key].channel == channel], status)


def states(file, review=None):
    with open_case(file, review) as case:
        return sorted((mark.channel, mark.status.value) for mark in case.marks())


def test_findings_give_each_contact_and_write_the_table(file, command, refusal):
    decide(file, "LH2", Status.ACCEPTED)
    table = file.with_name("contacts.csv")
    found = json.loads(command("findings", file, "--json", "--contacts", table))["contacts"]
    assert [(c["name"], c["per_minute"], c["leads"]) for c in found if c["count"]] == [
        ("LH2", 10, 5),
        ("LH3", 10, 0),
    ]
    rows = csv.DictReader(table.read_text().splitlines())
    assert [(r["name"], int(r["count"])) for r in rows] == [(c["name"], c["count"]) for c in found]
    assert "Contact LH2: 5, 10 a minute" in command("findings", file, "--contacts", table)
    positions = write_positions(file.with_name("positions.tsv"))
    assert "something other" in refusal("findings", file, "--contacts", positions)
    assert "never written" in refusal("findings", file, "--contacts", file)


def test_the_report_draws_the_remembered_brain_or_says_that_it_cannot(file, command):
    def text():
        command("report", file, "-o", pdf := file.with_name("report.pdf"))
        return " ".join(" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages)

    decide(file, "LH2", Status.ACCEPTED)
    table = write_positions(file.with_name("positions.tsv"))
    with open_case(file) as case:
        AnatomyChoice(table, space=Space.MNI152).remember(case.review)
    drawn = text()
    for words in ("LH2 5 10", "Left lateral A P", "Right medial A P", "Inferior R L", "fsaverage5"):
        assert words in drawn
    table.unlink()
    assert "The brain is not drawn" in text()


@pytest.mark.parametrize("status", [Status.ACCEPTED, Status.REJECTED])
def test_a_decision_spares_the_other_focus_through_detection_and_learn(file, command, status):
    decide(file, "LH2", status)
    with open_case(file) as case:
        case.review.add_detection(TWINS, {})
    expected = [("LH2", status.value)] * 5 + [("RH5", "candidate")] * 5
    assert states(file) == expected
    command("learn", file)
    assert states(file) == expected


@pytest.mark.parametrize("name", ["marks.csv", "marks.tsv", "marks.edf"])
def test_both_foci_survive_export_and_import(file, command, name):
    decide(file, "LH2", Status.REJECTED)
    decide(file, "RH5", Status.ACCEPTED)
    command("export", file, "-o", out := file.with_name(name), "--status", "all")
    with open_case(file, other := file.with_name("other.iedreview")) as case:
        case.review.add_detection(TWINS[::2], {})
    command("import", file, out, "--review", other)
    assert states(file, other) == states(file)


def test_an_imported_mark_does_not_decide_another_shafts_candidate(file):
    with open_case(file) as case:
        case.review.add_detection(TWINS[:1], {})
        case.review.import_marks([Mark(4.01, channel="RH5", status=Status.ACCEPTED)])
        case.review.import_marks([Mark(4.01, channel="LH5", status=Status.REJECTED)])
    assert states(file) == [("LH5", "rejected"), ("RH5", "accepted")]
