from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ied_viewer import open_recording
from ied_viewer.recording import channel_key
from ied_viewer.recording.labels import describe_channels
from tests.edf_files import CAP, noise, signal, write_edf

SLEEP = ["F3-M2", "F4-M1", "C3-M2", "C4-M1", "O1-M2", "O2-M1"]


def described(labels):
    return describe_channels(labels, [256] * len(labels), ["uV"] * len(labels))


def shaft(name, last, first=1):
    return [f"{name}{number}" for number in range(first, last + 1)]


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("EEG FP1-REF", "Fp1"),
        ("Fc5.", "FC5"),
        ("Cz..", "Cz"),
        ("EEG T3-LE", "T3"),
        ("EEG Fp1", "Fp1"),
        ("FP1-F7", "Fp1-F7"),
        ("EEG Fpz-Cz", "Fpz-Cz"),
        ("eeg_o2-avg", "O2"),
        ("C3:A2", "C3-A2"),
        ("EEGF3", "F3"),
        ("Ｆｐ２", "Fp2"),
        ("T4 - Ref", "T4"),
    ],
)
def test_vendor_labels_become_scalp_sites(label, name):
    channel = described([label, "Pz"])[0]
    assert (channel.name, channel.label, channel.type) == (name, label, "scalp")


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        *((name, "ecg") for name in ("ECG", "EEG EKG1-REF", "ECG ECG2", "EKGL")),
        *(
            (name, "other")
            for name in (
                "Photic",
                "POL DC01",
                "SaO2 X9",
                "POL E",
                "POL $A1",
                "EEG 30-LE",
                "EEG ROC-REF",
                "X1",
                "EMG chin",
                "Status",
            )
        ),
    ],
)
def test_what_is_not_eeg_beside_a_cap(label, kind):
    assert described([*CAP, label])[-1].type == kind


@pytest.mark.parametrize(
    ("labels", "counts"),
    [
        ([*shaft("C", 64), *shaft("BTM", 6)], {"intracranial": 70}),
        ([*shaft("L'", 14), *shaft("DC0", 8), "EKG1"], {"intracranial": 14, "other": 8, "ecg": 1}),
        ([*shaft("A", 10), *shaft("B", 10), *shaft("F", 8), *shaft("E", 8)], {"intracranial": 36}),
        ([*CAP, *shaft("LFO", 6), *shaft("RFO", 6)], {"scalp": 19, "intracranial": 12}),
        ([*shaft("LA", 8), *shaft("LH", 8), "Fz", "Cz"], {"intracranial": 16, "scalp": 2}),
        ([*CAP, *shaft("C", 64, 33), *shaft("X", 7)], {"scalp": 19, "other": 39}),
        ([f"POL {name}" for name in shaft("RH", 8)], {"intracranial": 8}),
        (["LA1-LA2", "LA2-LA3", "LA3-LA4"], {"intracranial": 3}),
        (shaft("EEG Channel-", 8), {"scalp": 8}),
        (shaft("EEG 00", 8), {"scalp": 8}),
        (["LA1"], {"intracranial": 1}),
        ([*shaft("LA", 4), "RB1-RB2"], {"intracranial": 5}),
        (shaft("E", 128), {"scalp": 128}),
        ([*shaft("E", 19), "Cz"], {"scalp": 20}),
        ([*shaft("E", 64), "VREF", "ECG"], {"scalp": 65, "ecg": 1}),
        ([*shaft("A", 32), *shaft("B", 32), *shaft("EXG", 8)], {"scalp": 64, "other": 8}),
        ([*shaft("A", 12), *shaft("B", 12), *shaft("C", 12)], {"intracranial": 36}),
        ([*CAP, *shaft("BIP", 4)], {"scalp": 19, "other": 4}),
        ([*CAP, "AFF1h", "FCC5h", "POO1", "OI2h"], {"scalp": 23}),
        (
            [*SLEEP, "E1-M2", "E2-M1", "Chin1", *shaft("LAT", 2), *shaft("RAT", 2)],
            {"scalp": 6, "other": 7},
        ),
        ([*SLEEP, "E1", "E2", "LAT1-LAT2", "LOC", "HR"], {"scalp": 6, "other": 5}),
        ([*CAP, *shaft("LAT", 6), "PG1", "PG2"], {"scalp": 19, "intracranial": 6, "other": 2}),
        (
            [c for stem in ("LOC", "PR", "HR", "PG", "POST", "TEMP") for c in shaft(stem, 4)],
            {"intracranial": 24},
        ),
        ([*shaft("LA", 8), "HR", "Temp"], {"intracranial": 8, "other": 2}),
        ([*shaft("L_G", 4), *shaft("R_G", 4)], {"intracranial": 8}),
        ([*shaft("LA", 8), *shaft("P", 8), "Fz", "Cz"], {"intracranial": 16, "scalp": 2}),
        ([*shaft("FC", 6), *shaft("C", 6), *shaft("CP", 6), "Cz"], {"scalp": 19}),
    ],
)
def test_contacts_are_told_from_sites_by_their_company(labels, counts):
    assert Counter(channel.type for channel in described(labels)) == counts


def test_a_reference_that_all_share_is_dropped():
    assert [c.name for c in described([f"{site}-Cz" for site in CAP[:5]])] == CAP[:5]


