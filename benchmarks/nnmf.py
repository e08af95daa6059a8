"""Accuracy of `nnmf`."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark
from ied_viewer.review.matching import match_marks
from ied_viewer.simulate import simulate

MINUTES = 10
VARIANTS = {
    "default": ("default", {}),
    "screen=no": ("default", {"screen": False}),
    "relative=no": ("default", {"relative": False}),
    "paper": ("paper", {}),
}
PATIENTS = ("seeg.edf", "depth-3ch.edf", "brainvision/*.vhdr", "left-temporal.edf", "sleep.edf")


def confident(detector, recording):
    return [m for m in detector.detect(recording).marks if m.confidence >= DEFAULT_THRESHOLD]


def simulated(detectors, seeds):
    print(f"Simulated intracranial EEG, {MINUTES} min, 64 contacts, {seeds} seeds")
    for foci in (2, 0):
        results = {name: [] for name in detectors}
        for seed in range(100, 100 + seeds):
            simulation = simulate("intracranial", MINUTES, seed, foci=foci)
            recording = from_array(simulation.data(), simulation.rate, simulation.labels)
            truth = dict(enumerate(Mark(d.onset) for d in simulation.discharges))
            for name, detector in detectors.items():
                marks = confident(detector, recording)
                found = match_marks(marks, truth).values()
                hits = Counter(simulation.discharges[key].focus for key in found)
                totals = Counter(discharge.focus for discharge in simulation.discharges)
                worst = min((hits[focus] / totals[focus] for focus in totals), default=0)
                results[name].append((worst, (len(marks) - len(found)) / MINUTES))
        for name, rows in results.items():
            worst, false = zip(*rows, strict=True)
            sensitivity = f"lowest sensitivity of any focus {min(worst):.2f}, " if foci else ""
            print(f"  {foci} foci, {name}: {sensitivity}most false marks a minute {max(false):.1f}")


def scored(detectors, data):
    print("Sensitivity at false marks a minute, by score.py")
    for name, detector in detectors.items():
        with tempfile.TemporaryDirectory() as folder:
            for kind in ("normal", "hybrid", "periodic"):
                Path(folder, kind).mkdir()
                for path in sorted((data / kind).glob("*.edf")):
                    marks = detector.detect(open_recording(path)).marks
                    rows = "".join(f"{mark.onset},{mark.confidence}\n" for mark in marks)
                    Path(folder, kind, f"{path.stem}.csv").write_text("onset,confidence\n" + rows)
            command = [sys.executable, data.parent / "tools" / "score.py", data, folder]
            print(f"  {name}: {json.loads(subprocess.check_output(command))}")


def patients(detector, data):
    print("Marks at the automatic threshold")
    for pattern in PATIENTS:
        marks = confident(detector, open_recording(next((data / "patients").glob(pattern))))
        print(f"  {pattern}: {len(marks)}, {Counter(m.channel for m in marks).most_common(5)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--seeds", type=int, default=6)
    arguments = parser.parse_args()
    detectors = {name: create_detector("nnmf", *how) for name, how in VARIANTS.items()}
    simulated(detectors, arguments.seeds)
    scored(detectors, arguments.data)
    patients(detectors["default"], arguments.data)


if __name__ == "__main__":
    main()
