"""The error that a user can act on, and the warning that a program can filter."""


class IedViewerError(Exception):
    """Bad input or a failing disk. The message is one line: the cause, then the way out."""


class IedViewerWarning(UserWarning):
    """What a command would say on standard error, such as what a detector learnt from."""