@pytest.mark.parametrize(
    "form", ["EEG {}-A1A2", "{}-(A1+A2)/2", "{}:M1M2", "{}-G2", "{}-LM", "Scalp {}", "{}_avg2"]
)
def test_words_around_every_site_are_dropped(form):
    channels = described([form.format(site) for site in CAP])
    assert [(c.name, c.type) for c in channels] == [(site, "scalp") for site in CAP]


@pytest.mark.parametrize("form", ["{}", "{}-G2", "{}-Cz", "{}-WM3"])
@pytest.mark.parametrize("stem", ["G", "L_G", "T"])
def test_every_contact_keeps_its_number(form, stem):
    channels = described([form.format(name) for name in [*shaft(stem, 12), *shaft("LA", 4)]])
    assert [c.contact for c in channels[:12]] == [(stem, number) for number in range(1, 13)]


@pytest.mark.parametrize(
    ("labels", "guessed"),
    [
        *((shaft(stem, 20), True) for stem in ("", "EEG ", "Ch", "E", "A", "S")),
        ([*shaft("F", 8), *shaft("P", 8)], True),
        (CAP, False),
        (SLEEP, False),
        (shaft("E", 128), False),
        (shaft("LH", 8), False),
        ([*shaft("A", 8), *shaft("B", 8)], False),
        (shaft("SEEG A", 8), False),
    ],
)
def test_a_guess_between_scalp_and_intracranial_is_known_as_one(labels, guessed):
    assert {channel.guessed for channel in described(labels)} == {guessed}


def test_biosemis_inputs_are_not_taken_for_the_ears(tmp_path):
    signals = [signal(label, noise(256)) for label in shaft("A", 12)]
    recording = open_recording(write_edf(tmp_path / "a.bdf", signals, 1, bdf=True))
    assert {(c.type, c.electrodes) for c in recording.channels} == {("scalp", ())}


@pytest.fixture
def in_bids(tmp_path):
    folder = tmp_path / "sub-01" / "ieeg"
    folder.mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    signals = [signal(label, noise(256)) for label in shaft("", 8)]
    return write_edf(folder / "sub-01_task-rest_ieeg.edf", signals, 1)


@pytest.mark.parametrize(
    "table", ["sub-01/ieeg/sub-01_task-rest_channels.tsv", "task-rest_channels.tsv"]
)
@pytest.mark.parametrize("codec", ["utf-8-sig", "utf-16"])
def test_a_bids_table_decides(tmp_path, in_bids, table, codec):
    rows = [*(f"{n}\tECOG\tgood" for n in range(1, 7)), "7\tseeg\tbad", "8\tECG\tn/a"]
    (tmp_path / table).write_text("\n".join(["name\ttype\tstatus", *rows]), codec)
    in_bids.with_name("sub-01_task-other_channels.tsv").write_text("name\ttype\n1\tEEG")
    recording = open_recording(in_bids)
    assert [c.type for c in recording.channels] == ["intracranial"] * 7 + ["ecg"]
    assert ([c.name for c in recording.channels if c.bad], recording.warnings) == (["7"], ())


@pytest.mark.parametrize(
    ("text", "said"), [("", "is not used"), ("name\ttype\n1\tEEG\n2\tbrain", "no type for 2")]
)
def test_a_bids_table_that_does_not_fit_is_reported(in_bids, text, said):
    in_bids.with_name("sub-01_task-rest_channels.tsv").write_text(text)
    assert said in open_recording(in_bids).warnings[0]


def test_a_bids_table_that_calls_the_heart_eeg_is_followed_with_a_warning(tmp_path):
    (tmp_path / "sub-1_channels.tsv").write_text("name\ttype\nCz\tEEG\nEKG\tEEG")
    signals = [signal(label, noise(256)) for label in ("Cz", "EKG")]
    recording = open_recording(write_edf(tmp_path / "sub-1_eeg.edf", signals, 1))
    assert recording.channels[1].type == "scalp"
    assert "types EKG as EEG" in recording.warnings[0]


def test_old_and_new_temporal_names_are_one_electrode():
    assert described(["T3"])[0].electrodes == described(["T7"])[0].electrodes == ("T7",)
    assert channel_key("f7-t3") == channel_key("F7-T7")


@given(st.lists(st.text(max_size=16) | st.sampled_from(CAP), min_size=1, max_size=12))
def test_any_labels_get_distinct_names(labels):
    assert len({channel_key(c.name) for c in described(labels) if c.name}) == len(labels)


@pytest.mark.parametrize(
    ("labels", "kind", "warned"),
    [
        (shaft("ECOG DC", 12), "intracranial", False),
        (shaft("DC", 12), "other", True),
        ([f"POL DC{n:02}" for n in range(1, 13)], "other", False),
        ([f"SEEG DC{n:02}" for n in range(1, 13)], "other", False),
    ],
)
def test_a_shaft_called_dc_is_not_dropped_in_silence(tmp_path, labels, kind, warned):
    signals = [signal(label, noise(1000)) for label in (*shaft("LA", 4), *labels)]
    write_edf(tmp_path / "a.edf", signals, 10)
    recording = open_recording(tmp_path / "a.edf")
    assert {channel.type for channel in recording.channels[4:]} == {kind}
    assert any("DC" in warning for warning in recording.warnings) == warned
