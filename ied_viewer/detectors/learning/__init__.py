"""What the detectors that learn from marks share. Start at `segment_detector`."""
