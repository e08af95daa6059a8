"""The findings of one review."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ied_viewer.analysis.contacts import Contact, count_by_contact
from ied_viewer.analysis.findings.foci import Focus, find_foci
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.review import Mark


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    """`marks` are the accepted ones in time order, and each is in exactly one of `foci`.

    `channel_counts` says for every usable channel how many of them are largest there.
    """

    recording: Recording
    marks: tuple[Mark, ...]
    foci: tuple[Focus, ...]
    channel_counts: dict[str, int]
    contacts: tuple[Contact, ...] = ()


def work_out(recording: Recording, marks: Sequence[Mark], progress: Progress = SILENT) -> Findings:
    """Reads the signal around every mark. Safe on a worker thread."""
    marks = sorted(marks, key=lambda mark: mark.onset)
    counting = 0.7 if recording.eeg_channels(ChannelType.INTRACRANIAL) else 1.0
    foci = find_foci(recording, marks, progress.part(0, counting))
    counts = Counter(name for focus in foci for name in focus.channels)
    return Findings(
        recording=recording,
        marks=tuple(marks),
        contacts=count_by_contact(recording, marks, progress.part(counting, 1, "Counting")),
        foci=tuple(foci),
        channel_counts={c.name: counts[c.name] for c in recording.eeg_channels()},
    )
