"""Progress bars and tables. Results go to standard output, and all else to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ied_viewer.progress import Progress


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Shown only on a terminal, and gone when the work ends."""
    from rich.console import Console
    from rich.progress import Progress as Bars

    console = Console(stderr=True)
    with Bars(console=console, transient=True, disable=not console.is_terminal) as bars:
        bar = bars.add_task(title, total=1)
        yield Progress(
            lambda done, stage: bars.update(bar, completed=done, description=stage or title)
        )


def tell(messages: Iterable[str]) -> None:
    for message in messages:
        print(message, file=sys.stderr)


def teller(path: Path) -> Callable[[str], None]:
    """For remarks on one of several files."""
    return lambda remark: tell([f"{path.name}: {remark}"])


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Plain aligned text, which survives pipes and never reads a note as markup."""
    cells = [[" ".join(cell.split()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print(
            "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )
