"""`auto` on intracranial channels: a verdict for each contact, which needs no recurrence."""
