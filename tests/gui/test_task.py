import threading

from PySide6.QtCore import QObject

from ied_viewer.gui.task import Task


def test_a_job_that_gives_way_goes_on_once_its_rest_is_over(qtbot):
    task, asked, results = Task(parent := QObject()), threading.Event(), []

    def work(progress):
        asked.wait(60)
        progress(0.5)
        return task.is_resting

    task.start("Working", work, results.append)
    task.give_way()
    asked.set()
    qtbot.waitUntil(lambda: bool(results))
    assert results == [False]
    parent.deleteLater()
