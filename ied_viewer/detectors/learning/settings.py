"""The settings of every detector that classifies segments, and the shape of a segment."""

from dataclasses import dataclass

from ied_viewer.algorithms.arrays import Floats
from ied_viewer.algorithms.filters import Band
from ied_viewer.detectors.parameters import Parameters, option

CLASSIFIERS = (
    "forest",
    "tree",
    "graded-tree",
    "naive-bayes",
    "dlda",
    "svm",
    "rbf-svm",
    "bagged-trees",
    "knn",
    "lda",
)
_NOTCHES = {"both": (50.0, 60.0), "50": (50.0,), "60": (60.0,), "none": ()}


@dataclass(frozen=True)
class Shape:
    """A segment has `before` + `after` samples at `rate`, with the peak at index `before`."""

    rate: float = 200.0
    before: int = 32
    after: int = 64

    @property
    def length(self) -> int:
        return self.before + self.after

    def samples(self, seconds: float) -> int:
        return round(seconds * self.rate)


def low_option(paper: float) -> float:
    return option(2.0, "High-pass corner in Hz; 0 for none", limits=(0, 10), paper=paper)


def high_option(paper: float) -> float:
    return option(40.0, "Low-pass corner in Hz", limits=(15, 100), paper=paper)


def mains_option(paper: str) -> str:
    return option("both", "Mains frequency to remove", choices=tuple(_NOTCHES), paper=paper)


def reference_option(paper: str) -> str:
    choices = ("average", "ears", "frontal", "recorded")
    return option("average", "Reference of scalp channels", choices=choices, paper=paper)


def negatives_option(paper: str) -> str:
    text = (
        "Learn against a sample of candidates, every candidate and nothing else, "
        "or as many random segments as there are marks"
    )
    choices = ("candidates", "all-candidates", "balanced")
    return option("candidates", text, choices=choices, paper=paper)


def classifier_option(paper: str, default: str = "forest") -> str:
    return option(default, "What classifies the features", choices=CLASSIFIERS, paper=paper)


def features_option(paper: int, default: int = 30) -> int:
    text = "Features kept by Fisher score; 0 for all"
    return option(default, text, limits=(0, 10_000), paper=paper)


@dataclass(frozen=True, kw_only=True)
class LearningParameters(Parameters):
    """Settings of every learner. One whose paper differs declares that field again."""

    signals: str = option(
        "auto",
        "Channels to learn from; auto prefers the scalp",
        choices=("auto", "scalp", "intracranial", "all"),
    )
    max_channels: int = option(
        32, "Keep this many of the most involved channels", limits=(1, 512), paper=512
    )
    max_marks: int = option(
        500, "Learn from this many accepted marks at most", limits=(3, 10_000), paper=3000
    )
    low: float = low_option(paper=4.0)
    high: float = high_option(paper=70.0)
    mains: str = mains_option(paper="50")
    reference: str = reference_option(paper="recorded")
    relative: bool = option(True, "Measure each channel against its background", paper=False)
    negatives: str = negatives_option(paper="balanced")
    doubt_unmarked: bool = option(
        True, "Do not learn against unmarked EEG that resembles the marks", paper=False
    )
    augment: bool = option(True, "Also learn from varied copies of the marks", paper=False)
    extra_features: bool = option(True, "Add amplitude, shape and field features", paper=False)
    classifier: str = classifier_option(paper="tree")
    separation: float = option(0.2, "Least seconds between two marks", limits=(0.05, 1))

    @property
    def band(self) -> Band:
        # A lower corner would need minutes of context around every block.
        return Band(max(self.low, 0.3) if self.low else None, self.high, _NOTCHES[self.mains])

    def corrected(self, signal: Floats, rate: float) -> Floats:
        """What a method does to the continuous signal, … × samples, after filtering it."""
        return signal


@dataclass(frozen=True, kw_only=True)
class SegmentParameters(LearningParameters):
    """Settings of the learners that use the shared candidate stage and feature selection."""

    scan: str = option(
        "auto",
        "Classify sharp peaks or every window; auto takes peaks if the marks stand out",
        choices=("auto", "peaks", "windows"),
        paper="windows",
    )
    features: int = features_option(paper=0)
