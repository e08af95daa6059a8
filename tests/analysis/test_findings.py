from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import POSITIONS, TEN_TWENTY, positions_of
from ied_viewer.analysis.clusters import cluster_marks
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.analysis.findings import work_out
from ied_viewer.analysis.findings.states import sleep_stages
from ied_viewer.analysis.findings.words import summary
from ied_viewer.errors import IedViewerError
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.recording import Note, Span
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Curation
from ied_viewer.review.review import Review

RATE, SECONDS = 200, 90
TIMES = np.arange(SECONDS * RATE) / RATE
SCATTERED = np.array([3, 7.7, 9.5, 16, 24.2, 27, 38, 41.3, 52, 60.5, 63, 77])


def around(site, width=0.6):
    return np.exp(-np.square(positions_of(TEN_TWENTY) - POSITIONS[site]).sum(axis=1) / width)


def recording_of(*sources, labels=TEN_TWENTY):
    """Each source is a field, and the times of its spikes, each with a trough and a slow wave."""
    data = np.random.default_rng(0).normal(0, 4, (19, len(TIMES)))
    for field, onsets in sources:
        shape = ([-0.02, 0, 0.03, 0.06, 0.1, 0.17, 0.26], [0, -120, 0, 70, 0, -50, 0])
        data += np.outer(field, sum(np.interp(TIMES - onset, *shape) for onset in onsets))
    return from_array(data[[TEN_TWENTY.index(name) for name in labels]], RATE, labels)


def accepted(onsets):
    return [Mark(float(onset), status=Status.ACCEPTED) for onset in sorted(onsets)]


def test_marks_on_any_phase_make_one_focus_whose_average_does_not_cancel():
    onsets = np.arange(2, 88, 2 / 3)
    marked = np.delete(onsets + np.resize([0, 0.06, -0.04, 0.09], len(onsets)), np.s_[::7])
    (focus,) = work_out(recording_of((around("T7"), onsets)), accepted(marked)).foci
    assert (focus.label, focus.side, len(focus.marks)) == ("Left temporal, T7", "left", len(marked))
    assert focus.pattern[:3] == ("periodic", "continuous", pytest.approx(1.5, abs=0.03))
    assert focus.average.amplitude > 0.9 * focus.amplitude and focus.average.voltages.min() < -80


@pytest.mark.parametrize(("left", "right"), [("T7", "T8"), ("O1", "O2"), ("F3", "F4")])
@pytest.mark.parametrize("onsets", [SCATTERED, np.arange(2, 60, 2.0)])
def test_the_sides_stay_apart_even_when_they_take_turns(left, right, onsets):
    recording = recording_of((around(left), onsets), (around(right), onsets[:-2] + 1))
    foci = work_out(recording, accepted([*onsets, *onsets[:-2] + 1])).foci
    assert [(f.side, len(f.marks)) for f in foci] == [
        ("left", len(onsets)),
        ("right", len(onsets) - 2),
    ]


@pytest.mark.parametrize(
    ("field", "labels", "side"),
    [
        (around("Cz"), TEN_TWENTY, "midline"),
        (around("Fz", 2.5), TEN_TWENTY, "generalised"),
        (around("Fz", 2.5), ("F3", "C3", "T7"), None),
        (around("T8"), [name for name in TEN_TWENTY if name != "T7"], "right"),
    ],
)
def test_a_side_is_given_only_where_the_channels_can_tell(field, labels, side):
    (focus,) = work_out(recording_of((field, SCATTERED), labels=labels), accepted(SCATTERED)).foci
    assert (focus.side, focus.pattern[:3]) == (side, ("sporadic", "abundant", None))


@pytest.mark.parametrize("one_mark_each", [False, True])
def test_bursts_have_a_duration_and_a_frequency(one_mark_each):
    onsets = (np.array([[10], [33], [70]]) + np.arange(9) / 3).ravel()
    runs = [replace(mark, duration=3.0) for mark in accepted(onsets[::9])]
    recording = recording_of((around("Fz", 2.5), onsets))
    (focus,) = work_out(recording, runs if one_mark_each else accepted(onsets)).foci
    assert (focus.side, focus.pattern.kind, focus.pattern.bursts) == ("generalised", "bursts", 3)
    assert (focus.pattern.frequency, focus.pattern.duration) == pytest.approx((3, 3), abs=0.1)


