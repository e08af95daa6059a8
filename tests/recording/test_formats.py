"""What holds for every format, and what is particular to those without a file of their own."""

import re
import sys
from datetime import timedelta
from functools import partial

import mne
import numpy as np
import pytest

from ied_viewer import IedViewerError, open_recording
from ied_viewer.algorithms.filters import Band
from ied_viewer.cli.app import run
from ied_viewer.cohort.inputs import find_recordings
from ied_viewer.recording.formats import READABLE
from ied_viewer.recording.identity import fingerprint
from ied_viewer.recording.windows import Reader
from ied_viewer.simulate import simulate
from tests import format_files as files
from tests.edf_files import CAP
from tests.format_files import RATE, START, waves

WRITERS = {
    "eeglab": files.through_mne("a.set"),
    "fif": files.through_mne("a_raw.fif"),
    **{known.module: getattr(files, known.module, None) for known in READABLE[:-2]},
}
every_format = pytest.mark.parametrize("name", WRITERS)
DATA = waves(len(CAP))


def stored(recording, first=0, last=None):
    """All channels, without the gaps."""
    last = last or round(recording.recorded_seconds * recording.channels[0].rate)
    return recording.source.read([channel.name for channel in recording.channels], first, last)


def cut(path, size):
    path.write_bytes(path.read_bytes()[:-size])


@pytest.fixture(scope="module")
def simulation():
    return simulate("scalp", 1, 2, foci=1, per_minute=20)


@every_format
def test_a_format_opens_pages_detects_and_exports(tmp_path, simulation, name):
    rows = [row for row, label in enumerate(simulation.labels) if "ECG" not in label]
    data, rate = simulation.data()[rows], simulation.rate
    path = WRITERS[name](tmp_path, [simulation.labels[row] for row in rows], data, rate)
    assert run(["detect", str(path)]) == 0
    assert run(["export", str(path), "--status", "all", "-o", str(tmp_path / "copy.edf")]) == 0
    for file in (path, tmp_path / "copy.edf"):
        recording = open_recording(file)
        page = Reader(recording, [c.name for c in recording.channels], Band()).read(10.5, 20.5)
        np.testing.assert_allclose(page.data, simulation.read(10.5, 20.5)[rows], atol=0.2)
    found = np.array([note.onset for note in recording.annotations if note.text.startswith("IED")])
    assert np.mean([np.abs(found - d.onset).min() < 0.1 for d in simulation.discharges]) > 0.6


@every_format
def test_the_start_the_notes_and_the_one_recording_of_a_folder(tmp_path, name):
    path = WRITERS[name](tmp_path, CAP, DATA, notes=[(1, "open"), (3, "shut")])
    recording = open_recording(path)
    assert (recording.duration, recording.warnings) == (4, ())
    if name not in ("eeglab", "fif", "ant"):
        assert recording.start == START
    if name not in ("nicolet", "ant"):
        assert [note.onset for note in recording.annotations] == pytest.approx([1, 3])
    assert find_recordings([tmp_path]) == [recording.path]
    for file in recording.files:
        if file.suffix != ".xml":
            assert open_recording(file).path == recording.path


@pytest.mark.parametrize(
    ("write", "read"),
    [
        (files.brainvision, mne.io.read_raw_brainvision),
        (files.nihon_kohden, mne.io.read_raw_nihon),
        (files.persyst, mne.io.read_raw_persyst),
        (files.nicolet, partial(mne.io.read_raw_nicolet, ch_type="eeg")),
        (files.egi, mne.io.read_raw_egi),
        (files.gdf, mne.io.read_raw_gdf),
        (partial(files.gdf, version=1.25), mne.io.read_raw_gdf),
        (files.neuroscan, mne.io.read_raw_cnt),
        (partial(files.neuroscan, width=4), mne.io.read_raw_cnt),
        (partial(files.neuroscan, block=40), mne.io.read_raw_cnt),
    ],
)
def test_mne_reads_the_same_samples_and_times(tmp_path, write, read):
    path = write(tmp_path, CAP, DATA, notes=[(1, "open")])
    recording, raw = open_recording(path), read(path, verbose="error")
    theirs = raw.get_data(range(len(CAP)), 40, 760) * 1e6
    np.testing.assert_allclose(stored(recording, 40, 760), theirs, atol=1e-3)
    assert [note.onset for note in recording.annotations] == list(raw.annotations.onset)


