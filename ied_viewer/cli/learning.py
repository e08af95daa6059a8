"""The command that does what the Learn button does."""

from ied_viewer.cli.options import File, ReviewPath
from ied_viewer.cli.output import progress_bar, tell
from ied_viewer.cli.reviews import existing_case
from ied_viewer.settings import Settings


def learn(file: File, review: ReviewPath = None) -> None:
    """Rank the undecided marks by their likeness to the decided ones. The window can undo it."""
    from ied_viewer.analysis.learn import apply_lesson, basis_of, study

    with existing_case(file, review) as case:
        tell(case.messages)
        if Settings.load().blind:
            case.review.view_as(case.review.reviewer, blind=True)
            tell(["A blind pass is on, so only your own decisions count."])
        with progress_bar("Learning") as progress:
            lesson = study(case.recording, basis_of(case.review), case.threshold, progress)
        print(apply_lesson(case.review, lesson).summary)
