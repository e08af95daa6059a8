import csv
import json

import numpy as np
from pypdf import PdfReader
from pytest import approx

from ied_viewer.analysis.clusters import cluster_marks
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.case import open_case
from ied_viewer.cli.app import run
from ied_viewer.review import Mark


def test_findings_count_every_accepted_mark_once(command, scalp_file):
    assert json.loads(command("findings", scalp_file, "--json"))["foci"] == []
    command("import", scalp_file, scalp_file.with_suffix(".csv"))
    count = len(scalp_file.with_suffix(".csv").read_text().splitlines()) - 1
    found = json.loads(command("findings", scalp_file, "--json"))
    assert sum(channel["count"] for channel in found["channels"]) == found["count"] == count
    assert found["foci"][0]["per_minute"] == found["foci"][0]["count"] / 4
    assert found["foci"][0]["name"] in command("findings", scalp_file)


def test_a_merge_a_name_and_a_tick_reach_every_output(command, refusal, scalp_file):
    command("import", scalp_file, scalp_file.with_suffix(".csv"))
    with open_case(scalp_file) as case:
        review, keys = case.review, np.array(list(case.review.marks))
        for change in (Editor.merge, lambda editor, all: editor.rename(all[0], "=Lesion")):
            found = cluster_marks(case.recording, case.marks(), curation=review.curation())
            review.arrange("change", change(Editor(found, keys), found.clusters))
        for criterion in range(6):
            review.tick(int(keys[0]), criterion, criterion == 0)
    (focus,) = json.loads(command("findings", scalp_file, "--json"))["foci"]
    assert (focus["name"], focus["count"]) == ("=Lesion", len(keys))
    table, pdf = scalp_file.with_name("out.csv"), scalp_file.with_name("out.pdf")
    command("export", scalp_file, "--measures", "-o", table)
    rows = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    assert list(rows[0])[-6:] == ["note", "focus", "state", "amplitude", "width", "criteria"]
    assert {row["focus"] for row in rows} == {"'=Lesion"} and rows[0]["criteria"] == "1"
    assert np.median([float(row["amplitude"]) for row in rows]) == approx(focus["amplitude"], 0.01)
    command("export", scalp_file, "--measures", "--anonymous", "-o", table)
    assert "Lesion" not in table.read_text("utf-8")
    command("report", scalp_file, "-o", pdf, "--conclusion", "Focal.", "--signed-by", "Ada")
    text = PdfReader(pdf).pages[0].extract_text()
    assert all(words in text for words in ("1. =Lesion", "Focal.", "Read by: Ada"))
    assert "Only a CSV" in refusal(
        "export", scalp_file, "--measures", "-o", pdf.with_suffix(".tsv")
    )


def test_findings_say_that_candidates_wait(scalp_file, capsys):
    with open_case(scalp_file) as case:
        case.review.add_detection([Mark(5, confidence=0.9), Mark(9, confidence=0.1)], {})
    assert run(["findings", str(scalp_file)]) == 0
    printed = capsys.readouterr()
    assert "No discharge" in printed.out and "1 candidate not yet reviewed" in printed.err
