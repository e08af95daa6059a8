"""`auto` on scalp channels: a verdict for the whole head, and then a look for recurrence."""
