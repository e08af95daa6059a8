from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.analysis.clusters import cluster_marks
from ied_viewer.analysis.findings import work_out
from ied_viewer.analysis.findings.as_json import as_json
from ied_viewer.analysis.findings.measures import measure_marks
from ied_viewer.analysis.findings.states import sleep_stages
from ied_viewer.analysis.findings.words import as_lines
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.analysis.trend import trend
from ied_viewer.recording import Note
from ied_viewer.recording import Span as Signal
from ied_viewer.review.curation import Curation
from ied_viewer.review.span import Kind, Span
from tests.analysis.test_findings import SCATTERED, accepted, around, recording_of

ICTAL = np.arange(66, 75, 0.5)
SPANS = (
    Span(0, 60, Kind.STAGE, "N2"),
    Span(20, 10, Kind.ARTEFACT),
    Span(40, 9, Kind.ACTIVATION),
    Span(60, 30, Kind.STAGE, "W"),
    Span(65, 10, Kind.SEIZURE),
    Span(70, 6, Kind.ARTEFACT),
    Span(77, 0, Kind.SEIZURE),
)


def test_overlaps_and_gaps_are_left_out_once():
    recording = replace(recording_of(), spans=(Signal(0, 25, 0), Signal(72, 90, 25)))
    interictal = Interictal(SPANS)
    assert interictal.seconds(recording) == 43 - 5 - 4
    assert interictal.holds([19.9, 20, 30, 30.1, 77]).tolist() == [True, False, False, True, True]


def test_a_seizure_makes_no_focus_and_every_view_gives_one_rate():
    recording = recording_of((around("T7"), SCATTERED), (around("F8"), ICTAL))
    marks = [replace(m, channel="F8" * (m.onset in ICTAL)) for m in accepted([*SCATTERED, *ICTAL])]
    assert [focus.side for focus in work_out(recording, marks).foci] == ["right", "left"]
    curation = Curation(spans=SPANS)
    found = as_json(work_out(recording, marks, curation=curation))
    (focus,) = found["foci"]
    assert (focus["side"], focus["count"], found["count"]) == ("left", 10, 10)
    assert focus["per_minute"] == pytest.approx(10 / (69 / 60)) == 10 / found["minutes"]
    assert found["left_out"] == {"count": 20, "minutes": 0.35, "seizures": 1, "artefacts": 2}
    states = {name: (s["minutes"] * 60, s["count"]) for name, s in found["states"].items()}
    assert (states["N2"], states["W"]) == (pytest.approx((50, 7)), pytest.approx((19, 3)))
    assert (
        "1 seizure and 2 artefacts, covering 21 s and 20 accepted marks (18 on F8). "
        "Marked without a length, so not left out: 1 seizure."
    ) in found["summary"]
    over_time = trend(recording, {"": marks}, 10, Interictal(SPANS))
    assert over_time.overall[0] == pytest.approx(focus["per_minute"])
    assert np.isnan(over_time.rates[0, 2])
    assert focus["name"] in cluster_marks(recording, marks, curation=curation).foci()
    rows = list(measure_marks(recording, marks, curation).values())
    assert [row["focus"] for row in rows].count(focus["name"]) == 10
    assert [row["state"] for row in rows if not row["focus"]] == ["artefact"] * 2 + ["seizure"] * 18


def test_nothing_interictal_has_no_rate_and_is_not_called_normal():
    curation = Curation(spans=(Span(0, 90, Kind.SEIZURE), *SPANS))
    found = as_json(work_out(recording_of(), accepted([5, 90]), curation=curation))
    assert (found["count"], found["minutes"], found["foci"], found["states"]) == (0, 0, [], {})
    assert "and artefacts, which hold 2 accepted marks. " in found["summary"]
    assert "does not mean" in found["summary"]


def test_the_words_count_the_discharges_that_the_hypnogram_misses():
    found = work_out(recording_of(), accepted([5, 70, 80]), curation=Curation(spans=SPANS[:1]))
    assert "Outside any stage: 2 discharges." in as_lines(found)


def test_stored_stages_take_precedence_where_they_cover():
    recording = replace(recording_of(), annotations=(Note(0, 90, "Sleep stage 2"),))
    spans = Span(20, 10, Kind.STAGE, "REM"), Span(50, 10, Kind.STAGE, "unscored")
    assert sleep_stages(recording, spans) == [
        (0, 20, "N2"),
        (20, 30, "REM"),
        (30, 50, "N2"),
        (60, 90, "N2"),
    ]
