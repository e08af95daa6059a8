"""Detect discharges in an MNE Raw, measure the result, and cut epochs around the marks.

The EEG is simulated, so the figures say nothing of patients. Put your own Raw in its place.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import mne

import ied_viewer

mne.set_log_level("error")

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "simulated.edf")  # its true marks go to simulated.csv
    simulate = [sys.executable, "-m", "ied_viewer", "simulate", "--minutes", "1", "-o", path]
    subprocess.run(simulate, check=True, stdout=subprocess.DEVNULL)
    raw = mne.io.read_raw_edf(path, preload=True)

    marks = ied_viewer.detect(raw)
    result = ied_viewer.evaluate(marks, path.with_suffix(".csv"), recording=raw)

for mark in marks[:3]:
    print(f"{mark.onset:6.2f} s  {mark.channel:4} confidence {mark.confidence:.2f}")
summary = result["summary"]
print(f"Found {summary['true']} of {result['references']}, with {summary['false']} false marks")

raw.set_annotations(ied_viewer.to_annotations(marks, raw))
epochs = mne.Epochs(raw, tmin=-0.2, tmax=0.4, baseline=(-0.2, -0.1), preload=True)
print(f"Cut {len(epochs)} epochs of {len(epochs.ch_names)} channels")
