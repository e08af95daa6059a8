import struct

import mne
import numpy as np
import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.cli.app import run
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate import simulate


def through_mne(name):
    def write(folder, raw):
        save = raw.save if name.endswith("fif") else raw.export
        save(folder / name, verbose="error")
        return folder / name

    return write


def persyst(folder, raw):
    (raw.get_data().T * 1e7).round().astype("<i2").tofile(folder / "a.dat")
    lines = [
        "[FileInfo]",
        "File=a.dat",
        "FileType=Interleaved",
        f"SamplingRate={raw.info['sfreq']:g}",
        "HeaderLength=0",
        "Calibration=0.1",
        f"WaveformCount={len(raw.ch_names)}",
        "DataType=0",
    ]
    lines += ["[ChannelMap]", *(f"{name}-Ref={n}" for n, name in enumerate(raw.ch_names, 1))]
    lines += [
        "[Patient]",
        "Sex=",
        "Hand=",
        "BirthDate=01/02/80",
        "TestDate=01/19/2018",
        "TestTime=09:00:00",
    ]
    (folder / "a.lay").write_text("\n".join([*lines, "[Comments]", "2.0,0,0,100,asleep", ""]))
    return folder / "a.dat"


def nihon_kohden(folder, raw):
    version, control, block = b"EEG-1100A V01.00", 0x400, 0x17FE
    header = bytearray(block + 0x27 + 10 * len(raw.ch_names))
    for position, layout, value in (
        *((0, "16s", version), (0x81, "16s", version), (0x91, "B", 1), (0x92, "I", control)),
        *((control + 17, "B", 1), (control + 18, "I", block), (block, "B", 1)),
        (block + 0x1A, "H", int(raw.info["sfreq"])),
        (block + 0x1C, "I", round(10 * raw.duration)),
        (block + 0x26, "B", len(raw.ch_names)),
        *((block + 0x27 + 10 * n, "B", n) for n in range(len(raw.ch_names))),
    ):
        struct.pack_into(f"<{layout}", header, position, value)
    steps = np.vstack([raw.get_data() * 1e6 / (6400 / 65536), np.zeros(raw.n_times)])
    (folder / "a.EEG").write_bytes(header + (steps.T + 32768).round().astype("<u2").tobytes())
    names = (f"{n:04}={name}\n" for n, name in enumerate(raw.ch_names))
    (folder / "a.21E").write_text("[ELECTRODE]\n" + "".join(names))
    return folder / "a.EEG"


@pytest.fixture(scope="module")
def simulation():
    return simulate("intracranial", 1, 2, contacts=16, foci=1, per_minute=20)


@pytest.fixture
def raw(simulation):
    info = mne.create_info(list(simulation.labels), simulation.rate, "eeg")
    return mne.io.RawArray(simulation.data() * 1e-6, info, verbose="error")


@pytest.mark.parametrize(
    "write",
    [*map(through_mne, ("a.vhdr", "a.set", "a_raw.fif")), persyst, nihon_kohden],
    ids=["brainvision", "eeglab", "fif", "persyst", "nihon-kohden"],
)
def test_other_formats_open_detect_and_export(tmp_path, simulation, raw, write):
    path, copy = write(tmp_path, raw), tmp_path / "copy.edf"
    assert run(["detect", str(path)]) == 0
    assert run(["export", str(path), "--status", "all", "-o", str(copy)]) == 0
    for file in (path, copy):
        recording = open_recording(file)
        data = Reader(recording, simulation.labels[:16], Band()).read(10, 20).data
        np.testing.assert_allclose(data, simulation.read(10, 20)[:16], atol=0.2)
    found = np.array([note.onset for note in recording.annotations if note.text.startswith("IED")])
    assert np.mean([np.abs(found - d.onset).min() < 0.1 for d in simulation.discharges]) > 0.8


def test_a_missing_companion_file_is_named(tmp_path, raw):
    path = through_mne("a.vhdr")(tmp_path, raw)
    path.with_suffix(".eeg").unlink()
    with pytest.raises(IedViewerError, match=r"a\.eeg"):
        open_recording(path)


def test_a_cropped_fif_counts_from_its_first_sample_and_a_pause_is_announced(tmp_path, raw):
    raw.set_annotations(mne.Annotations([12, 15], 0, ["note", "New Segment/"])).crop(10)
    recording = open_recording(through_mne("a_raw.fif")(tmp_path, raw))
    assert recording.annotations[0] == (pytest.approx(2), 0, "note")
    assert "paused" in recording.warnings[0]
