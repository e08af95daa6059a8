"""Marks, the stored review, and undo."""

from ied_viewer.review.mark import MAX_MARKS, SCORE_MEANINGS, Mark, Status, status_for

__all__ = ["MAX_MARKS", "SCORE_MEANINGS", "Mark", "Status", "status_for"]