def test_alpha_does_not_take_over_the_field_of_a_broad_sharp_wave():
    onsets = np.arange(2, 88, 2.13)
    waves = sum(np.interp(TIMES - onset, [-0.04, 0, 0.06], [0, -90, 0]) for onset in onsets)
    alpha = np.outer(around("O1") + around("P3"), 25 * np.sin(2 * np.pi * 9.7 * TIMES))
    noise = np.random.default_rng(0).normal(0, 6, alpha.shape)
    recording = from_array(np.outer(around("F8"), waves) + alpha + noise, RATE, TEN_TWENTY)
    foci = work_out(recording, [replace(m, channel="F8") for m in accepted(onsets)]).foci
    assert [(f.side, f.channel) for f in foci if f.number] == [("right", "F8")]
    assert len(foci[0].marks) >= 0.95 * len(onsets)


def test_rates_by_stage_leave_out_gaps_and_unstaged_time():
    notes = Note(0, 30, "Sleep stage W"), Note(30, 0, "Stage - N2"), Note(80, 5, "Sleep stage ?")
    spans = Span(0, 44, 0), Span(50, 90, 50)
    recording = replace(recording_of((around("T7"), SCATTERED)), annotations=notes, spans=spans)
    found = work_out(recording, accepted([*SCATTERED, 85]))
    assert found.states["W"] == pytest.approx((0.5, 6, 12, 20))
    assert found.states["N2"][:2] == pytest.approx((44 / 60, 6))
    assert list(found.states) == ["W", "N2"] and found.spike_wave_index == pytest.approx(600 / 44)


@pytest.mark.parametrize("texts", [["awake"], ["R", "1", "2", "W"], ["Stage fright", "REM?"]])
def test_ordinary_notes_are_no_hypnogram(texts):
    notes = tuple(Note(10.0 * n, 0, text) for n, text in enumerate(texts))
    assert sleep_stages(replace(recording_of(), annotations=notes)) == []


class Reader:
    def __init__(self, path):
        sources = (around("F7"), SCATTERED), (around("P3"), SCATTERED[:8] + 0.9)
        self.recording = recording_of(*sources, (around("T8"), SCATTERED[:6] + 5.4))
        self.review = Review(path, "fingerprint", "Ada")

    def clusters(self):
        keys = sorted(self.review.marks, key=lambda key: self.review.marks[key].onset)
        marks = [self.review.marks[key] for key in keys]
        found = cluster_marks(self.recording, marks, curation=self.review.curation())
        self.keys = np.array(keys)
        self.editor = Editor(found, self.keys)
        return found.clusters

    def names(self):
        return [cluster.name for cluster in self.clusters()]


@pytest.fixture
def reader(tmp_path):
    person = Reader(tmp_path / "r.iedreview")
    with person.review as review:
        review.import_marks(accepted([*SCATTERED[:10], *SCATTERED[:7] + 0.9, *SCATTERED[:6] + 5.4]))
        yield person


def test_new_marks_join_a_merged_and_renamed_focus_and_undo_takes_it_apart(reader):
    review, before = reader.review, reader.names()
    assert before == [
        "Left anterior temporal, F7, 10",
        "Left parietal, P3, 7",
        "Right temporal, T8, 6",
    ]
    clusters = reader.clusters()
    review.arrange("merge", reader.editor.merge(clusters[:2]))
    merged = reader.clusters()[0]
    review.arrange("rename", reader.editor.rename(merged, " Lesion "))
    review.import_marks(accepted([*SCATTERED[10:], SCATTERED[7] + 0.9]))
    assert reader.names() == ["Lesion, 20", before[2]]
    for _ in range(3):
        review.undo()
    assert reader.names() == before


