"""Read a review, train a detector on its first half, keep the model, and test it on the rest.

The EEG and its review are simulated, so the figures say nothing of patients.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import ied_viewer

HALF = 60  # seconds


def command(*words):
    subprocess.run([sys.executable, "-m", "ied_viewer", *words], check=True, capture_output=True)


with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "simulated.edf")
    command("simulate", "--minutes", "2", "-o", path)
    command("import", path, path.with_suffix(".csv"))  # in place of a review in the window

    review = ied_viewer.read_review(path)
    print(review)
    for focus in ied_viewer.findings(path)["foci"]:
        print(f"{focus['name']}: {focus['count']} discharges, {focus['per_minute']:.1f} a minute")

    ied_viewer.train(path, "scfa", until=HALF).save(Path(folder, "scfa.iedmodel"))
    model = ied_viewer.load_model(Path(folder, "scfa.iedmodel"))
    print(model, "has temporal factors of shape", model.temporal_factors.shape)

    marks = ied_viewer.detect(review.recording, model=model)

# Only the half that the model has not seen is a fair test.
unseen = [mark for mark in marks if mark.onset >= HALF]
truth = [m for m in review.marks if m.onset >= HALF and m.status is ied_viewer.Status.ACCEPTED]
summary = ied_viewer.evaluate(unseen, truth)["summary"]
print(f"Found {summary['true']} of {len(truth)}, with {summary['false']} false marks")
