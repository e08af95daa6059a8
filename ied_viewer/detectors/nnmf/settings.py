"""What the user can set."""

from dataclasses import dataclass

from ied_viewer.detectors.parameters import Parameters, option
from ied_viewer.errors import IedViewerError

MAX_RANK = 10
AUTOMATIC = "auto"


@dataclass(frozen=True, kw_only=True)
class NnmfParameters(Parameters):
    """`bases` and `thresholds` also overrule those of a saved model."""

    rank: int = option(0, "Bases for each kind of channel; 0 chooses", limits=(0, 2 * MAX_RANK))
    bases: str = option(AUTOMATIC, "The bases that hold discharges, such as 1,3")
    thresholds: str = option(AUTOMATIC, "The activation threshold, such as 4 or 1=4,3=5.5")
    relative: bool = option(
        True, "Measure line length against each channel's local background", paper=False
    )
    screen: bool = option(True, "Use the waveforms to tell discharges from artefacts", paper=False)

    def __post_init__(self) -> None:
        # A typing error should show now, not after the fit.
        self.given_bases()
        self.given_thresholds(1)

    def given_bases(self) -> list[int] | None:
        """Indices from 0, or None to choose automatically."""
        if self.bases.strip() in (AUTOMATIC, ""):
            return None
        try:
            return [int(number) - 1 for number in self.bases.split(",")]
        except ValueError:
            raise IedViewerError(
                f"bases cannot be {self.bases!r}. Give auto, or numbers such as 1,3."
            ) from None

    def given_thresholds(self, count: int) -> dict[int, float]:
        """Thresholds by index from 0; a lone number serves all `count` bases."""
        if self.thresholds.strip() in (AUTOMATIC, ""):
            return {}
        try:
            if "=" not in self.thresholds:
                return dict.fromkeys(range(count), float(self.thresholds))
            pairs = [pair.split("=") for pair in self.thresholds.split(",")]
            return {int(number) - 1: float(value) for number, value in pairs}
        except ValueError:
            raise IedViewerError(
                f"thresholds cannot be {self.thresholds!r}. "
                "Give auto, a number, or pairs such as 1=4,3=5.5."
            ) from None
