"""Marks that follow each other so closely that a reader takes them as one event."""

from collections.abc import Mapping

from ied_viewer.review.mark import Mark

RUN_GAP_SECONDS = 1.5


def run_around(key: int, marks: Mapping[int, Mark]) -> list[int]:
    """The keys of the run that holds a mark, in time order.

    A mark belongs only if it shares a channel with that one, so that a discharge elsewhere is not
    decided along with it. Marks without channels are taken to share them.
    """
    own = _channels(marks[key])
    near = [
        k for k, mark in marks.items() if not (own and (theirs := _channels(mark))) or own & theirs
    ]
    run: list[int] = []
    end, has_key = -float("inf"), False
    for each in sorted(near, key=lambda k: marks[k].onset):
        if marks[each].onset - end > RUN_GAP_SECONDS:
            if has_key:
                break
            run = []
        run.append(each)
        has_key |= each == key
        end = max(end, marks[each].onset + marks[each].duration)
    return run


def _channels(mark: Mark) -> set[str]:
    return {mark.channel, *mark.channels} - {""}
