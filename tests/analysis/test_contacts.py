from dataclasses import replace

import numpy as np
import pytest

from ied_viewer import IedViewerError, Mark
from ied_viewer.analysis.contacts import contact_rows, count_by_contact
from ied_viewer.exchange.contacts_export import write_contacts
from ied_viewer.recording.memory import from_array
from tests.implants import NAMES, implant

ONSETS = (3, 9, 15, 21)
# The small, inverted spike on LH4 comes first.
SPREAD = [(0, "LH2", -400), (0, "LH3", -240), (-0.02, "LH4", 200)]
SPIKES = [(onset + lag, name, size) for onset in ONSETS for lag, name, size in SPREAD]


def active(recording, marks):
    return {c.name: c for c in count_by_contact(recording, marks) if c.count}


@pytest.mark.parametrize(
    "place",
    [
        {},
        {"channel": "LH2"},
        {"channel": "LH2-LH3"},
        {"channels": ("LH2",)},
        {"channels": ("LH2", "LH4")},
    ],
)
def test_rate_amplitude_and_lead_are_those_planted_however_little_a_mark_says(place):
    found = active(implant(SPIKES), [Mark(onset, **place) for onset in ONSETS])
    assert {name: (c.count, c.per_minute, c.leads) for name, c in found.items()} == {
        "LH2": (4, 8, 0),
        "LH3": (4, 8, 0),
        "LH4": (4, 8, 4),
    }
    assert [c.amplitude for c in found.values()] == pytest.approx([400, 240, 200], rel=0.12)


def test_of_contacts_that_peak_together_the_largest_leads_and_a_flat_one_never():
    recording = implant([(5, "LH1", -200), (5, "LH2", -400)])
    found = active(recording, [Mark(5, channel="LH1", channels=("LH1", "LH2", "LH6"))])
    assert {name: c.leads for name, c in found.items()} == {"LH1": 0, "LH2": 1, "LH6": 0}


def test_two_foci_at_one_moment_each_count_and_lead_once():
    recording = implant([(5, "LH2", -400), (5.02, "RH5", -300)])
    found = active(recording, [Mark(5, channel="LH2"), Mark(5.02, channel="RH5")])
    assert {n: (c.count, c.leads) for n, c in found.items()} == {"LH2": (1, 1), "RH5": (1, 1)}


def test_a_spike_on_the_reference_is_not_counted_on_every_contact():
    recording = implant([(5, "LH2", -400), *((5, name, 200) for name in NAMES)])
    for mark in (Mark(5), Mark(5, channel="LH2", channels=("LH2",))):
        assert list(active(recording, [mark])) == ["LH2"]


def test_a_bad_contact_has_no_figures_and_leaves_a_gap_in_the_heat_map():
    recording = implant(SPIKES)
    channels = tuple(replace(c, bad=c.name == "LH2") for c in recording.channels)
    contacts = count_by_contact(replace(recording, channels=channels), [Mark(3, channel="LH2")])
    assert not any(contact.count for contact in contacts)
    assert contact_rows(contacts)["LH"] == {0: "LH1", 2: "LH3", 3: "LH4", 4: "LH5", 5: "LH6"}


@pytest.mark.parametrize("names", [["LA0", "LA1", "LA2"], ["LA1-LA2", "LA1-LA3", "LA2-LA3"]])
def test_no_contact_hides_another_in_the_heat_map(names):
    rows = contact_rows(count_by_contact(from_array(np.zeros((3, 400)), 200, names), []))
    assert sorted(name for row in rows.values() for name in row.values()) == names


def test_the_table_does_not_replace_a_file_that_starts_with_a_blank_line(tmp_path):
    (path := tmp_path / "marks.csv").write_text("\nonset\n3\n")
    with pytest.raises(IedViewerError, match="something other"):
        write_contacts(implant(), count_by_contact(implant(), []), path)
    assert path.read_text() == "\nonset\n3\n"
