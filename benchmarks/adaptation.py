"""Teaching auto a hospital's marks. docs/accuracy.md has the results. Needs Linux or macOS."""

import argparse
import csv
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import edfio
import numpy as np
from first_click import Scores, icu_figures

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.detectors.auto.training.chance import RATE, add, anywhere, folded_run
from ied_viewer.detectors.auto.training.scalp.corpus import UNFIT, load_scalp
from ied_viewer.detectors.auto.weights import shipped_model
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.model import load_model
from ied_viewer.detectors.run import run_detector
from ied_viewer.recording.memory import from_array
from ied_viewer.simulate.head import Head, near
from ied_viewer.simulate.shapes import Transient, bump, draw_morphology, time_axis

HEAD = Head(TEN_TWENTY)
TIMES, PEAK = time_axis(0.5, 1.0, RATE)
SECONDS = 36


def fast_burst(rng):
    """A kind of discharge that auto was never shown: a brief paroxysm of fast activity."""
    hertz, half = rng.uniform(18, 26), rng.uniform(0.14, 0.2)
    return -0.7 * np.cos(2 * np.pi * hertz * TIMES) * bump(TIMES, half, half)


def device_pulse(rng):
    """A mimic with a brain-like field: a sharp pulse, and its echo 130 ms later."""
    width = rng.uniform(0.02, 0.03)
    pulse = 0.5 * bump(TIMES - 1.5 * width, width, 2 * width) - bump(TIMES, width, width)
    return pulse - 0.45 * bump(TIMES - 0.13, 0.02, 0.02)


def spike_wave(rng):
    shape = draw_morphology(rng, str(rng.choice(["spike", "sharp wave", "spike-wave"])))
    return shape.sharp_part(TIMES) + shape.slow_part(TIMES)


def compose(rng, person, seconds, kinds):
    """Real EEG with one focus of each kind, and each kind's times."""
    data = person[:, folded_run(rng, person.shape[1], round(seconds * RATE))].copy()
    level = np.median(np.abs(data)) / 0.6745
    times = np.arange(2, seconds - 2, 3.0)
    times = rng.permutation(times + rng.uniform(-0.7, 0.7, len(times)))
    planted = dict(zip(kinds, np.array_split(times, len(kinds)), strict=True))
    for kind, own in planted.items():
        place = anywhere(rng)
        field = HEAD.dipole(place, rng.uniform(0.4, 0.6), near(rng, place, 0.2))
        for at in own:
            transient = Transient(np.outer(field, kind(rng)), PEAK)
            add(data, transient, at, level * rng.uniform(6, 11))
    return data, planted


def write_cohort(folder, people, count, complete):
    """The lists accept the bursts and reject the pulses. Unless `complete`, only half of each."""
    rng = np.random.default_rng(0)
    for number in range(count):
        name, person = list(people.items())[number % len(people)]
        path = folder / name / f"eeg{number}.edf"
        path.parent.mkdir(exist_ok=True)
        data, planted = compose(rng, person, SECONDS, (fast_burst, device_pulse))
        signals = [
            edfio.EdfSignal(row, RATE, label=label, physical_dimension="uV")
            for row, label in zip(data.astype(float), TEN_TWENTY, strict=True)
        ]
        edfio.Edf(signals).write(path)
        rows = [(at, "accepted") for at in planted[fast_burst]]
        if not complete:
            rows = (rows + [(at, "rejected") for at in planted[device_pulse]])[::2]
        with path.with_suffix(".csv").open("w", newline="") as file:
            csv.writer(file).writerows([("onset", "status"), *rows])


def figures(model, strangers, data):
    rng = np.random.default_rng(1)
    marked = {fast_burst: [], device_pulse: [], spike_wave: []}
    for person in strangers:
        eeg, planted = compose(rng, person, 180, list(marked))
        marks = run_detector("auto", from_array(eeg, RATE, TEN_TWENTY), model=model).marks
        found = np.array([m.onset for m in marks if m.confidence >= DEFAULT_THRESHOLD])
        for kind, times in planted.items():
            marked[kind] += [np.any(np.abs(found - at) <= 0.15) for at in times]
    scores = Scores(data, "auto", ("hybrid", "periodic", "icu/discharges", "icu/delta"), model)
    hybrid = scores.paths["hybrid"]
    false, sensitivity, _ = icu_figures(scores)
    return {
        "Fast bursts marked": np.mean(marked[fast_burst]),
        "Pulses marked": np.mean(marked[device_pulse]),
        "Ordinary discharges marked": np.mean(marked[spike_wave]),
        "hybrid: sensitivity": scores.sensitivity(hybrid, DEFAULT_THRESHOLD),
        "hybrid: false marks a minute": scores.false_per_minute(hybrid),
        "icu: sensitivity": sensitivity,
        "icu: false marks a minute": false,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--recordings", type=int, default=1000, help=f"of {SECONDS} s each")
    parser.add_argument("--complete", action="store_true")
    given = parser.parse_args()
    paths = [p for p in sorted((given.data / "normal").glob("*.edf")) if p.stem not in UNFIT]
    people = {path.stem: load_scalp(path) for path in paths}
    strangers = [people.pop(name) for name in shipped_model().facts["left_out"]]
    with tempfile.TemporaryDirectory() as folder:
        write_cohort(Path(folder), people, given.recordings, given.complete)
        output = Path(folder, "ours.iedmodel")
        words = ["train", folder, "--detector", "auto", "-o", output] + [
            "--complete"
        ] * given.complete
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "ied_viewer", *words], check=True)
        seconds, usage = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
        adapted = load_model(output)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"\n{given.recordings * SECONDS / 3600:.1f} h: {seconds:.0f} s, {megabytes:.0f} MB\n")
    print("| At the default threshold | Shipped | Adapted |\n|---|---|---|")
    before, after = (figures(model, strangers, given.data) for model in (None, adapted))
    for name, value in before.items():
        print(f"| {name} | {value:.2f} | {after[name]:.2f} |")


if __name__ == "__main__":
    main()
