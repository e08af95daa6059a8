"""What can be said about marks: clusters, morphology, agreement and evaluation."""
