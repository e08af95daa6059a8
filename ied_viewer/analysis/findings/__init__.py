"""What the accepted marks add up to, worked out once for the window, the report and exports."""

from ied_viewer.analysis.findings.findings import Findings, work_out

__all__ = ["Findings", "work_out"]