@pytest.mark.parametrize(
    "write",
    [
        partial(files.nihon_kohden, blocks=[(0, 0), (400, 602)], notes=[(3, "spike", 603)]),
        partial(files.persyst, stamps=[(0, 84600), (400, 85202)], notes=[(3, "spike")]),
        partial(
            files.brainvision, notes=["New Segment,,401,1,0,20210302234002000000", (3, "spike")]
        ),
        partial(files.micromed, parts=[(602 * RATE, 400)], notes=[(3, "spike")]),
        partial(files.mff, pause=(2, 600), notes=[(603, "spike")]),
        partial(files.mef, pause=(400, 600), notes=[(603, "spike")]),
        partial(files.nwb, times=np.r_[0:400, 120_400:120_800] / RATE, notes=[(603, "spike")]),
    ],
    ids=lambda write: write.func.__name__,
)
def test_a_pause_is_a_true_gap_and_survives_an_export(tmp_path, write):
    path = write(tmp_path, CAP, DATA)
    assert run(["export", str(path), "-o", str(tmp_path / "copy.edf")]) == 0
    for recording in map(open_recording, (path, tmp_path / "copy.edf")):
        assert (recording.gaps, recording.duration) == ([(2, 600)], 604)
        assert [note.onset for note in recording.annotations if "spike" in note.text] == [603]
        after = Reader(recording, [c.name for c in recording.channels], Band()).read(602, 604)
        np.testing.assert_allclose(after.data, DATA[:, 400:], atol=0.1)


@pytest.mark.parametrize(
    "name",
    [
        "brainvision",
        "nihon_kohden",
        "persyst",
        "micromed",
        "nicolet",
        "egi",
        "gdf",
        "neuroscan",
        "curry",
        "mff",
    ],
)
def test_a_truncated_file_opens_with_its_whole_samples_and_a_warning(tmp_path, name):
    whole = open_recording(WRITERS[name](tmp_path, CAP, DATA))
    cut(whole.identity.path, 5001)
    with pytest.raises(IedViewerError, match="any more"):
        stored(whole)
    recording = open_recording(whole.path)
    assert 3 <= recording.duration < 4
    assert re.search("truncated|cut off", recording.warnings[0])
    np.testing.assert_allclose(
        stored(recording), DATA[:, : round(recording.duration * RATE)], atol=0.1
    )


@pytest.mark.parametrize("name", ["ant", "mef", "nwb"])
def test_a_truncated_file_that_cannot_be_indexed_is_refused(tmp_path, name):
    whole = open_recording(WRITERS[name](tmp_path, CAP, DATA))
    cut(whole.identity.path, 500)
    with pytest.raises(IedViewerError, match="any more"):
        stored(whole)
    with pytest.raises(IedViewerError, match="truncated"):
        open_recording(whole.path)


@every_format
def test_rubbish_under_a_formats_name_gets_a_message(tmp_path, name):
    recording = open_recording(WRITERS[name](tmp_path, CAP, DATA))
    for file in filter(lambda file: file.is_file(), recording.files):
        file.write_bytes(np.random.default_rng(0).bytes(3000))
    with pytest.raises(IedViewerError, match=re.escape(recording.name)):
        open_recording(recording.path)


@pytest.mark.parametrize("name", ["brainvision", "nihon_kohden", "persyst", "nicolet", "curry"])
@pytest.mark.parametrize("case", [str.lower, str.upper, str.title])
def test_companions_are_found_in_any_case(tmp_path, name, case):
    first = open_recording(WRITERS[name](tmp_path, CAP, DATA, notes=[(1, "spike")]))
    renamed = [file.rename(file.with_name(case(file.name))) for file in first.files]
    recording = open_recording(renamed[0])
    assert (recording.channels, recording.annotations) == (first.channels, first.annotations)
    assert (recording.warnings, set(recording.files)) == ((), set(renamed))


