"""Limits above any real recording, so that a corrupt header is refused before it costs time."""

from ied_viewer.errors import IedViewerError

MAX_CHANNELS = 1024
MAX_DAYS = 14
MAX_SECONDS = MAX_DAYS * 86_400
MAX_RATE = 100_000


def check_limits(name: str, *, channels: int = 0, seconds: float = 0, rate: float = 0) -> None:
    for excess, cause, remedy in (
        (channels > MAX_CHANNELS, f"more than {MAX_CHANNELS:,} channels", "with fewer channels"),
        (seconds > MAX_SECONDS, f"more than {MAX_DAYS} days", "in shorter parts"),
        (rate > MAX_RATE, f"more than {MAX_RATE:,} samples a second", "at a lower rate"),
    ):
        if excess:
            raise IedViewerError(f"{name} claims {cause}, which is the limit. Export it {remedy}.")
