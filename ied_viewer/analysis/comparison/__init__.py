"""Several detectors' runs on one recording: each against the review, and one against another."""