@pytest.mark.parametrize(
    ("name", "lost"),
    [("brainvision", "a.eeg"), ("persyst", "a.dat"), ("nicolet", "a.data"), ("curry", "a.cdt.dpa")],
)
def test_a_missing_companion_is_named(tmp_path, name, lost):
    path = open_recording(WRITERS[name](tmp_path, CAP, DATA)).path
    (tmp_path / lost).unlink()
    with pytest.raises(IedViewerError, match=f"needs {lost}"):
        open_recording(path)


@pytest.mark.parametrize(
    ("file", "named"),
    [
        ("a.erd", "Natus"),
        ("a.e", "Nicolet"),
        ("a.ezdata", "Cadwell"),
        ("a.ncs", "Neuralynx"),
        ("a.sig", "Harmonie"),
    ],
)
def test_a_known_format_that_is_not_read_is_refused_by_name(tmp_path, file, named):
    (tmp_path / file).write_bytes(bytes(range(256)))
    with pytest.raises(IedViewerError, match=rf"{named}.*EDF\+"):
        open_recording(tmp_path / file)


@pytest.mark.parametrize(
    ("write", "named"),
    [
        (partial(files.micromed, version=3), "header type 3"),
        (partial(files.egi, version=5), "segmented"),
        (partial(files.curry, NumTrials=4), "epoched"),
        (partial(files.curry, DataByteOrder="ASCII"), "text"),
        (partial(files.mef, password="secret"), "encrypted"),
        (partial(files.persyst, FileType="NihonKohden"), "NihonKohden"),
    ],
)
def test_a_variant_that_is_not_read_is_refused_by_name(tmp_path, write, named):
    with pytest.raises(IedViewerError, match=rf"{named}.*EDF\+"):
        open_recording(write(tmp_path, CAP, DATA))


def test_a_reader_that_is_not_installed_names_the_extra(tmp_path, monkeypatch):
    path = files.mef(tmp_path, CAP, DATA)
    monkeypatch.delitem(sys.modules, "ied_viewer.recording.formats.mef", raising=False)
    monkeypatch.setitem(sys.modules, "pymef.mef_session", None)
    with pytest.raises(IedViewerError, match=r"MEF3.*ied-viewer\[formats\]"):
        open_recording(path)


@pytest.mark.parametrize("name", ["micromed", "gdf", "neuroscan", "curry", "mff", "nicolet"])
def test_new_notes_leave_the_fingerprint_as_it_was(tmp_path, name):
    prints = []
    for index, (data, notes) in enumerate([(DATA, []), (DATA, [(1, "spike")]), (-DATA, [])]):
        (tmp_path / str(index)).mkdir()
        path = WRITERS[name](tmp_path / str(index), CAP, data, notes=notes)
        prints.append(fingerprint(open_recording(path)))
    assert prints[0] == prints[1] != prints[2]


def test_a_renamed_brainvision_set_opens_with_the_files_of_its_own_stem(tmp_path):
    for file in open_recording(files.brainvision(tmp_path, CAP, DATA, notes=[(1, "x")])).files:
        file.rename(file.with_stem("new"))
    recording = open_recording(tmp_path / "new.vhdr")
    assert (len(recording.annotations), recording.start) == (1, START)
    assert "new.eeg is read instead" in recording.warnings[0]


def test_brainvision_channels_without_coordinates_are_still_eeg(tmp_path):
    zeros = "[Coordinates]\n" + "\n".join(f"Ch{n}=0,0,0" for n in range(1, 20))
    recording = open_recording(files.brainvision(tmp_path, CAP, DATA, more=zeros))
    assert len(recording.eeg_channels()) == 19
    np.testing.assert_allclose(stored(recording), DATA, atol=0.1)


