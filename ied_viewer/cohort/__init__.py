"""Detection over many recordings: finding them, and running them side by side."""
