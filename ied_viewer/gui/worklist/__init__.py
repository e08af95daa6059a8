"""The worklist in the window: its `rows`, its `page`, and the `commands` that drive it."""
