"""The marks of epycom 0.3 for peers.py, as JSON. usage: peer_marks.py RATE FILE.npz...

A mark's strength is the setting of the main threshold at which it would be lost, over the published
setting. So one run gives every threshold, and a confidence of 0.5 is the published one.
"""

import json
import sys
import warnings
from functools import partial
from unittest.mock import patch

import numpy as np
from epycom.event_detection.spike import barkmeier_detector, janca_detector

AMPLITUDE, K1 = 600, 3.65
SEPARATION = 0.2


def barkmeier(trace, rate, deviations):
    """In minutes, as published, and both ways up, since epycom seeks only maxima."""
    limits = {"LS": 700, "RS": 700, "TAMP": 0, "LD": 0.01, "RD": 0.01}
    for block in np.array_split(np.arange(len(trace)), max(len(trace) // (60 * rate), 1)):
        for sign in (1, -1):
            for peak, _, left, _, right, _ in barkmeier_detector.detect_spikes_barkmeier(
                sign * trace[block], rate, std_coeff=deviations, det_thresholds=limits
            ):
                yield block[peak] / rate, (left + right) / AMPLITUDE


def janca(trace, rate, k1):
    """It ignores a second at each end and fails on 10 s, so the ends are mirrored."""
    margin = 6 * rate
    padded = np.pad(trace, margin, mode="reflect", reflect_type="odd")
    inner = janca_detector._local_maxima_detection
    with patch.object(janca_detector, "_local_maxima_detection", wraps=inner) as watched:
        found = janca_detector.detect_spikes_janca(padded, rate, k1=k1, k2=k1, buffering=10**6)
    envelope, threshold = watched.call_args.args[:2]
    for peak in (round(spike[0]) for spike in found):
        if margin <= peak < margin + len(trace):
            yield (peak - margin) / rate, envelope[peak] / threshold[peak] * k1 / K1


WAYS = {f"Barkmeier {n} SD": partial(barkmeier, deviations=n) for n in (2, 4, 7, 10)} | {
    "Janca": partial(janca, k1=2)
}


def marks(way, traces, rate):
    """One for each event, from the channel where it is strongest."""
    found = [spike for trace in traces if trace.any() for spike in way(trace.astype(float), rate)]
    taken, kept = np.zeros(traces.shape[1] + 1, bool), []
    for onset, strength in sorted(found, key=lambda spike: -spike[1]):
        sample, reach = round(onset * rate), round(SEPARATION * rate)
        if not taken[sample]:
            taken[max(sample - reach, 0) : sample + reach] = True
            kept.append((onset, strength / (1 + strength)))
    return kept


def main(rate, *paths):
    warnings.simplefilter("ignore", RuntimeWarning)
    found = [
        {
            name: {montage: marks(way, traces, int(rate)) for montage, traces in file.items()}
            for name, way in WAYS.items()
        }
        for file in map(np.load, paths)
    ]
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
