"""Marks grouped by field and shape."""

from ied_viewer.analysis.clusters.clustering import Cluster, Clustering, cluster_marks, summarise
from ied_viewer.analysis.clusters.descriptions import Descriptions, describe_marks

__all__ = ["Cluster", "Clustering", "Descriptions", "cluster_marks", "describe_marks", "summarise"]
