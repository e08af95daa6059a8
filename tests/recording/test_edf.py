import contextlib
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ied_viewer import IedViewerError, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.recording.edf_notes import parse_annotation_lists
from ied_viewer.recording.identity import fingerprint
from ied_viewer.recording.text import decode_text
from ied_viewer.recording.windows import Reader
from tests.edf_files import noise, signal, spike_at, stamps, write_edf


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.edf"


def read(recording, name, start, stop, band=None):
    return Reader(recording, [name], band or Band()).read(start, stop)


def peak_time(window):
    return window.times[np.argmax(np.abs(window.data[0]))]


def plain(path, seconds=3, **options):
    return write_edf(path, [signal("Fp1", noise(100 * seconds))], seconds, **options)


@pytest.mark.parametrize("start", [20, 24.3, 25.1, 25.49])
def test_mixed_rates_keep_a_spike_in_place_in_any_window(path, start):
    signals = [signal("Fp1", spike_at(25.5, 256, 40)), signal("ECG", noise(512 * 40))]
    recording = open_recording(write_edf(path, signals, 40))
    assert [channel.rate for channel in recording.channels] == [256, 512]
    assert peak_time(read(recording, "Fp1", start, start + 7)) == 25.5
    assert peak_time(Reader(recording, ["Fp1", "ECG"], Band()).read(start, start + 7)) == 25.5


@pytest.mark.parametrize(
    ("seconds", "samples", "records"),
    [(0.1, 20, 90), (600, 60_000, 1), (0.23814, 238, 40), (9.59375, 1228, 1), (10, 128, 2)],
)
def test_any_record_length_gives_true_samples(path, seconds, samples, records):
    values = noise(samples * records).round(1)
    recording = open_recording(write_edf(path, [signal("Fp1", values)], records, seconds=seconds))
    assert recording.channels[0].rate == pytest.approx(samples / seconds)
    assert recording.duration == pytest.approx(seconds * records)
    window = read(recording, "Fp1", 2, 7)
    first = round(window.start * window.rate)
    np.testing.assert_allclose(window.data[0], values[first:][: window.data.shape[1]], atol=1e-3)


def test_gaps_count_in_times_and_no_filter_crosses_them(path):
    values = np.r_[np.full(2560, 900.0), spike_at(2, 256, 10)]
    lists = stamps(
        [*range(10), *range(15, 25)], {12: b"+17\x14spike\x14\0", 18: b"+23\x14late\x14\0"}
    )
    write_edf(path, [signal("Fp1", values)], 20, annotations=[lists], reserved="EDF+D")
    recording = open_recording(path)
    assert (recording.gaps, recording.duration) == ([(10, 5)], 25)
    assert [note.onset for note in recording.annotations] == [17, 23]
    assert peak_time(read(recording, "Fp1", 15, 25, Band(1, 70))) == 17
    assert np.abs(read(recording, "Fp1", 5, 10, Band(1, 70)).data).max() < 0.01
    assert np.abs(read(recording, "Fp1", 15, 15.2, Band(1, 70)).data).max() < 0.1


def test_rounded_stamps_of_a_discontinuous_file_are_no_gaps(path):
    lists = stamps([round(0.23814 * record, 2) for record in range(50)])
    write_edf(
        path,
        [signal("C1", noise(238 * 50))],
        50,
        seconds=0.23814,
        annotations=[lists],
        reserved="EDF+D",
    )
    assert open_recording(path).gaps == []


def test_stamps_that_go_back_give_a_warning(path):
    recording = open_recording(plain(path, annotations=[stamps([0, 1, 0.2])], reserved="EDF+D"))
    assert recording.duration == 3
    assert "earlier" in recording.warnings[0]


def test_the_start_keeps_its_fraction_and_notes_count_from_the_first_sample(path):
    lists = stamps([0.39, 1.39, 2.39], {1: b"+2.34\x150.5\x14XLSpike\x14\0"})
    recording = open_recording(plain(path, annotations=[lists], time="10:15:00"))
    assert recording.start == datetime(2021, 3, 2, 10, 15, 0, 390_000)
    assert recording.annotations == ((1.95, 0.5, "XLSpike"),)