def test_a_merge_of_both_sides_claims_neither(reader):
    first, _, last = reader.clusters()
    reader.review.arrange("merge", reader.editor.merge([first, last]))
    assert reader.clusters()[0].site[:2] == (None, "Both sides")


def test_marks_move_to_another_focus_a_new_one_or_none(reader):
    for change, sizes in (
        (lambda keys, clusters: reader.editor.move(keys, clusters[2]), [9, 7, 7]),
        (lambda keys, clusters: reader.editor.move(keys, None), [8, 7, 7, 1]),
        (lambda keys, clusters: reader.editor.release(keys), [7, 7, 7, 1, 1]),
    ):
        clusters = reader.clusters()
        reader.review.arrange("move", change(reader.keys[clusters[0].members[:1]], clusters))
        assert [len(cluster.members) for cluster in reader.clusters()] == sizes
    assert len({cluster.label for cluster in reader.clusters()}) == 5


def test_impossible_changes_are_refused(reader):
    first, second, _ = reader.clusters()
    for change, reason in (
        (lambda: reader.editor.rename(first, second.label.upper()), "is taken"),
        (lambda: reader.editor.rename(first, "x" * 81), "at most 80"),
        (lambda: reader.editor.merge([first, first]), "two foci"),
        (lambda: reader.editor.split(replace(first, members=first.members[:1])), "one mark"),
        (lambda: reader.editor.move([999], second), "No grouped mark"),
    ):
        with pytest.raises(IedViewerError, match=reason):
            change()


def test_a_named_focus_outlives_a_new_detection(reader, tmp_path):
    with Review(tmp_path / "other.iedreview", "fingerprint", "Ada") as reader.review:
        found = [Mark(float(onset), confidence=0.9) for onset in SCATTERED]
        reader.review.add_detection(found[:6], {})
        (cluster,) = reader.clusters()
        reader.review.arrange("rename", reader.editor.rename(cluster, "Lesion"))
        reader.review.add_detection(found, {})
        assert reader.names() == ["Lesion, 12"]


@pytest.mark.parametrize(("cycles", "kind"), [(1, "sporadic"), (3, "bursts")])
def test_a_mark_of_a_second_is_a_burst_only_if_the_discharge_repeats(cycles, kind):
    onsets = (SCATTERED[:, None] + np.arange(cycles) / 3).ravel()
    marks = [replace(mark, duration=1.0) for mark in accepted(SCATTERED)]
    (focus,) = work_out(recording_of((around("T7"), onsets)), marks).foci
    assert focus.pattern.kind == kind


def test_one_mark_has_a_side_only_if_it_is_epileptiform_and_is_told_with_doubt():
    recording, marks = recording_of((around("T7"), SCATTERED)), accepted([16])
    found = work_out(recording, marks)
    assert found.foci[0].side == "left" and "too few to be sure" in summary(found)
    failing = Curation(ticks={(16.0, ""): dict.fromkeys(range(3), False)})
    assert work_out(recording, marks, curation=failing).foci[0].side is None


@pytest.mark.parametrize(
    ("site", "width", "region"),
    [("T8", 1.0, "Right temporal"), ("C3", 1.0, "Left central"), ("O2", 0.8, "Occipital")],
)
def test_a_bipolar_file_names_the_summit_of_the_field_and_not_its_slope(site, width, region):
    chains = "Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz"
    links = [link for chain in chains for link in pairwise(chain.split())]
    field = dict(zip(TEN_TWENTY, around(site, width), strict=True))
    slopes = [field[first] - field[second] for first, second in links]
    spikes = sum(np.interp(TIMES - onset, [-0.02, 0, 0.03], [0, -200, 0]) for onset in SCATTERED)
    data = np.outer(slopes, spikes) + np.random.default_rng(0).normal(0, 2, (18, len(TIMES)))
    recording = from_array(data, RATE, ["-".join(link) for link in links])
    (focus,) = work_out(recording, accepted(SCATTERED)).foci
    assert focus.region == region
