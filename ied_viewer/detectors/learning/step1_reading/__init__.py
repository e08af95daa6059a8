"""Step 1: the channels, the signal and the marks to learn from."""
