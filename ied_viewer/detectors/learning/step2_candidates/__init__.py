"""Step 2: the marks' foci, and where in the signal to look."""
