"""Step 3: the labelled segments to learn from. Start at `gathering`."""
