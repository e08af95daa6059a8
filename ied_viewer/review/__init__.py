"""Marks, the stored review, and undo."""

from ied_viewer.review.mark import MAX_MARKS, SCORE_MEANINGS, Mark, Status, status_for
from ied_viewer.review.records import SAME_EVENT_SECONDS

__all__ = ["MAX_MARKS", "SAME_EVENT_SECONDS", "SCORE_MEANINGS", "Mark", "Status", "status_for"]
