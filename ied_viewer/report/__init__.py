"""The PDF report of a review."""

from ied_viewer.report.summary import ReviewSummary, summarise_review
from ied_viewer.report.writing import write_report

__all__ = ["ReviewSummary", "summarise_review", "write_report"]
