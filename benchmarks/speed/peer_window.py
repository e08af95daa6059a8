"""Time mne-qt-browser. usage: peer_window.py FILE launch|pages MARKS"""

import json
import os
import sys

import mne
import numpy as np
from keys import first_page, idle, time_key
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication


def main(path, task, marks):
    mne.set_log_level("error")
    mne.viz.set_browser_backend("qt")
    raw = mne.io.read_raw_edf(path)
    onsets = np.sort(np.random.default_rng(0).uniform(0, raw.duration - 1, int(marks)))
    raw.set_annotations(mne.Annotations(onsets, 0, "IED"))
    figure = raw.plot(
        duration=10, n_channels=len(raw.ch_names), highpass=1, lowpass=70, splash=False,
        precompute=False, block=False,
    )  # fmt: skip
    figure.setGeometry(0, 0, 1920, 1080)
    QApplication.processEvents()
    figures = first_page()
    if task == "pages":
        idle(500)
        whole_page = Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier
        figures["page"] = time_key(figure, *whole_page)
        figures["page_held"] = time_key(figure, *whole_page, pause=0)
        assert round(figure.mne.t_start) == 600
    print(json.dumps(figures), flush=True)
    os._exit(0)  # closing thousands of regions takes long, and is not measured


if __name__ == "__main__":
    main(*sys.argv[1:])
