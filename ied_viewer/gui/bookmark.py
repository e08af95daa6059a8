"""Where each reviewer is in a recording, so that reopening resumes there."""

from ied_viewer.gui.mark_index import MarkIndex
from ied_viewer.gui.viewport import Viewport


class Bookmark:
    def __init__(self, view: Viewport, marks: MarkIndex) -> None:
        self._view, self._marks, self._review = view, marks, marks.review
        place = self._review.store.fact(self._name, {})
        view.go_to(place.get("start", 0.0))
        view.hidden = set(place.get("hidden", ()))
        view.own_settings = place.get("own settings", {})
        marks.select(place.get("selection", ()))
        self._saved = self._place()

    def store(self) -> None:
        """Looking alone makes no review to keep it in."""
        if self._review.store.on_disk and (place := self._place()) != self._saved:
            if place["threshold"] != self._saved["threshold"]:
                self._review.remember("threshold", self._marks.threshold)
            self._review.remember(self._name, place)
            self._saved = place

    @property
    def _name(self) -> str:
        return f"place of {self._review.reviewer}"

    def _place(self) -> dict[str, object]:
        return {
            "start": self._view.start,
            "selection": self._marks.selection[:1],
            "threshold": self._marks.threshold,
            "hidden": sorted(self._view.hidden),
            "own settings": self._view.own_settings,
        }
