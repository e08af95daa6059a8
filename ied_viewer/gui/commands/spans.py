"""Marking spans, changing them, and moving between them."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtWidgets import QWidget

from ied_viewer.gui.dialogs.span import SpanDialog
from ied_viewer.gui.session import Session
from ied_viewer.recording.clock import format_duration, format_time
from ied_viewer.review.span import NOT_INTERICTAL, Kind, Span


class SpanCommands:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window
        # What the dialog first offers, for an instant and for a stretch.
        self._last_kinds = {False: Kind.COMMENT, True: Kind.SEIZURE}

    def ask_to_add(self, one: float, other: float) -> None:
        """Between two times, in either order."""
        end = self._session.recording.duration
        start, stop = sorted(min(max(round(time, 3), 0.0), end) for time in (one, other))
        span = Span(start, 0, self._last_kinds[stop > start]).between(start, stop)
        self._ask("Mark a span", span, None)

    def begin_or_end(self, time: float) -> None:
        spans = self._session.spans
        self._session.viewport.set_clean(False)
        if (begun := spans.begun) is None:
            spans.begin(time)
            clock = format_time(self._session.recording.start, time, 1)
            self._session.said.emit(f"A span starts at {clock}. Page on, and end it with Shift+S.")
        else:
            spans.begin(None)
            self.ask_to_add(begun, time)

    def ask_to_edit(self) -> None:
        if keys := self._visible_selection():
            self._ask("Edit the span", self._session.spans.by_key[keys[0]], keys[0])

    def delete(self) -> None:
        if keys := self._visible_selection():
            session = self._session
            span = session.spans.by_key[keys[0]]
            what = f"{len(keys):,} spans" if keys[1:] else span.kind.value
            session.review.change_spans(f"delete {what}", lambda stored: stored.deleting(keys))
            said = what if keys[1:] else self._in_words(span)
            session.said.emit(f"Deleted {said}. Undo takes it back.")

    def advance(self, step: int) -> None:
        view = self._session.viewport
        if key := self._session.spans.neighbour(step, (view.start, view.stop)):
            self.show([key])
            self._session.said.emit(f"Selected {self._in_words(self._session.spans.by_key[key])}.")
        else:
            self._session.said.emit(f"There is no {'later' if step > 0 else 'earlier'} span.")

    def show(self, keys: list[int]) -> None:
        """Select spans, and bring the start of the first into view."""
        self._session.spans.select(keys)
        if span := self._session.spans.current:
            self._reveal(span)

    def show_change(self, before: Mapping[int, Span]) -> None:
        """Bring into view where an undo has changed the spans. The shortest is the one meant."""
        changed = {*before.values()} ^ {*self._session.spans.by_key.values()}
        if changed and not any(map(self._is_in_view, changed)):
            self._reveal(min(changed, key=lambda span: (span.duration, span.onset)))

    def _reveal(self, span: Span) -> None:
        view = self._session.viewport
        view.set_clean(False)
        view.jump_to(view.start_revealing(span.onset))

    def _is_in_view(self, span: Span) -> bool:
        view = self._session.viewport
        return not view.is_clean and span.onset <= view.stop and span.stop >= view.start

    def _ask(self, title: str, span: Span, key: int | None) -> None:
        store = partial(self._store, key)
        SpanDialog(title, span, self._session.recording, store, self._window).open()

    def _store(self, key: int | None, span: Span) -> None:
        session = self._session
        if (old := session.spans.by_key.get(key or 0)) and old.content == span.content:
            return
        action = f"{'edit' if key else 'add'} {span.kind}"
        session.review.change_spans(action, lambda stored: stored.putting(span, key))
        if span.kind is not Kind.STAGE:
            self._last_kinds[span.duration > 0] = span.kind
        session.viewport.set_clean(False)
        words = [f"{'Changed to' if key else 'Marked'} {self._in_words(span)}."]
        if span.kind in NOT_INTERICTAL and span.duration:
            words.append(session.case.left_out_in_words() or "It is left out of the rates.")
        session.said.emit(" ".join([*words, "Undo takes it back."]))

    def _visible_selection(self) -> list[int]:
        """As with marks, the first key press only brings back a span that cannot be seen."""
        session = self._session
        if (span := session.spans.current) is None:
            session.said.emit("No span is selected. Click one under the traces, or press [ or ].")
        elif not self._is_in_view(span):
            self.show(session.spans.selection)
            session.said.emit("This is the selected span. Press the key again to go on.")
        else:
            return session.spans.selection
        return []

    def _in_words(self, span: Span) -> str:
        what = f"sleep stage {span.text}" if span.kind is Kind.STAGE else f"the {span.kind}"
        length = f", lasting {format_duration(span.duration)}" if span.duration else ""
        return f"{what} at {format_time(self._session.recording.start, span.onset, 1)}{length}"
