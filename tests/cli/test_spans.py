import csv
import json
import re
from dataclasses import replace

import pytest

from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.report import summarise_review
from ied_viewer.report.contents import Contents
from ied_viewer.review.curation import statement_fact
from ied_viewer.review.span import Kind, Span

SPANS = "onset,duration,description\n0,90,N2\n10,30,seizure\n50,0,Janie coughs\n"


@pytest.fixture
def marked(command, depth_file):
    (table := depth_file.with_name("spans.csv")).write_text(SPANS)
    command("import", depth_file, depth_file.with_suffix(".csv"))
    assert command("import", depth_file, table).startswith("Imported 3 spans.")
    assert command("import", depth_file, table).startswith("Imported 0 spans. Already there: 3.")
    return depth_file


def test_the_findings_leave_out_a_seizure_and_the_export_keeps_its_marks(command, marked):
    found = json.loads(command("findings", marked, "--json"))
    command("export", marked, "-o", table := marked.with_name("out.csv"))
    onsets = [float(row["onset"]) for row in csv.DictReader(table.read_text().splitlines())]
    inside = sum(10 <= onset <= 40 for onset in onsets)
    assert inside and (found["count"], found["left_out"]["count"]) == (len(onsets) - inside, inside)
    assert found["minutes"] == found["states"]["N2"]["minutes"] == 1
    assert all(contact["per_minute"] == contact["count"] for contact in found["contacts"])
    assert command("export", marked, "-o", table, "--spans").startswith("Exported 3 spans")


def test_an_import_says_how_many_accepted_marks_its_spans_leave_out(marked, capsys):
    (table := marked.with_name("long.csv")).write_text("onset,duration,label\n0,9000,artefact")
    assert run(["import", str(marked), str(table)]) == 0
    assert re.search(r"which the findings leave out: (\d+) of \1\.", capsys.readouterr().err)


def test_a_colleagues_review_brings_its_spans(command, marked):
    mine = marked.with_name("mine.iedreview")
    command("import", marked, f"{marked}.iedreview", "--review", mine, "--reviewer", "AB")
    with open_case(marked, mine) as case:
        assert [(s.kind, s.reviewer) for s in case.review.spans.values()] == [
            (kind, "AB") for kind in (Kind.STAGE, Kind.SEIZURE, Kind.COMMENT)
        ]


def test_a_span_ends_a_signature_and_a_comment_stays_out_of_an_anonymous_report(marked):
    with open_case(marked) as case:
        review, summary = case.review, summarise_review(case.review, 0.5)
        review.remember(
            statement_fact(review.reviewer), summary.statement._asdict() | {"name": "A"}
        )
        assert not summarise_review(review, 0.5).is_signature_outdated
        review.change_spans("add", lambda stored: stored.putting(Span(60, 5, Kind.ARTEFACT)))
        assert summarise_review(review, 0.5).is_signature_outdated
        few = replace(summary, accepted=summary.accepted[::8])
        anonymous = Contents.of(case.recording, few).anonymous()
    assert [span.kind for span in anonymous.summary.curation.spans] == [Kind.STAGE, Kind.SEIZURE]
    assert "Left out of the interictal counts and rates: 1 seizure" in anonymous.as_text()
