"""The `nnmf` detector."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np
from threadpoolctl import threadpool_limits

from ied_viewer.detectors.base import Detection, Detector, MarkedRecording
from ied_viewer.detectors.model import Model
from ied_viewer.detectors.nnmf.bases import Bases, adapt_model, revise_model
from ied_viewer.detectors.nnmf.fit import fit
from ied_viewer.detectors.nnmf.peaks import Peaks
from ied_viewer.detectors.nnmf.scan import scan_peaks
from ied_viewer.detectors.nnmf.settings import NnmfParameters
from ied_viewer.errors import IedViewerError
from ied_viewer.progress import SILENT, Progress
from ied_viewer.recording import Recording


@dataclass(frozen=True)
class NnmfDetection(Detection):
    """`peaks.marks(revise_model(model, ...))` gives the marks of other bases or thresholds."""

    peaks: Peaks = field(kw_only=True)


class Nnmf(Detector[NnmfParameters]):
    """Finds patterns of channels whose line length rises together, again and again."""

    parameter_type = NnmfParameters

    def train(self, examples: Sequence[MarkedRecording], progress: Progress = SILENT) -> Model:
        """Fit bases and thresholds on the channels that all recordings share. Marks are unused."""
        recordings = [example.recording for example in examples]
        names = _shared_channels(recordings)
        with threadpool_limits(1):
            bases = fit(recordings, names, self.parameters, progress.part(0, 1, "Fitting bases"))
        return self._overrule(bases.to_model(self.name, asdict(self.parameters)))

    def detect(
        self, recording: Recording, model: Model | None = None, progress: Progress = SILENT
    ) -> NnmfDetection:
        messages = []
        if model is None:
            share = min(0.5, 3600 / recording.recorded_seconds)
            model = self.train([MarkedRecording(recording, ())], progress.part(0, share))
            progress = progress.part(share, 1)
        else:
            model, lost = adapt_model(model, recording)
            model = self._overrule(replace(model, detector=self.name))
            if lost:
                messages.append(f"The bases were applied without {', '.join(lost)}.")
        peaks = scan_peaks(recording, model, progress.part(0, 1, "Detecting"))
        messages.append(_summary(Bases.of(model)))
        return NnmfDetection(peaks.marks(model), tuple(messages), model, peaks=peaks)

    def _overrule(self, model: Model) -> Model:
        return revise_model(
            model,
            chosen=self.parameters.given_bases(),
            thresholds=self.parameters.given_thresholds(len(Bases.of(model))),
        )


def _shared_channels(recordings: Sequence[Recording]) -> list[str]:
    if not recordings:
        raise IedViewerError("There is no recording to fit bases on. Give at least one.")
    names = [channel.name for channel in recordings[0].eeg_channels()]
    if not names:
        raise IedViewerError(
            f"{recordings[0].name} has no scalp or intracranial channels. "
            "Set the channels' types first."
        )
    for recording in recordings[1:]:
        usable = recording.eeg_channels()
        names = [name for name in names if recording.find_channel(name) in usable]
    if not names:
        raise IedViewerError("The recordings share no EEG channel. Give those of one patient.")
    return names


def _summary(bases: Bases) -> str:
    foci = [
        f"basis {index + 1} ({', '.join(bases.main_channels(index)[:4])})"
        for index in np.flatnonzero(bases.chosen).tolist()
    ]
    if not foci:
        return "NNMF found no recurring discharges, so it marked nothing."
    return f"NNMF marked {len(foci)} of its {len(bases)} bases: {'; '.join(foci)}."
