"""Any text, in the fonts at hand: which font has each letter, and how wide a line is."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font

MM_PER_POINT = 25.4 / 72
_OWN_FAMILY = "DejaVu Sans"  # comes with Matplotlib
_OTHER_FAMILIES = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Source Han Sans SC", "Microsoft YaHei", "Yu Gothic"),
    *("Malgun Gothic", "Arial Unicode MS", "PingFang SC", "Hiragino Sans", "Apple SD Gothic Neo"),
    *("WenQuanYi Zen Hei", "WenQuanYi Micro Hei", "Droid Sans Fallback", "NanumGothic"),
    *("Nirmala UI", "Leelawadee UI", "Noto Sans Devanagari", "Noto Sans Thai"),
)
_MOST_LETTERS = 4000


class _Glyph(NamedTuple):
    family: str
    ems: float


def printable(text: str) -> str:
    """One line in which a letter that no font has is spelt as its code, so it is not lost."""
    line = unicodedata.normalize("NFC", re.sub(r"\s", " ", text[:_MOST_LETTERS]))
    return "".join(c if _glyph(c, False) else f"[U+{ord(c):04X}]" for c in line)


def font_for(line: str, size: float, bold: bool) -> FontProperties:
    glyphs = filter(None, (_glyph(letter, False) for letter in line))
    families = list(dict.fromkeys([_OWN_FAMILY, *(glyph.family for glyph in glyphs)]))
    can_be_bold = bold and all(_glyph(letter, True) for letter in line)
    return _font(families, can_be_bold, size)


def width_of(line: str, size: float, bold: bool = False) -> float:
    """In millimetres."""
    glyphs = filter(None, (_glyph(letter, bold) or _glyph(letter, False) for letter in line))
    return sum(glyph.ems for glyph in glyphs) * size * MM_PER_POINT


def shorten(text: str, width: float, size: float, bold: bool = False) -> str:
    """Cuts out the middle, since long names tend to differ at their ends."""
    line = printable(text)
    if width_of(line, size, bold) <= width:
        return line
    half = (width - width_of("…", size, bold)) / 2
    head, tail = _fitting(line, half, size, bold), _fitting(line[::-1], half, size, bold)
    return f"{line[:head]}…{line[-tail:]}"


def wrap(text: str, width: float, size: float, bold: bool, most: int) -> list[str]:
    """At most `most` lines, broken at spaces where there are any. Line breaks are kept."""
    lines: list[str] = []
    for paragraph in text.strip().splitlines():
        rest = printable(paragraph).strip()
        while rest and len(lines) <= most:
            cut = _fitting(rest, width, size, bold)
            if cut < len(rest) and (space := rest.rfind(" ", 0, cut + 1)) > cut // 3:
                cut = space
            lines.append(rest[:cut])
            rest = rest[cut:].lstrip()
    if len(lines) > most:
        lines[most - 1 :] = [lines[most - 1][:-2] + "…"]
    return lines or [""]


def _fitting(line: str, width: float, size: float, bold: bool) -> int:
    """How many letters fit, but at least one."""
    for count, letter in enumerate(line):
        width -= width_of(letter, size, bold)
        if width < 0:
            return max(count, 1)
    return len(line)


def _font(families: list[str], bold: bool, size: float = 10) -> FontProperties:
    return FontProperties(
        family=families, style="normal", weight="bold" if bold else "normal", size=size
    )


@lru_cache(maxsize=8192)
def _glyph(letter: str, bold: bool) -> _Glyph | None:
    if unicodedata.category(letter).startswith("C"):
        return None
    regular = {font.name for font in fontManager.ttflist if font.weight in (400, "normal")}
    others = [] if bold else [family for family in _OTHER_FAMILIES if family in regular]
    for family in (_OWN_FAMILY, *others):
        font = get_font(findfont(_font([family], bold)))
        if font.get_char_index(ord(letter)):
            font.set_size(100, 72)
            em = font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100
            return _Glyph(family, em)
    return None