def test_a_bad_date_leaves_the_start_unknown(path):
    recording = open_recording(plain(path, date="42.00.00", time="26.00.99"))
    assert recording.start is None
    assert "start" in recording.warnings[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("仰卧", "utf-8"),
        ("仰卧", "gbk"),
        ("患者睁眼 EEG", "gbk"),
        ("Augen geöffnet", "latin-1"),
        ("Größe", "latin-1"),
        ("créée", "latin-1"),
        ("Ação", "latin-1"),
        ("two\nlines", "utf-8"),
    ],
)
def test_notes_in_any_usual_encoding(path, text, encoding):
    lists = stamps(range(3), {0: b"+1\x14" + text.encode(encoding) + b"\x14\0"})
    assert open_recording(plain(path, annotations=[lists])).annotations == ((1, 0, text),)


def test_nihon_kohden_omits_the_separator_between_lists(path):
    lists = [
        b"+0.000000\x14\x14+0.000000\x14Segment\x14",
        b"+1.000000\x14\x14+1.140000\x14A1+A2 OFF\x14",
        b"+2.0\x14\x14",
    ]
    recording = open_recording(plain(path, annotations=[lists], reserved="EDF+D"))
    assert recording.annotations == ((0, 0, "Segment"), (1.14, 0, "A1+A2 OFF"))
    assert recording.gaps == []


def test_notes_of_several_annotation_signals_come_in_time_order(path):
    second = [b"+0.5\x14early\x14also\x14\0", b"", b""]
    recording = open_recording(
        plain(path, annotations=[stamps(range(3), {0: b"+2\x14late\x14\0"}), second])
    )
    assert [note.text for note in recording.annotations] == ["early", "also", "late"]


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        *(
            (u, 1)
            for u in (
                "uV",
                "uv",
                "UV",
                b"\xb5V",
                "µV",
                "μV",
                "microV",
                b"uV\0\0\0",
                b"\xa6\xccV",
                "",
                "%",
            )
        ),
        ("nV", 1e-3),
        ("mV", 1e3),
        ("mv", 1e3),
        ("V", 1e6),
    ],
)
def test_units_in_any_spelling(path, unit, factor):
    recording = open_recording(write_edf(path, [signal("Fp1", np.full(200, 100), unit)], 2))
    np.testing.assert_allclose(read(recording, "Fp1", 0, 1).data, 100 * factor, rtol=1e-5)


def test_an_implausible_unit_is_replaced_with_a_warning(path):
    signals = [signal(label, noise(1000), "mV") for label in ("Fp1", "Fp2", "ECG", "DC01")]
    recording = open_recording(write_edf(path, signals, 10))
    assert [channel.unit for channel in recording.channels] == ["uV", "uV", "uV", "mV"]
    assert "says mV" in recording.warnings[0]


def test_true_millivolts_are_believed(path):
    values = signal("Fp1", noise(1000) / 1000, "mV", ("-1", "1", "-32768", "32767"))
    recording = open_recording(write_edf(path, [values], 10))
    assert not recording.warnings
    assert read(recording, "Fp1", 0, 10).data.std() == pytest.approx(20, rel=0.1)


@pytest.mark.parametrize("name", ["a.bdf", "a.edf", "Müller 患者.REC", "none"])
def test_the_content_decides_the_type_and_24_bits_survive_an_offset(tmp_path, name):
    values = 200_000 + noise(512)
    ranges = ("-262144", "262143", "-8388608", "8388607")
    recording = open_recording(
        write_edf(tmp_path / name, [signal("Cz", values, "uV", ranges)], 2, bdf=True)
    )
    np.testing.assert_allclose(read(recording, "Cz", 0, 2).data[0], values, atol=0.05)


def test_an_inverted_range_inverts(path):
    values = signal("Fp1", np.full(100, 50), ranges=("100", "-100", "-1000", "1000"))
    np.testing.assert_allclose(
        read(open_recording(write_edf(path, [values], 1)), "Fp1", 0, 1).data, 50, atol=1e-3
    )


def test_a_broken_channel_is_marked_bad_and_blocks_nothing(path):
    signals = [
        signal("Fp1", noise(200), ranges=("0", "0", "0", "0")),
        signal("F7", noise(200), ranges=("?", "", "1", "2")),
        signal("Fz", []),
        signal("Cz", np.full(200, 7)),
    ]
    recording = open_recording(write_edf(path, signals, 2))
    assert [channel.name for channel in recording.eeg_channels()] == ["Cz"]
    assert "Fp1, F7" in recording.warnings[0]
    data = Reader(recording, ["Fp1", "F7", "Cz"], Band()).read(0, 2).data
    assert np.isfinite(data).all()
    np.testing.assert_allclose(data[2], 7, atol=1e-3)


