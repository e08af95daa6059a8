"""Telling a hypnogram from a list of discharges that gives the stage of each."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ied_viewer.exchange.event_labels import Tell, listed_labels
from ied_viewer.exchange.plain_text import from_cell
from ied_viewer.exchange.span_labels import SHORTEST_EPOCH, Entry
from ied_viewer.exchange.tables.columns import candidates
from ied_viewer.exchange.tables.reading import Table
from ied_viewer.review.hypnogram import StageName, stage_name

_TITLE = re.compile(r"stag(e|ing)|stad(e|i[uo])|hypno|^\W*sleep\W*$", re.I)
_MAY_HOLD_STAGES = ("label", "note", "status", "score")
# Alone, these are more often no and yes, or right and rejected.
_TWO_FACED = {"0", "1", "r"}
_EPOCHS = (20, 30)
_ROWS_SAMPLED = 1000


class StageColumn(NamedTuple):
    """`is_free_text` where other events may stand among the stages."""

    position: int
    is_titled: bool
    is_free_text: bool

    @classmethod
    def of(cls, table: Table) -> "StageColumn | None":
        """One that is headed so, or is mostly stages. Numbers alone could be any codes."""
        roles = {
            c.position: role for role, found in candidates(table.header).items() for c in found
        }
        rows, found = table.rows[:: len(table.rows) // _ROWS_SAMPLED + 1], []
        for at, title in enumerate(table.header):
            if (role := roles.get(at)) not in (None, *_MAY_HOLD_STAGES):
                continue
            names = [name for row in rows if (name := _name(row[at]))]
            is_coded = len(names) == len(rows) and (role == "label" or title.lower() == "state")
            is_worded = 2 * len(names) > len(rows) and not all(map(_is_number, names))
            is_titled = bool(_TITLE.search(title)) and not re.search("prob|conf", title, re.I)
            is_telling = any(name.is_plain or name.word not in _TWO_FACED for name in names)
            if is_titled or (is_telling and (is_coded or is_worded)):
                found.append((len(names), cls(at, is_titled, role in ("label", "note"))))
        return max(found, key=lambda entry: entry[0])[1] if found else None

    def labels(self, table: Table, entries: Sequence[Entry], tell: Tell) -> dict[int, str]:
        """`Stage …` for each row that is an epoch. Empty unless the rows are timed as epochs."""
        cells = [from_cell(cell) for cell in table.column(self.position)]
        names = {at: name for at, cell in enumerate(cells) if (name := _name(cell))}
        rows = list(names if self.is_free_text else range(len(cells)))
        numbers = {at: name.word for at, name in names.items() if _is_number(name)}
        is_named = self.is_titled or any(n.is_plain or n.word == "w" for n in names.values())
        if not _are_epochs([entries[at]._replace(label=cells[at]) for at in rows], is_named):
            return {}
        if "4" in numbers.values() and all(name.state != "REM" for name in names.values()):
            raise table.error(
                next(at for at, word in numbers.items() if word == "4"),
                "the stage 4 is deep sleep to some programs and REM to others. Write N3 or REM.",
            )
        if numbers:
            tell("Numbered stages are read as 0 W, 1 N1, 2 N2, 3 and 4 N3, and 5 REM.")
        if unknown := Counter(cells[at] for at in rows if at not in names):
            tell(f"Read as unscored, since it names no stage: {listed_labels(unknown)}.")
        return {at: f"Stage {names[at].word if at in names else '?'}" for at in rows}


def _name(cell: str) -> StageName | None:
    # Without its sign, -1 would be N1.
    text = from_cell(cell)
    return None if text.startswith("-") else stage_name(text.removesuffix(".0"))


def _is_number(name: StageName) -> bool:
    return name.word.isdigit() and not name.is_stated


def _are_epochs(rows: Sequence[Entry], is_named: bool) -> bool:
    """Discharges are brief, fall anywhere, come several to a stage, and may have a channel.

    Codes that are not `is_named` could be of anything, so they must follow epoch upon epoch.
    """
    if not rows:
        return False
    pairs, usual = list(pairwise(sorted(rows))), median(row.duration for row in rows)
    steps = [after.onset - before.onset for before, after in pairs]
    is_long = usual >= SHORTEST_EPOCH
    if usual and 2 * sum(_near(a.onset + a.duration, b.onset) for a, b in pairs) > len(pairs):
        return is_named or is_long
    if any(row.has_channel for row in rows):
        return False
    if usual or not pairs:
        return is_named and is_long
    if not is_named:
        return any(all(_near(step, epoch) for step in steps) for epoch in _EPOCHS)
    only_changes = all(before.label != after.label for before, after in pairs)
    grids = (1,) if only_changes and median(steps) >= SHORTEST_EPOCH else _EPOCHS
    return any(all(_near(step, grid * round(step / grid)) for step in steps) for grid in grids)


def _near(one: float, other: float) -> bool:
    return abs(one - other) < 0.01
