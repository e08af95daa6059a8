"""auto and nnmf beside epycom's Barkmeier and Janca detectors, on the same files.

All are judged by the data's own score.py and score_patients.py. The peers were made for
intracranial EEG. They run in several ways, and the last row of each is its best in every column,
chosen with the answers in view. Their environment is that of speed/run.py.
"""

import argparse
import csv
import importlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from first_click import SLEEP_DISCHARGES, rank_of
from speed.bench import ROOT, Bench

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.run import run_detector
from ied_viewer.recording.opening import open_recording
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark

RATE = 200
SETS = ("periodic/*", "icu/*/*", "depth/hybrid/*", "hybrid/*", "patients/sleep")
CHAINS = ("Fp1 F7 T7 P7 O1", "Fp2 F8 T8 P8 O2", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fz Cz Pz")
COLUMNS = {
    "icu at 5 false a minute": max,
    "sleep.edf: rank of the lower of its two discharges": min,
    "depth, lone, at 1": max,
    "depth, frequent, at 1": max,
    "hybrid at 1": max,
    "icu by default": None,
    "false a minute there": None,
    "depth, lone, by default": None,
    "frequent": None,
    "false a minute in depth": None,
}


def montages(path):
    """At the rate that Janca works at, without mains. Depth files are bipolar already."""
    recording, depth = open_recording(path), "depth" in path.parts[-3:]
    names = [channel.name for channel in recording.eeg_channels()] if depth else TEN_TWENTY
    data = (
        Reader(recording, names, Band(None, None, (50, 60)), RATE).read(0, recording.duration).data
    )
    if depth:
        return {"recorded": data}
    chains = (data[[names.index(name) for name in chain.split()]] for chain in CHAINS)
    bipolar = np.vstack([-np.diff(chain, axis=0) for chain in chains])
    return {"bipolar": bipolar, "average": data - data.mean(axis=0)}


def peer_marks(python, paths):
    """For each way of running a peer, the onsets and confidences in each file."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index}.npz") for index in range(len(paths))]
        for file, path in zip(files, paths, strict=True):
            np.savez(file, **montages(path))
        script = Path(__file__).with_name("peer_marks.py")
        found = json.loads(subprocess.check_output([python, script, str(RATE), *files]))
    return {
        f"{way}, {montage}": [each[way].get(montage, each[way].get("recorded")) for each in found]
        for way in found[0]
        for montage in ("bipolar", "average")
    }


def our_marks(name, preset, paths):
    found = (run_detector(name, open_recording(path), preset=preset).marks for path in paths)
    return [[(mark.onset, mark.confidence) for mark in marks] for marks in found]


def figures(data, paths, found):
    """In the order of `COLUMNS`."""
    tool = importlib.import_module("score_patients")
    with tempfile.TemporaryDirectory() as folder:
        results = Path(folder)
        for path, marks in zip(paths, found, strict=True):
            table = results / path.relative_to(data).with_suffix(".csv")
            table.parent.mkdir(parents=True, exist_ok=True)
            with table.open("w", newline="") as file:
                csv.writer(file).writerows([("onset", "confidence"), *marks])
        icu, depth = tool.icu(data, results), tool.depth(data, results)
        hybrid = list(tool.judged(data, results, "hybrid"))
    ranked = [Mark(onset) for onset, _ in sorted(found[-1], key=lambda mark: -mark[1])]
    return [
        icu["discharges@5"],
        max(rank_of(onset, ranked) for onset in SLEEP_DISCHARGES),
        depth["lone@1"],
        depth["frequent@1"],
        tool.figures({"all": hybrid}, hybrid, 1)["all@1"],
        icu["discharges_default"],
        icu["false_a_minute_default"],
        depth["lone_default"],
        depth["frequent_default"],
        depth["false_a_minute_default"],
    ]


def print_row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    parser.add_argument("--work", type=Path, default=ROOT / "build/speed")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    if not (options.data / "hybrid").is_dir():
        parser.error(f"{options.data} does not hold the evaluation data. Give --data.")
    sys.dont_write_bytecode = True
    sys.path.append(str(options.data.parent / "tools"))
    paths = [path for pattern in SETS for path in sorted(options.data.glob(f"{pattern}.edf"))]
    print_row("Detector", *COLUMNS)
    for way in (("auto", "default"), ("nnmf", "default"), ("nnmf", "paper")):
        print_row(" ".join(way), *figures(options.data, paths, our_marks(*way, paths)))
    if options.no_peers:
        return
    python = Bench(options.work.absolute(), tool=None).peer("detectors")
    rows = {way: figures(options.data, paths, m) for way, m in peer_marks(python, paths).items()}
    for peer in ("Barkmeier", "Janca"):
        own = {way: row for way, row in rows.items() if way.startswith(peer)}
        for way, row in own.items():
            print_row(way, *row)
        columns = zip(COLUMNS.values(), zip(*own.values(), strict=True), strict=True)
        print_row(f"{peer} at its best", *(best(cells) if best else "" for best, cells in columns))


if __name__ == "__main__":
    main()
