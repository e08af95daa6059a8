from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from ied_viewer import Mark, Status
from ied_viewer.cli.app import run
from ied_viewer.recording.pages import read_traces
from ied_viewer.review.curation import Statement
from ied_viewer.simulate import simulate, write_edf

LEFT = Qt.MouseButton.LeftButton


def click_row(view, line):
    QTest.mouseClick(
        view.viewport(), LEFT, pos=view.visualRect(view.model().index(line, 0)).center()
    )


def count(user, status):
    return user.session.marks.with_status(status).sum()


def test_the_selected_mark_is_measured_and_mapped(user, scalp_file):
    user.open_with_marks(scalp_file)
    user.press("Space")
    user.wait()
    panel, mark = user.workspace.panels.panel("Selected mark"), user.session.marks.current
    assert panel.shown.peak_time == pytest.approx(mark.onset, abs=0.03)
    assert panel.map.head is not None
    assert panel.hint.text().startswith(mark.channel)
    box, review = panel.criteria[0], user.session.review
    assert box.isChecked()
    box.click()
    user.wait()
    assert not box.isChecked() and "corrected" in panel.hint.text()
    assert list(review.curated.ticks.values()) == [{0: False}]
    user.press("Ctrl+Z")
    user.wait()
    assert box.isChecked()


def test_a_cluster_is_decided_in_one_step_that_spares_single_decisions(user, scalp_file):
    user.open_with_marks(scalp_file)
    panel = user.panel("Clusters")
    size = len(panel.model.clusters[0].members)
    assert panel.list.item(0).text() == panel.model.clusters[0].name
    click_row(panel.gallery, 0)
    user.press("R")
    click_row(panel.list, 0)
    user.press("8")
    assert (count(user, Status.REJECTED), count(user, Status.ACCEPTED)) == (1, size - 1)
    assert sum(map(user.session.review.decided_in_bulk, user.session.review.marks)) == size - 1
    panel.reject.click()
    assert count(user, Status.REJECTED) == size
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (count(user, Status.REJECTED), count(user, Status.ACCEPTED)) == (1, 0)


