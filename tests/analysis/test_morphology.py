import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import TEN_TWENTY, positions_of
from ied_viewer.analysis.morphology import measure_mark
from ied_viewer.analysis.waveform import measure
from ied_viewer.recording.memory import from_array
from ied_viewer.review import Mark

RATE = 500
TIMES = np.arange(10 * RATE) / RATE - 5
ALPHA = 8 * np.sin(2 * np.pi * 9 * TIMES)
SPIKE = np.interp(TIMES, [-0.02, 0, 0.04], [0, 150, 0])
SLOW_WAVE = np.interp(TIMES, [0.06, 0.2, 0.34], [0, 70, 0])
PLACES = positions_of(TEN_TWENTY)
AROUND_T7 = np.exp(-np.square(PLACES - PLACES[2]).sum(axis=1) / 0.6)


def measured(field, wave, channel="T7", labels=TEN_TWENTY):
    data = np.outer(field, ALPHA - wave)
    return measure_mark(from_array(data, RATE, labels), Mark(5.01, channel=channel))


def test_a_triangle_is_measured_exactly():
    measures = measure(SPIKE + SLOW_WAVE, RATE, 5 * RATE)
    assert (measures.start, measures.end) == pytest.approx((-0.02, 0.04))
    assert (measures.amplitude, measures.duration) == pytest.approx((150, 0.06))
    assert (measures.rise_slope, measures.fall_slope) == pytest.approx((7.5, 3.75))
    assert measures.slow_wave == pytest.approx(70, rel=0.15)
    assert measures.slow_wave_time == pytest.approx(0.2, abs=0.005)


def test_the_background_is_measured_around_the_transient():
    measures = measure(SPIKE + ALPHA, RATE, 5 * RATE)
    assert measures.background == pytest.approx(16, rel=0.02)
    assert measures.background_period == pytest.approx(1 / 9, rel=0.05)


@pytest.mark.parametrize("channel", ["T7", "T3", "", "gone"])
def test_a_spike_and_wave_meets_all_six_criteria(channel):
    found = measured(AROUND_T7, SPIKE + SLOW_WAVE, channel)
    assert found.criteria == (True,) * 6
    assert (found.channel, found.is_negative) == ("T7", True)
    assert found.peak_time == pytest.approx(5, abs=0.003)
    assert found.channels[found.voltages.argmin()].name == "T7"
    assert found.times[found.waveform.argmin()] == 0


def test_a_spike_alone_has_no_slow_wave():
    assert measured(AROUND_T7, SPIKE).criteria[3] is False


def test_a_wave_of_the_background_meets_few():
    assert measured(AROUND_T7, 0 * SPIKE).criteria[1:5] == (False,) * 4


def test_a_blink_is_not_sharp():
    assert measured(AROUND_T7, 200 * np.exp(-((TIMES / 0.1) ** 2))).criteria[0] is False


def test_a_sharp_blink_has_an_eye_field_and_a_frontal_spike_has_not():
    eyes = np.exp(-np.square(PLACES - (0, 1.2, -0.3)).sum(axis=1) / 0.5)
    blink = measured(-eyes, 4 * (SPIKE + SLOW_WAVE), "")
    assert blink.artefact == "eye" and sum(blink.criteria) < 4
    assert measured(eyes, 4 * (SPIKE + SLOW_WAVE), "").criteria == (True,) * 6


def test_muscle_and_a_pop_are_named():
    noise = np.random.default_rng(0).normal(0, 120, len(TIMES)) * (np.abs(TIMES) < 0.4)
    for name, found in {
        "muscle": measured(AROUND_T7, noise),
        "electrode": measured(np.eye(19)[2], SPIKE + SLOW_WAVE),
    }.items():
        assert found.artefact == name and sum(found.criteria) < 4


def test_a_heartbeat_recurs_with_the_ecg_but_a_spike_that_meets_one_does_not():
    beats = sum(np.roll(SPIKE, round(0.8 * RATE * n)) for n in range(-5, 6))
    for wave, expected in ((beats, "ECG"), (SPIKE + SLOW_WAVE, "")):
        data = np.vstack([np.outer(AROUND_T7, ALPHA - wave), 5 * beats])
        recording = from_array(data, RATE, [*TEN_TWENTY, "ECG"])
        assert measure_mark(recording, Mark(5)).artefact == expected


def test_the_map_and_the_waveform_give_one_voltage():
    found = measured(AROUND_T7, SPIKE)
    assert found.voltages.min() == found.waveform[found.times == 0][0]


def test_one_electrode_alone_has_no_cerebral_field():
    assert measured(np.eye(19)[2], SPIKE).criteria[5] is False
    assert measured([0, 1, 0], SPIKE, "LA2", ["LA1", "LA2", "LA3"]).criteria[5] is False
    assert measured([0, 1, -0.5], SPIKE, "LA2", ["LA1", "LA2", "LA3"]).criteria[5] is True


def test_the_field_of_a_lone_channel_is_not_judged():
    assert measured([1], SPIKE, "T3", ["T3"]).criteria[5] is None


def test_a_flat_signal_gives_finite_measures():
    found = measured(np.zeros(19), SPIKE)
    assert np.isfinite([*vars(found.measures).values(), found.measures.background_ratio]).all()
    assert not any(found.criteria)
