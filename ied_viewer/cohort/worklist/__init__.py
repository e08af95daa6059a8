"""A folder's recordings: each `entry`, their `studies`, the `listing`, and `detecting` in all."""