def test_equal_labels_keep_their_own_samples(path):
    recording = open_recording(
        write_edf(path, [signal("EEG F1-Ref", np.full(100, v)) for v in (1, 2)], 1)
    )
    levels = [read(recording, channel.name, 0, 1).data.mean() for channel in recording.channels]
    assert levels == pytest.approx([1, 2], abs=1e-3)


def test_a_truncated_file_opens_with_a_warning(path):
    path.write_bytes(plain(path, 5).read_bytes()[:-30])
    recording = open_recording(path)
    assert recording.duration == 4
    assert "truncated" in recording.warnings[0]


def test_edf_plus_without_an_annotation_signal_and_with_an_open_count(path):
    recording = open_recording(plain(path, reserved="EDF+C", stated=-1))
    assert (recording.duration, recording.annotations, recording.warnings) == (3, (), ())


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda p: write_edf(p, [signal("Fp1", [])], 0, stated=-1), "no data"),
        (lambda p: write_edf(p, [], 1, seconds=0, annotations=[stamps([0])]), "annotations only"),
        (lambda p: p.write_text("onset,duration\n" * 40), "not an EEG recording"),
        (lambda p: p.write_bytes(b""), "is empty"),
        (lambda p: None, "No such file"),
        (lambda p: p.mkdir(), "folder"),
        (lambda p: plain(p, count="x"), "damaged"),
        (lambda p: plain(p, length="0"), "record length"),
        (lambda p: plain(p, count=9999), "1,024 channels"),
        (lambda p: plain(p, stated=99_999_999), "14 days"),
        (lambda p: plain(p, length="0.000001"), "samples a second"),
        (lambda p: plain(p, annotations=[stamps([0, 1, 10**8])], reserved="EDF+D"), "14 days"),
    ],
)
def test_what_cannot_be_opened_says_why(path, make, cause):
    make(path)
    with pytest.raises(IedViewerError, match=cause):
        open_recording(path)


def test_a_recording_that_disappears_says_so(path):
    recording = open_recording(plain(path))
    path.unlink()
    with pytest.raises(IedViewerError, match="moved"):
        read(recording, "Fp1", 0, 1)


def test_the_fingerprint_follows_the_signal_alone(tmp_path):
    first = fingerprint(open_recording(plain(tmp_path / "a.edf")))
    annotated = plain(tmp_path / "b.edf", patient="Someone", annotations=[stamps(range(3))])
    other = write_edf(tmp_path / "c.edf", [signal("Fp1", noise(300, seed=1))], 3)
    assert fingerprint(open_recording(annotated)) == first != fingerprint(open_recording(other))


@given(
    st.lists(
        st.tuples(
            st.integers(0, 1400),
            st.binary(min_size=1, max_size=8)
            | st.sampled_from([b"-1", b"nan", b"1e99", b"0 ", b"inf"]),
        ),
        max_size=4,
    )
)
def test_a_corrupted_file_opens_or_is_refused_in_words(path, damage):
    content = bytearray(
        plain(path, annotations=[stamps(range(3), {1: b"+1\x14note\x14\0"})]).read_bytes()
    )
    for position, replacement in damage:
        content[position : position + len(replacement)] = replacement
    path.write_bytes(content)
    with contextlib.suppress(IedViewerError):
        recording = open_recording(path)
        window = read(recording, recording.channels[0].name, 0, min(recording.duration, 1))
        assert np.isfinite(window.data).all()


TEXTS = st.text(st.characters(min_codepoint=32, codec="utf-8"), min_size=1).filter(
    lambda t: t[0] not in "+-"
)


@given(
    st.lists(
        st.tuples(
            st.integers(-999, 10**6), st.integers(0, 999), st.lists(TEXTS, min_size=1, max_size=3)
        )
    ),
    st.sampled_from(["\0", ""]),
)
def test_annotation_lists_parse_back_with_or_without_separators(lists, separator):
    stored = "".join(
        f"{t / 8:+}\x15{d / 4}\x14" + "\x14".join(texts) + f"\x14{separator}"
        for t, d, texts in lists
    )
    parsed = [
        (t * 8, d * 4, [*map(decode_text, texts)])
        for t, d, texts in parse_annotation_lists(stored.encode())
    ]
    assert parsed == lists


@given(st.binary())
def test_any_bytes_decode(stored):
    assert bool(decode_text(stored)) == bool(stored)
