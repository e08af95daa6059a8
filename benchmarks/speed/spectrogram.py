"""The launch and the page turn with the Trend panel shut, computing, and finished.

usage: xvfb-run -s "-screen 0 1920x1080x24 -dpi 96" python benchmarks/speed/spectrogram.py FILE

The states take turns, since a machine's speed drifts. FILE must take long enough to compute: use
the day of run.py.
"""

import json
import os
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
PAUSES = {"key held": 0, "0.1 s apart": 100, "0.5 s apart": 500}


def is_computing(window):
    return any(t.running and t.title == "Spectrogram" for t in window.findChildren(Task))


def launch(path, home):
    began = time.time()
    printed = subprocess.check_output(
        [sys.executable, Path(__file__).with_name("our_window.py"), path, "launch"],
        env=os.environ | {"IED_VIEWER_HOME": str(home)},
    )
    return 1000 * (json.loads(printed.splitlines()[-1])["first_page_at"] - began)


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
            plain = Qt.KeyboardModifier.NoModifier
            times[f"Page turn, {how}, {state}"].append(
                time_key(
                    window, Qt.Key.Key_Right, plain, presses=20 if pause < 500 else 6, pause=pause
                )
            )

    for _ in range(ROUNDS):
        shutil.rmtree(home / "spectrograms", ignore_errors=True)
        window.open_file(path)
        idle(500)
        turn_pages("shut")
        window.workspace.panels.toggle("Trend")
        idle(600)
        turn_pages("computing")
        assert is_computing(window)
        while is_computing(window):
            idle(100)
        turn_pages("finished")
        window.workspace.panels.toggle("Trend")
    window.open_file(path)
    window.workspace.panels.toggle("Trend")
    window.close()
    for _ in range(2 * ROUNDS):
        for state in ("shut", "open"):
            times[f"Launch, {state}"].append(launch(path, scratch / state))
    for name, values in sorted(times.items()):
        print(
            f"{name}: {statistics.median(values):.1f} ms ({min(values):.1f} to {max(values):.1f})"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).absolute(), Path(folder))
