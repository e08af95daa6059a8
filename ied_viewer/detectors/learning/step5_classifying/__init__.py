"""Step 5: from a segment's features to a confidence. Start at `views`."""
