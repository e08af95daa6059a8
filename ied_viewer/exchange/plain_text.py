"""Keeping text as text, in formats that give some characters a meaning."""

import re
from functools import lru_cache

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_MISSING = frozenset({"", "n/a", "na", "nan", "null", "-", "–", "—"})
_SHORT_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_SHORT_UNESCAPES = {escaped: plain for plain, escaped in _SHORT_ESCAPES.items()}
# MNE reads what follows `@@` as a channel.
_UNSAFE = r"[\\\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]|(?<=@)@"
_ESCAPE = re.compile(r"\\(?:[\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4})")


def decimal(value: float, places: int = 6) -> str:
    """Without an exponent or trailing zeros."""
    return f"{value:z.{places}f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def escape(text: str, separators: str = "") -> str:
    """One printable line, free of `separators`. `unescape` gives the text back."""
    pattern = f"{_UNSAFE}|[{separators}]" if separators else _UNSAFE
    return re.sub(pattern, lambda found: _escaped(found[0]), text)


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda m: _SHORT_UNESCAPES.get(m[0]) or chr(int(m[0][2:], 16)), text)


def straight_primes(name: str) -> str:
    """Word processors curl the prime of a left-sided shaft such as L'1."""
    return re.sub("[’‘′´]", "'", name)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def to_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, or an import would trim."""
    return f"'{text}" if _needs_apostrophe(text) else text


def from_cell(cell: str) -> str:
    """The text of a cell: trimmed, or exact if `to_cell` protected it."""
    text = cell.lstrip()
    if text.startswith("'") and _needs_apostrophe(text[1:]):
        return text[1:]
    return "" if is_missing(text) else text.rstrip()


def _needs_apostrophe(text: str) -> bool:
    bare = text.lstrip("'")
    risky = bare.startswith(_FORMULA_STARTS) or bare != bare.strip() or is_missing(bare)
    return bool(bare) and risky


def _escaped(character: str) -> str:
    code = ord(character)
    return _SHORT_ESCAPES.get(character) or (f"\\x{code:02x}" if code < 256 else f"\\u{code:04x}")
