"""The error that a user can act on."""


class IedViewerError(Exception):
    """Bad input or a failing disk. The message is one line: the cause, then the way out."""
