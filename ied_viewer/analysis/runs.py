"""Marks that follow each other so closely that a reader takes them as one event."""

from collections.abc import Mapping
from functools import cache

from ied_viewer.analysis.maps import contact_of
from ied_viewer.recording import ChannelType, Recording
from ied_viewer.review import Mark

RUN_GAP_SECONDS = 1.5


def run_around(recording: Recording, key: int, marks: Mapping[int, Mark]) -> list[int]:
    """The keys of the run that holds a mark, in time order.

    A discharge on the other side, or on another shaft, must not be decided along with it. So a
    mark belongs only if the two involve one side or shaft, or if either names none.
    """

    @cache
    def areas(names: tuple[str, ...]) -> set[str]:
        return {_area(recording, name) for name in names} - {""}

    def belongs(mark: Mark) -> bool:
        theirs = areas((mark.channel, *mark.channels))
        return not (own and theirs) or bool(own & theirs)

    own = areas((marks[key].channel, *marks[key].channels))
    near = [each for each, mark in marks.items() if belongs(mark)]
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


def _area(recording: Recording, name: str) -> str:
    channel = recording.find_channel(name)
    if channel and channel.type is ChannelType.INTRACRANIAL:
        return f"shaft {contact_of(channel)[0]}"
    if channel is None or (place := channel.place) is None or abs(place[0]) < 0.1:
        return ""
    return "left" if place[0] < 0 else "right"
