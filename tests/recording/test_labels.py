from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ied_viewer.recording import channel_key
from ied_viewer.recording.labels import describe_channels
from tests.edf_files import CAP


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
    ],
)
def test_contacts_are_told_from_sites_by_their_company(labels, counts):
    assert Counter(channel.type for channel in described(labels)) == counts


def test_a_reference_that_all_share_is_dropped():
    assert [c.name for c in described([f"{site}-Cz" for site in CAP[:5]])] == CAP[:5]


def test_old_and_new_temporal_names_are_one_electrode():
    assert described(["T3"])[0].electrodes == described(["T7"])[0].electrodes == ("T7",)
    assert channel_key("f7-t3") == channel_key("F7-T7")


@given(st.lists(st.text(max_size=16) | st.sampled_from(CAP), min_size=1, max_size=12))
def test_any_labels_get_distinct_names(labels):
    assert len({channel_key(c.name) for c in described(labels) if c.name}) == len(labels)
