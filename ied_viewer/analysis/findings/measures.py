"""What `export --measures` says of each mark."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.analysis.clusters import describe_marks
from ied_viewer.analysis.clusters.clustering import with_ticks
from ied_viewer.analysis.findings.foci import foci_of
from ied_viewer.analysis.findings.states import sleep_stages, states_at
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark, Status
from ied_viewer.review.curation import Curation


def measure_marks(
    recording: Recording, marks: Sequence[Mark], curation: Curation, progress: Progress = SILENT
) -> dict[Mark, dict[str, str]]:
    """Cells by column, in microvolts and seconds. Only accepted marks have a focus."""
    marks = sorted(marks, key=lambda mark: mark.onset)
    states = states_at(sleep_stages(recording), np.array([mark.onset for mark in marks]))
    cells = [{"state": state} for state in states]
    if marks and recording.eeg_channels():
        described = with_ticks(describe_marks(recording, marks, progress), marks, curation)
        met = np.nansum(described.criteria, axis=1)
        for row, *values in zip(cells, described.amplitudes, described.durations, met, strict=True):
            row |= {"amplitude": f"{values[0]:.1f}", "width": f"{values[1]:.3f}"}
            row["criteria"] = f"{values[2]:.0f}"
        accepted = np.flatnonzero([mark.status is Status.ACCEPTED for mark in marks])
        own = [marks[index] for index in accepted]
        foci = foci_of(recording, own, described.select(accepted), curation)
        names = {mark: focus.label for focus in foci if focus.number for mark in focus.marks}
        for mark, row in zip(marks, cells, strict=True):
            row["focus"] = names.get(mark, "")
    return dict(zip(marks, cells, strict=True))
