"""A scripted reviewer works through a simulated night by cluster, seeing only the panels."""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

from ied_viewer.analysis.clusters import Clustering, cluster_marks, describe_marks
from ied_viewer.analysis.clusters.edits import Editor
from ied_viewer.analysis.morphology import measure_mark
from ied_viewer.detectors.registry import create_detector
from ied_viewer.recording.opening import open_recording
from ied_viewer.review import Mark
from ied_viewer.review.matching import match_marks, outside
from ied_viewer.simulate import simulate, write_edf

HOURS, FOCI, DISCHARGES = 8, 3, 3000
MANY = 50_000
SLIDER = 0.3
MOST_ACTIONS = 40
GALLERY_PAGE = 12
SHARP, SLOW_WAVE, DISRUPTS, FIELD = 0, 3, 4, 5


class Reviewer:
    """Knows the clusters and nothing of the truth. Each decision on a selection is one action."""

    def __init__(self, clustering):
        self.clustering = clustering
        self.accepted = []
        self.actions = [f"move the slider to {SLIDER}"]
        self.waveforms_seen = 0

    def review(self):
        doubtful = []
        for cluster in self.clustering.clusters:
            if self.is_epileptiform(cluster):
                self.accept_typical(cluster)
            else:
                doubtful.append(cluster)
        self.actions += [f"reject {cluster.name}" for cluster in doubtful]

    def is_epileptiform(self, cluster):
        """Most members are sharp, stand out, have a slow wave and a field."""
        shares = cluster.criteria[[SHARP, SLOW_WAVE, DISRUPTS, FIELD]]
        return not cluster.is_mixed and bool((shares >= 0.5).all())

    def accept_typical(self, cluster):
        """Page through the gallery until a whole page looks like the average."""
        odd = 0
        while odd < len(cluster.members):
            page = cluster.members[odd : odd + GALLERY_PAGE]
            self.waveforms_seen += len(page)
            unlike = np.flatnonzero(~self.looks_like(cluster, page))
            if not len(unlike):
                break
            odd += int(unlike[-1]) + 1
        if odd:
            self.actions.append(f"reject the first {odd} of {cluster.name}")
        if odd < len(cluster.members):
            self.actions.append(f"accept {len(cluster.members) - odd} of {cluster.name}")
        self.accepted += cluster.members[odd:].tolist()

    def looks_like(self, cluster, members):
        """The same spike as the average, at half its height or more."""
        descriptions = self.clustering.descriptions
        spike = np.abs(descriptions.times) <= 0.12
        average = cluster.average.mean[cluster.site.row, spike]
        waveforms = cluster.average.aligned(descriptions, members)[:, cluster.site.row, spike]
        alike = np.corrcoef(average, waveforms)[0, 1:] >= 0.7
        return alike & (np.ptp(waveforms, axis=1) >= np.ptp(average) / 2)


def figures(marks, discharges):
    true = len(match_marks(marks, dict(enumerate(Mark(d.onset) for d in discharges))))
    precision, sensitivity = true / max(len(marks), 1), true / len(discharges)
    return f"{len(marks)} marks, precision {precision:.3f}, sensitivity {sensitivity:.3f}"


def review(title, recording, marks, discharges, verbose):
    began = time.process_time()
    reviewer = Reviewer(cluster_marks(recording, marks))
    seconds = time.process_time() - began
    reviewer.review()
    print(f"{title}\n  before: {figures(marks, discharges)}; clustered in {seconds:.1f} CPU s")
    print(f"  after:  {figures([marks[index] for index in reviewer.accepted], discharges)}")
    print(
        f"  {len(reviewer.actions)} actions (at most {MOST_ACTIONS} allowed), "
        f"{reviewer.waveforms_seen} waveforms looked at"
    )
    if verbose:
        print("\n".join(f"    {action}" for action in reviewer.actions))


def scale(recording, discharges):
    """Time what the window waits for, with the discharges among marks at random times."""
    import resource

    def timed(name, work):
        began = time.process_time()
        result = work()
        print(f"  {name}: {time.process_time() - began:.3f} CPU s")
        return result

    rng = np.random.default_rng(0)
    marks = [Mark(d.onset, channel=d.channel) for d in discharges]
    marks += [Mark(t) for t in rng.uniform(0, recording.duration, MANY - len(marks)).tolist()]
    print(f"{len(marks)} marks")
    described = timed("describe", lambda: describe_marks(recording, marks))
    clustering = timed("group", lambda: Clustering.of(described, marks))
    editor = Editor(clustering, np.arange(len(marks)))
    timed("split the largest", lambda: editor.split(clustering.clusters[0]))
    timed("merge the two largest", lambda: editor.merge(clustering.clusters[:2]))
    timed("measure 100 marks", lambda: [measure_mark(recording, mark) for mark in marks[:100]])
    print(f"  peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="reuse the EDF between runs")
    parser.add_argument("--verbose", action="store_true", help="list the actions")
    parser.add_argument("--scale", action="store_true", help=f"time {MANY} marks; Linux only")
    arguments = parser.parse_args()
    minutes = HOURS * 60
    night = simulate("scalp", minutes, arguments.seed, foci=FOCI, per_minute=DISCHARGES / minutes)
    with tempfile.TemporaryDirectory() as folder:
        path = (arguments.keep or Path(folder)) / f"night-{arguments.seed}.edf"
        if not path.exists():
            write_edf(night, path)
        recording = open_recording(path)
        if arguments.scale:
            scale(recording, night.discharges)
            return
        found = create_detector("auto").detect(recording).marks
        marks = [mark for mark in found if mark.confidence >= SLIDER]
        print(f"{len(night.discharges)} discharges, {len(night.artefacts)} artefacts and variants")
        review("The marks of auto", recording, marks, night.discharges, arguments.verbose)
        taken = [(mark.onset, 0.0) for mark in marks]
        marks += outside([Mark(artefact.onset) for artefact in night.artefacts], taken)
        title = "The same, with a false mark on every artefact and variant"
        review(title, recording, marks, night.discharges, arguments.verbose)


if __name__ == "__main__":
    main()