def test_clusters_split_and_merge(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    panel = user.panel("Clusters")
    before = panel.list.count()
    panel.split.click()
    user.wait()
    assert panel.list.count() == before + 1
    panel.list.selectAll()
    panel.merge.click()
    user.wait()
    assert (panel.list.count(), len(panel.gallery.keys)) == (1, len(truth))
    panel.rename.click()
    user.dialog().setTextValue("Everything")
    user.dialog().accept()
    user.wait()
    click_row(panel.gallery, 0)
    panel.move_to.click()
    user.dialog().setTextValue("(no focus)")
    user.dialog().accept()
    user.wait()
    assert [c.name for c in panel.model.clusters] == [f"Everything, {len(truth) - 1}", "Mixed, 1"]
    user.press(*["Ctrl+Z"] * 4)
    user.wait()
    assert panel.list.count() == before


def test_averages_follow_the_montage_and_open_into_their_marks(user, scalp_file):
    user.open_with_marks(scalp_file)
    panel = user.panel("Averages")
    columns, largest = panel.columns, panel.model.clusters[0]
    assert columns.count == len(panel.model.clusters) and columns.rows[0].trace.name == "Fp1-F7"
    names = [channel.name for channel in panel.model.clustering.descriptions.channels]
    first, second = (largest.average.mean[names.index(name)] for name in ("Fp1", "F7"))
    np.testing.assert_allclose(columns.column(0).values[0], first - second)
    for _ in range(2):
        QTest.mouseClick(columns.viewport(), LEFT, pos=QPoint(120, 60))
    assert columns.count == len(largest.members)
    assert user.session.marks.selection == [panel.model.keys[largest.members.min()]]
    user.press("M")
    user.wait()
    assert columns.rows[0].trace.name != "Fp1-F7"


def test_a_run_is_decided_as_one_item(user, scalp_file):
    user.open(scalp_file)
    run = [Mark(5 + n / 3, channel="T3", confidence=0.9) for n in range(6)]
    others = [Mark(6.1, channel="O2", confidence=0.9), Mark(20, channel="T3", confidence=0.9)]
    user.session.review.add_detection([*run, *others], {})
    user.press("Space", "R", "G", "A")
    assert [count(user, status) for status in Status] == [2, 5, 1]
    user.press("Ctrl+Z")
    assert count(user, Status.ACCEPTED) == 0


def test_the_report_is_previewed_copied_saved_and_its_words_kept(user, scalp_file):
    user.open(scalp_file)
    user.session.review.import_marks(
        user.session.case.read_marks(scalp_file.with_suffix(".csv"))[:2]
    )
    user.press("Ctrl+P")
    dialog = user.dialog()
    dialog.conclusion.setPlainText("Focal discharges.")
    QTest.keyClicks(dialog.name, "Ada")
    user.qtbot.waitUntil(lambda: not dialog.preview.pixmap().isNull(), timeout=180_000)
    dialog.copy.click()
    text = QApplication.clipboard().text()
    assert "2 discharges accepted" in text and "Focal discharges.\n\nRead by: Ada, 2" in text
    user.choose(path := scalp_file.with_name("signed.pdf"))
    dialog.accept()
    user.wait()
    assert path.read_bytes().startswith(b"%PDF")
    assert Statement.of(user.session.review.store, user.session.review.reviewer).name == "Ada"


def test_keys_decide_only_what_is_highlighted_and_keep_exceptions(user, scalp_file):
    user.open_with_marks(scalp_file)
    panel = user.panel("Clusters")
    click_row(panel.list, 0)
    panel.split.click()
    user.wait()
    half = panel.gallery.keys.tolist()
    assert sorted(user.session.marks.selection) == sorted(half)
    click_row(panel.gallery, 0)
    user.press("R", "R")
    user.session.review.decide(half[:2], Status.REJECTED)
    panel.accept.click()
    click_row(panel.list, panel.list.currentRow())
    user.press("8")
    assert [user.session.review.marks[key].score for key in half] == [None] * 2 + [8] * (
        len(half) - 2
    )
    assert count(user, Status.REJECTED) == 2


def test_the_trend_counts_each_focus_and_a_click_goes_there(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    panel = user.panel("Trend")
    assert panel.chart.trend.overall.sum() == pytest.approx(len(truth) / 4)
    QTest.mouseClick(panel.chart, LEFT, pos=QPoint(round(panel.chart.x_of(120)), 20))
    assert user.session.viewport.start == pytest.approx(115, abs=2)


def test_marks_follow_bases_and_thresholds_and_the_bases_serve_again(user, depth_file):
    user.open(depth_file)
    panel = user.panel("Localisation")
    panel.fit.click()
    user.wait()
    assert "discharges (" in panel.list.item(0).text()
    panel.list.setCurrentRow(0)
    user.wait()
    assert panel.map.shafts
    user.press("Space", "A")
    found = count(user, Status.CANDIDATE)
    panel.threshold.setValue(3 * panel.threshold.value())
    panel.threshold.sigPositionChangeFinished.emit(panel.threshold)
    assert count(user, Status.CANDIDATE) < found
    revised = user.session.case.marks()
    user.wait()

    user.choose(depth_file.with_name("bases.iedmodel"))
    panel.save.click()
    for line in range(panel.list.count()):
        panel.list.item(line).setCheckState(Qt.CheckState.Unchecked)
    assert (count(user, Status.CANDIDATE), count(user, Status.ACCEPTED)) == (0, 1)
    user.menu("Apply a saved model")
    user.wait()
    assert user.session.case.marks() == revised

    user.menu("Show the model's factors")
    assert len(user.dialog().maps) == panel.list.count()


def test_planted_delays_are_listed_in_order(user, tmp_path):
    simulation = simulate(
        "intracranial", 2, 1, foci=1, contacts=16, per_minute=20, lags=(0, 0.02, 0.04)
    )
    write_edf(simulation, path := tmp_path / "lags.edf")
    path.with_suffix(".csv").write_text(
        "\n".join(["onset,channel", *(f"{d.onset},{d.channel}" for d in simulation.discharges)])
    )
    user.open_with_marks(path)
    panel, planted = user.panel("Propagation"), list(simulation.discharges[0].channels)
    listed = [panel.order.item(line).text().split()[0] for line in range(panel.order.count())]
    assert [name for name in listed if name in planted] == planted
    at_peak = panel.map.shafts
    panel.slider.setValue(0)
    assert panel.map.shafts != at_peak


def test_disagreements_are_a_queue_that_a_third_reviewer_settles(user, scalp_file):
    truth = user.open_with_marks(scalp_file)
    first = [replace(mark, reviewer="first", score=9) for mark in truth]
    second = [
        replace(m, reviewer="second", **({"status": Status.REJECTED, "score": 2} if n < 2 else {}))
        for n, m in enumerate(first)
    ]
    user.session.review.import_marks([*first, *second])
    panel = user.panel("Agreement")
    assert f"agree on {len(truth) - 2} of {len(truth)}" in panel.figures.text()
    assert [panel.counts.item(1, n).text() for n in (1, 2)] == [str(len(truth) - 2), "2"]
    click_row(panel.queue, 0)
    user.press("R")
    user.wait()
    assert user.session.marks.current.onset == truth[1].onset
    user.press("A")
    user.wait()
    assert "Disagreements: 2, of which tied: 0" in panel.hint.text()
    assert [m.status for m in user.session.case.consensus()[:2]] == [
        Status.REJECTED,
        Status.ACCEPTED,
    ]


def test_estimated_traces_lie_under_the_scalp_and_say_what_they_are(user, tmp_path):
    assert (
        run(
            ["simulate", "--kind", "concurrent", "--minutes", "3", "-o", str(tmp_path / "both.edf")]
        )
        == 0
    )
    user.open(tmp_path / "both.edf")
    view = user.session.viewport
    assert view.gains["intracranial"] > view.gains["scalp"]
    user.session.review.import_marks(user.session.case.read_marks(tmp_path / "both.csv"))
    user.workspace.detection.run("least-squares")
    user.wait()
    user.menu("Show or hide estimated")
    user.wait()
    traces = [trace for chain in view.montage for trace in chain]
    assert [t.name for t in traces[17:19]] == ["estimated LFO1", "estimated LFO2"]
    assert "not recorded" in user.workspace.banner.label.text()
    assert read_traces(view.recording, traces[17:19], view.band, 10, 20).data.std() > 0.1
    assert not any(channel.estimated for channel in user.session.recording.channels)
    user.menu("Show or hide estimated")
    assert sum(map(len, view.montage)) == len(traces) - 12


def test_learning_from_the_review_finds_what_was_missed_and_says_what_it_lacks(user, scalp_file):
    user.open(scalp_file)
    user.press("Ctrl+L")
    user.wait()
    assert "Accept or reject a few" in user.message()
    truth = user.session.case.read_marks(scalp_file.with_suffix(".csv"))
    user.session.review.import_marks(truth[::2])
    user.press("Ctrl+Shift+D")
    user.dialog().list.setCurrentItem(
        user.dialog().list.findItems("lpp-svm", Qt.MatchFlag.MatchContains)[0]
    )
    user.dialog().accept()
    user.wait()
    assert "lpp-svm learnt from" in user.workspace.banner.label.text()
    user.press("Ctrl+L")
    user.wait()
    found = np.array([m.onset for m in user.session.case.marks() if m.status is Status.CANDIDATE])
    assert np.mean([np.abs(found - mark.onset).min() < 0.1 for mark in truth[1::2]]) > 0.6
    assert count(user, Status.ACCEPTED) == len(truth[::2])
