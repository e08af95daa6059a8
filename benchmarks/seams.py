"""How well the signal tells whether one file continues another, on real EEG.

usage: python benchmarks/seams.py [DATA]

True seams are random cuts. False ones join a file's end, or a cut, to the start or a cut of every
other file with its channels.
"""

import sys
from collections import defaultdict
from itertools import permutations
from pathlib import Path

import numpy as np

from ied_viewer import open_recording
from ied_viewer.algorithms.seams import SEAM_SAMPLES, runs_on

FOLDERS = ("normal", "clinical", "icu", "periodic", "patients", "depth/normal")
CUTS = 6


def main(data):
    random, true, alike = np.random.default_rng(1), [], defaultdict(list)
    for path in sorted(path for name in FOLDERS for path in (data / name).rglob("*.edf")):
        recording = open_recording(path)
        if len(channels := recording.eeg_channels()[:24]) < 8:
            continue
        length = round(recording.duration * channels[0].rate)
        signal = recording.read_span(channels, recording.spans[0], 0, length)
        # The cut at 0 puts the file's end before its start.
        cuts = [0, *random.integers(SEAM_SAMPLES, length - SEAM_SAMPLES, CUTS)]
        seams = [
            np.hsplit(signal[:, cut + np.arange(-SEAM_SAMPLES, SEAM_SAMPLES)], 2) for cut in cuts
        ]
        true += [runs_on(*seam) for seam in seams[1:]]
        alike[tuple((channel.name, channel.rate) for channel in channels)].append(seams[:2])
    false = [
        runs_on(ours[0], theirs[1])
        for files in alike.values()
        for first, second in permutations(files, 2)
        for ours, theirs in zip(first, second, strict=True)
    ]
    print(f"{len(true) // CUTS} files")
    print(f"True seams joined: {sum(true):,} of {len(true):,}")
    print(f"False seams joined: {sum(false):,} of {len(false):,}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "data")
