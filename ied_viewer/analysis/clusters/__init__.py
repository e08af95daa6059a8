"""Marks grouped into foci.

In order of work: `descriptions`, `grouping`, `sources`, `membership`, `clustering`, `edits`.
"""

from ied_viewer.analysis.clusters.clustering import Cluster, Clustering, cluster_marks
from ied_viewer.analysis.clusters.descriptions import Descriptions, describe_marks

__all__ = ["Cluster", "Clustering", "Descriptions", "cluster_marks", "describe_marks"]
