"""The page turn beside the spectrogram and the worklist's detection, and the launch.

usage: xvfb-run -s "-screen 0 1920x1080x24 -dpi 96" python benchmarks/speed/background.py FILE

The states take turns, since a machine's speed drifts. FILE must take long enough to compute: use
the day of run.py.
"""

import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from keys import idle, time_key
from PySide6.QtCore import Qt

from ied_viewer.gui.app import Application
from ied_viewer.gui.task import Task

ROUNDS = 5
PLAIN = Qt.KeyboardModifier.NoModifier
PAUSES = {"key held": 0, "0.1 s apart": 100, "0.5 s apart": 500}


def is_computing(window):
    return any(t.running and t.title == "Spectrogram" for t in window.findChildren(Task))


def launch(path, home):
    """Milliseconds until the first page, and of CPU time until the window has closed."""
    began, used = time.time(), cpu_of_children()
    printed = subprocess.check_output(
        [sys.executable, Path(__file__).with_name("our_window.py"), path, "launch"],
        env=os.environ | {"IED_VIEWER_HOME": str(home)},
    )
    waited = json.loads(printed.splitlines()[-1])["first_page_at"] - began
    return {"Launch": 1000 * waited, "Launch's CPU": 1000 * (cpu_of_children() - used)}


def cpu_of_children():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main(path, scratch):
    os.environ["IED_VIEWER_HOME"] = str(home := scratch / "open")
    application = Application()
    window = application.window
    window.setGeometry(0, 0, 1920, 1080)
    window.show()
    window.activateWindow()
    times = defaultdict(list)

    def turn_pages(state):
        for how, pause in PAUSES.items():
            presses, used = 20 if pause < 500 else 6, time.thread_time()
            took = time_key(window, Qt.Key.Key_Right, PLAIN, presses=presses, pause=pause)
            times[f"Page turn, {how}, {state}"].append(took)
            used = 1000 * (time.thread_time() - used) / presses
            times[f"Page turn's CPU on the window's thread, {how}, {state}"].append(used)

    (folder := scratch / "folder").mkdir()
    (folder / path.name).symlink_to(path)
    path = folder / path.name
    for _ in range(ROUNDS):
        shutil.rmtree(home / "spectrograms", ignore_errors=True)
        window.open_file(path)
        idle(500)
        turn_pages("Trend shut")
        window.workspace.panels.toggle("Trend")
        idle(600)
        turn_pages("spectrogram computing")
        assert is_computing(window)
        while is_computing(window):
            idle(100)
        turn_pages("spectrogram finished")
        window.workspace.panels.toggle("Trend")
        window.open_file(folder)
        window.worklist.toggle()
        window.worklist.detect_all()
        while not ((detecting := window.worklist.model.detecting) and detecting.fraction):
            idle(100)
        turn_pages("detecting in all")
        assert detecting.current
        window.close_folder()
    window.open_file(path)
    window.workspace.panels.toggle("Trend")
    window.close()
    for _ in range(2 * ROUNDS):
        for state in ("shut", "open"):
            for name, value in launch(path, scratch / state).items():
                times[f"{name}, Trend {state}"].append(value)
    for name, values in sorted(times.items()):
        print(
            f"{name}: {statistics.median(values):.1f} ms ({min(values):.1f} to {max(values):.1f})"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).absolute(), Path(folder))
