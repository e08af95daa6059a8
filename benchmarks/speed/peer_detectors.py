"""Time epycom's detectors on the first hour, reading excluded. usage: peer_detectors.py FILE"""

import json
import sys
import time
import warnings

import edfio
from epycom.event_detection.spike.barkmeier_detector import detect_spikes_barkmeier
from epycom.event_detection.spike.janca_detector import detect_spikes_janca


def main(path):
    signals = edfio.read_edf(path).signals
    rate = round(signals[0].sampling_frequency)
    channels = [signal.data[: 3600 * rate].copy() for signal in signals]

    def seconds_for(detect, piece_seconds, **options):
        began = time.perf_counter()
        for channel in channels:
            for piece in channel.reshape(-1, piece_seconds * rate):
                detect(piece, fs=rate, **options)
        return time.perf_counter() - began

    warnings.simplefilter("ignore", RuntimeWarning)
    # As published, Barkmeier scales each minute by itself. A whole hour at once is quicker.
    by_length = {length: seconds_for(detect_spikes_barkmeier, length) for length in (60, 3600)}
    # Janca fails when it resamples 256 Hz, and past one buffer of 300 s.
    janca = seconds_for(detect_spikes_janca, 300, decimation=rate)
    figures = {"barkmeier": by_length[60], "barkmeier_whole": by_length[3600], "janca": janca}
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
