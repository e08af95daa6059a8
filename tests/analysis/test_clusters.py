from dataclasses import replace

import numpy as np
import pytest

from ied_viewer.algorithms.electrodes import TEN_TWENTY
from ied_viewer.analysis.clusters import Clustering, cluster_marks, describe_marks, descriptions
from ied_viewer.analysis.clusters.grouping import find_groups
from ied_viewer.analysis.clusters.naming import region_of
from ied_viewer.analysis.signals import BAND
from ied_viewer.recording.memory import from_array
from ied_viewer.recording.windows import Reader
from ied_viewer.review import Mark, Status
from ied_viewer.review.matching import outside
from ied_viewer.simulate import simulate


def case(kind):
    simulation = simulate(kind, 4, 2, foci=3, per_minute=18, contacts=24)
    marks = [Mark(d.onset, channel=d.channel) for d in simulation.discharges]
    false = outside([Mark(a.onset) for a in simulation.artefacts], [(m.onset, 0) for m in marks])
    marks += false
    foci = np.array([d.focus for d in simulation.discharges] + [-1] * len(false))
    recording = from_array(simulation.data(), simulation.rate, simulation.labels)
    return recording, marks, foci, cluster_marks(recording, marks)


@pytest.fixture(scope="module")
def scalp():
    return case("scalp")


@pytest.fixture(scope="module")
def depth():
    return case("intracranial")


def cluster_of(clustering, foci, focus):
    return int(np.argmax([(foci[c.members] == focus).sum() for c in clustering.clusters]))


@pytest.mark.parametrize("kind", ["scalp", "depth"])
def test_each_focus_has_a_cluster_with_any_artefacts_first(kind, request):
    _, marks, foci, clustering = request.getfixturevalue(kind)
    assert sorted(m for c in clustering.clusters for m in c.members) == list(range(len(marks)))
    for focus in range(3):
        cluster = clustering.clusters[cluster_of(clustering, foci, focus)]
        inside = foci[cluster.members]
        assert (inside == focus).sum() >= 0.9 * (foci == focus).sum()
        assert (inside[len(inside) // 4 :] == focus).all()
        assert (np.diff(cluster.typicality) >= 0).all()
        channel = cluster.channel
        assert channel in {marks[m].channel for m in cluster.members}
        assert cluster.name == f"{cluster.site.region}, {channel}, {len(inside)}"


def test_the_foci_of_accepted_marks_do_not_depend_on_the_others(scalp):
    _, marks, foci, clustering = scalp
    chosen = np.flatnonzero(foci >= 0)[::2]
    marks = [replace(m, status=Status.ACCEPTED) if i in chosen else m for i, m in enumerate(marks)]
    described = clustering.descriptions
    alone = Clustering.of(described.select(chosen), [marks[i] for i in chosen]).foci()
    among = Clustering.of(described, marks).foci()
    assert len(alone.keys() - {"Mixed"}) == 3
    for label, members in alone.items():
        assert set(chosen[members]) == set(among[label]) & set(chosen)


def test_the_average_and_spread_are_those_of_the_signal(depth):
    recording, marks, _, clustering = depth
    cluster = clustering.clusters[0]
    reader = Reader(recording, [c.name for c in clustering.descriptions.channels], BAND, 200)
    described = clustering.descriptions
    shifts = cluster.average.shifts(described, cluster.members)
    peaks = described.peaks[cluster.members] + shifts / 200
    assert peaks == pytest.approx([marks[m].onset for m in cluster.members], abs=0.011)
    segments = reader.segments(peaks, 50, 90)
    average = cluster.average
    np.testing.assert_allclose(
        average.mean, segments.mean(axis=0), atol=0.1 * np.abs(average.mean).max()
    )
    assert average.spread.mean() == pytest.approx(segments.std(axis=0).mean(), rel=0.03)
    assert np.abs(average.voltages).argmax() == cluster.site.row


def test_many_marks_keep_fewer_channels_and_the_same_clusters(depth, monkeypatch):
    recording, marks, _, clustering = depth
    monkeypatch.setattr(descriptions, "_WAVEFORM_BYTES", 100_000)
    described = describe_marks(recording, marks)
    assert described.codes.nbytes <= 100_000 < clustering.descriptions.codes.nbytes
    small, full = Clustering.of(described, marks).clusters[0], clustering.clusters[0]
    assert small.name == full.name
    own, whole = (cluster.average.mean[cluster.site.row] for cluster in (small, full))
    np.testing.assert_allclose(own, whole, atol=0.02 * np.abs(whole).max())


def test_a_rare_focus_is_found_among_common_ones():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1, 2], [12_000, 8000, 12])
    features = np.eye(30)[truth] + rng.normal(0, 0.05, (len(truth), 30))
    labels = find_groups(features / np.linalg.norm(features, axis=1, keepdims=True))
    assert len(set(zip(truth, labels, strict=True))) == len(set(labels)) == 3
    assert labels.min() >= 0


def test_no_marks_one_mark_and_equal_marks(scalp):
    recording, marks, *_ = scalp
    assert cluster_marks(recording, []).clusters == ()
    single = cluster_marks(recording, marks[:1])
    assert single.clusters[0].channel == marks[0].channel
    assert [len(c.members) for c in cluster_marks(recording, marks[:1] * 4).clusters] == [4]


def test_marks_on_a_flat_signal_and_beyond_its_ends_are_mixed():
    recording = from_array(np.zeros((19, 2560)), 256, TEN_TWENTY)
    marks = [Mark(0), Mark(5, channel="gone"), Mark(99)]
    assert [cluster.name for cluster in cluster_marks(recording, marks).clusters] == ["Mixed, 3"]


@pytest.mark.parametrize(
    ("field", "region"),
    [
        ({"T3": -9, "T4": 2}, "Left temporal"),
        ({"F8": -9, "F7": 8}, "Right anterior temporal"),
        ({"T6": 5}, "Right posterior temporal"),
        ({"Cz": 5}, "Midline central"),
        ({"F7-T3": 9, "T3-T5": -8, "Fp1-F7": 2}, "Left temporal"),
        ({"LA2": 9, "LA3": 3}, "Shaft LA"),
    ],
)
def test_regions_are_named_as_in_a_report(field, region):
    channels = from_array(np.zeros((len(field), 10)), 256, list(field)).channels
    assert region_of(channels, np.array(list(field.values())), 0) == region
