"""What `export --measures` says of each mark."""

from collections.abc import Sequence

import numpy as np

from ied_viewer.analysis.clusters import describe_marks
from ied_viewer.analysis.clusters.clustering import with_ticks
from ied_viewer.analysis.findings.foci import foci_among
from ied_viewer.analysis.findings.states import sleep_stages, states_at
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording
from ied_viewer.review import Mark
from ied_viewer.review.curation import Curation
from ied_viewer.review.span import Kind


def measure_marks(
    recording: Recording, marks: Sequence[Mark], curation: Curation, progress: Progress = SILENT
) -> dict[Mark, dict[str, str]]:
    """Cells by column, in microvolts and seconds. Only accepted interictal marks have a focus.

    The state of a mark that the findings leave out is the kind of its span.
    """
    marks = sorted(marks, key=lambda mark: mark.onset)
    onsets = np.array([mark.onset for mark in marks])
    states = states_at(sleep_stages(recording, curation.spans), onsets)
    cells = [{"state": state} for state in states]
    for kind in (Kind.ARTEFACT, Kind.SEIZURE):
        outside = Interictal(span for span in curation.spans if span.kind is kind).holds(onsets)
        for index in np.flatnonzero(~outside):
            cells[index]["state"] = kind.value
    if marks and recording.eeg_channels():
        described = with_ticks(describe_marks(recording, marks, progress), marks, curation)
        met = np.nansum(described.criteria, axis=1)
        for row, *values in zip(cells, described.amplitudes, described.durations, met, strict=True):
            row |= {"amplitude": f"{values[0]:.1f}", "width": f"{values[1]:.3f}"}
            row["criteria"] = f"{values[2]:.0f}"
        foci = foci_among(recording, marks, described, curation)
        names = {mark: focus.label for focus in foci if focus.number for mark in focus.marks}
        for mark, row in zip(marks, cells, strict=True):
            row["focus"] = names.get(mark, "")
    return dict(zip(marks, cells, strict=True))
