"""The findings of one review."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ied_viewer.analysis.clusters import describe_marks
from ied_viewer.analysis.contacts import Contact, count_by_contact
from ied_viewer.analysis.findings.foci import Focus, foci_of, unlocalised
from ied_viewer.analysis.findings.left_out import LeftOut
from ied_viewer.analysis.findings.states import State, by_state, non_rem_index, sleep_stages
from ied_viewer.analysis.interictal import Interictal
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.review import Mark
from ied_viewer.review.curation import UNCURATED, Curation


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """`marks` are the accepted interictal ones in time order, each in exactly one of `foci`.

    `channel_counts` says for every usable channel how many of them are largest there.
    """

    recording: Recording
    marks: tuple[Mark, ...]
    foci: tuple[Focus, ...]
    states: dict[str, State]
    channel_counts: dict[str, int]
    interictal: Interictal
    left_out: LeftOut
    contacts: tuple[Contact, ...] = ()

    @property
    def seconds(self) -> float:
        """The time that rates are over."""
        return self.interictal.seconds(self.recording)

    @property
    def unstaged(self) -> int:
        """How many of the marks lie in no stage of sleep."""
        return len(self.marks) - sum(state.discharges for state in self.states.values())

    @property
    def spike_wave_index(self) -> float | None:
        return non_rem_index(self.states)


def work_out(
    recording: Recording,
    marks: Sequence[Mark],
    progress: Progress = SILENT,
    curation: Curation = UNCURATED,
) -> Findings:
    """Reads the signal around every mark. Safe on a worker thread."""
    interictal, left_out = Interictal(curation.spans), LeftOut.of(recording, marks, curation.spans)
    marks = sorted(interictal.among(marks), key=lambda mark: mark.onset)
    counting = 0.7 if recording.eeg_channels(ChannelType.INTRACRANIAL) else 1.0
    foci = _find_foci(recording, marks, curation, progress.part(0, counting))
    counts = Counter(name for focus in foci for name in focus.channels)
    return Findings(
        recording=recording,
        marks=tuple(marks),
        contacts=count_by_contact(
            recording, marks, progress.part(counting, 1, "Counting"), interictal=interictal
        ),
        foci=tuple(foci),
        states=by_state(recording, sleep_stages(recording, curation.spans), marks, interictal),
        interictal=interictal,
        left_out=left_out,
        channel_counts={c.name: counts[c.name] for c in recording.eeg_channels()},
    )


def _find_foci(
    recording: Recording, marks: Sequence[Mark], curation: Curation, progress: Progress
) -> list[Focus]:
    if not marks:
        return []
    if not recording.eeg_channels():
        return [unlocalised(recording, marks, curation)]
    described = describe_marks(recording, marks, progress.part(0, 0.85))
    return foci_of(recording, marks, described, curation, progress.part(0.85, 1, "Grouping"))