def test_a_cropped_fif_counts_from_its_first_sample_and_a_pause_is_announced(tmp_path):
    raw = mne.io.RawArray(DATA * 1e-6, mne.create_info(CAP, RATE, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([2, 3], 0, ["note", "New Segment/"])).crop(1)
    raw.save(tmp_path / "any name.fif", verbose="error")
    recording = open_recording(tmp_path / "any name.fif")
    assert recording.annotations[0] == (pytest.approx(1), 0, "note")
    assert ["paused" in warning for warning in recording.warnings] == [True]


def eeglab_in_two_files(folder, named, events=()):
    from scipy.io import savemat

    DATA.T.astype("<f4").tofile(folder / "a.fdt")
    fields = {"nbchan": 19, "pnts": 800, "trials": 1, "srate": RATE, "xmin": 0, "data": named}
    fields["chanlocs"] = np.array([(label,) for label in CAP], [("labels", "O")])
    fields["event"] = np.array(list(events), [("type", "O"), ("latency", "O")])
    savemat(folder / "a.set", fields, appendmat=False)
    return folder / "a.set"


def test_mnes_warnings_that_matter_are_passed_on_and_nothing_is_printed(tmp_path, capsys):
    recording = open_recording(eeglab_in_two_files(tmp_path, "old.fdt", [("a", 5), ("late", 9000)]))
    assert [bool(re.search("old.fdt|Omitted 1", warning)) for warning in recording.warnings] == [
        True
    ] * 2
    assert capsys.readouterr() == ("", "")


def test_eeglab_samples_are_found_in_upper_case_and_checked_against_their_size(tmp_path):
    path = eeglab_in_two_files(tmp_path, "a.fdt")
    cut((tmp_path / "a.fdt").rename(tmp_path / "a.FDT"), 19 * 4 * RATE)
    recording = open_recording(path)
    assert "truncated" in recording.warnings[0]
    np.testing.assert_allclose(stored(recording), DATA[:, :600], atol=1e-3)


def test_a_cut_down_micromed_file_starts_with_its_first_part(tmp_path):
    path = files.micromed(tmp_path, CAP, DATA, parts=[(60 * RATE, 0), (70 * RATE, 400)])
    recording = open_recording(path)
    assert (recording.start, recording.gaps) == (START + timedelta(seconds=60), [(2, 8)])


def test_gdf_channels_keep_their_own_rates(tmp_path):
    recording = open_recording(files.gdf(tmp_path, ["Cz", "ECG"], DATA[:2], every=[1, 4]))
    assert [channel.rate for channel in recording.channels] == [200, 50]
    np.testing.assert_allclose(
        recording.source.read(["ECG"], 60, 170)[0], DATA[1, 240:680:4], atol=0.1
    )


@pytest.mark.parametrize("width", [2, 4])
def test_neuroscan_samples_show_their_width_where_the_header_does_not(tmp_path, width):
    path = files.neuroscan(tmp_path, CAP, DATA, width=width, counted=False)
    np.testing.assert_allclose(stored(open_recording(path)), DATA, atol=0.1)


@pytest.mark.parametrize("order", ["SAMP", "CHAN"])
def test_curry_7_labels_follow_their_columns(tmp_path, order):
    labels, columns = ["Fp1", "Fpz", "Fp2", "Ref"], [3, 2, 1, 0]
    path = files.curry(tmp_path, labels, DATA[:3], version=7, columns=columns, DataSampOrder=order)
    recording = open_recording(path)
    assert [channel.name for channel in recording.channels] == ["Fp2", "Fpz", "Fp1"]
    np.testing.assert_allclose(stored(recording, 30, 500), DATA[:3, 30:500], atol=1e-3)


def test_an_mff_places_its_sensors_by_its_own_coordinates(tmp_path):
    recording = open_recording(files.mff(tmp_path, [], waves(129), net="HydroCel GSN 128 1.0"))
    sites = {channel.name: channel.electrodes for channel in recording.channels}
    assert (sites["E36"], sites["E104"], sites["VREF"]) == (("C3",), ("C4",), ("Cz",))
    assert recording.warnings == ()
