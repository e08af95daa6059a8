"""Detection from Python."""

from collections.abc import Sequence, Sized

from ied_viewer.api.arguments import (
    Marks,
    PathLike,
    Settings,
    Signal,
    as_channels,
    as_marks,
    as_number,
    as_recording,
    check_method,
)
from ied_viewer.api.model import Model, as_model
from ied_viewer.api.telling import warn, warn_about, warn_of_candidates
from ied_viewer.detectors.base import DEFAULT_THRESHOLD
from ied_viewer.detectors.registry import Needs, find_entry
from ied_viewer.exchange.placement import misfit
from ied_viewer.review import Mark


def detect(
    path_or_raw: Signal,
    detector: str | None = None,
    *,
    threshold: float = DEFAULT_THRESHOLD,
    channels: Sequence[str] | None = None,
    marks: "Marks | None" = (),
    model: Model | PathLike | None = None,
    preset: str = "default",
    settings: Settings | None = None,
) -> list[Mark]:
    """The candidates with at least this confidence, in time order. Nothing is written.

    `detector` is `auto` unless named here or by the `model`. A detector that learns uses the
    accepted and rejected `marks`; with none, it trains on the confident marks of `auto`.
    What the detector has to say comes as an `IedViewerWarning`.
    """
    from ied_viewer.cohort.sources import read_list
    from ied_viewer.detectors.request import Request

    check_method(detector or "", settings)
    request = Request.checked(
        detector,
        model=None if model is None else as_model(model),
        preset=preset,
        settings=settings,
        channels=as_channels(channels),
        threshold=as_number(threshold, "threshold"),
    )
    recording, examples = as_recording(path_or_raw), list[Mark]()
    if marks is not None and not (isinstance(marks, Sized) and len(marks) == 0):
        if request.model:
            warn("The marks are not used, as a model learns no more. Give them to train.")
        elif find_entry(request.detector).needs is Needs.NOTHING:
            warn(
                f"The marks are not used, as {request.detector} does not learn from marks. "
                "Name a detector that does, such as 'scfa'."
            )
        else:
            examples = read_list(as_marks(marks, path_or_raw), recording, warn)
            warn_of_candidates(examples, "learnt from")
            # No error: a released program may crop a Raw and not its marks.
            if count := sum(bool(misfit(m.onset, m.duration, recording)) for m in examples):
                warn(
                    f"{count:,} of the {len(examples):,} marks lie outside the signal. "
                    "Give seconds from its first sample."
                )
    found = request.run(recording, examples)
    warn_about(recording, [*recording.warnings, *found.messages])
    return request.confident(found.marks)
