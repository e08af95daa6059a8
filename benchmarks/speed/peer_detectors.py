"""Time epycom's detectors on the first hour, reading excluded. usage: peer_detectors.py FILE"""

import json
import sys
import time

import edfio
from epycom.event_detection.spike.barkmeier_detector import detect_spikes_barkmeier
from epycom.event_detection.spike.janca_detector import detect_spikes_janca


def main(path):
    signals = edfio.read_edf(path).signals
    rate = round(signals[0].sampling_frequency)
    channels = [signal.data[: 3600 * rate].copy() for signal in signals]
    figures = {}
    # Barkmeier scales each minute by itself; Janca cuts its own 300 s buffers.
    for name, detect, seconds in (
        ("barkmeier", detect_spikes_barkmeier, 60),
        ("janca", detect_spikes_janca, 3600),
    ):
        began = time.perf_counter()
        for channel in channels:
            for piece in channel.reshape(-1, seconds * rate):
                detect(piece, fs=rate)
        figures[name] = time.perf_counter() - began
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
