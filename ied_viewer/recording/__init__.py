"""Files, channels, montages, and filtered windows and blocks."""

from ied_viewer.recording.channel import Channel, ChannelType, channel_key
from ied_viewer.recording.recording import Note, Recording, Span

__all__ = ["Channel", "ChannelType", "Note", "Recording", "Span", "channel_key"]
