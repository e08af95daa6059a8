"""A recording's texts, in whichever code page its system wrote them.

A note is a few words, too short for the usual detectors. So each likely language is asked how many
bits the file's texts would cost in it, and the cheapest wins.
"""

import codecs
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from ied_viewer.errors import IedViewerError

CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_ASCII_BITS, _SYMBOL_BITS, _FOREIGN_BITS = 4.5, 8.0, 18.0
_CLOSE_BITS = 2.5
_BYTES_JUDGED = 4000
_SYMBOLS = "µ°±×–—‘’“”„…«»€§·²№\xa0"
_CHINESE_OF_EEG = (
    "癫痫样放睁闭眼发作棘尖慢波睡眠清醒过度换气闪光刺激开始结束左右侧患者记录脑电导联额颞顶枕中央"
)
_JAPANESE_OF_EEG = "開閉眼発作棘鋭徐波睡眠覚醒過呼吸光刺激始終了左右側体動記録脳頭部安静"
_CYRILLIC_OF_EEG = ("ЭЭГ", "ЭКГ", "ЭМГ", "ЭОГ", "ОГ", "ЗГ", "ГВ", "ФС")
_WORD = re.compile(r"[^\W\d_]+")


@dataclass(frozen=True)
class CodePage:
    """UTF-8 is read as such wherever it is valid, since files mix it with their own code page."""

    codec: str = "cp1252"
    warnings: tuple[str, ...] = ()

    def decode(self, stored: bytes) -> str:
        text = _as_utf8(stored)
        return stored.decode(self.codec, "replace") if text is None else text


def choose_code_page(texts: Iterable[bytes], encoding: str | None = None) -> CodePage:
    """The user's `encoding`, or else the one that suits all of a file's texts best."""
    if encoding:
        return CodePage(checked_encoding(encoding))
    foreign = dict.fromkeys(text.strip(b" \0") for text in texts if _as_utf8(text) is None)
    if not foreign:
        return CodePage()
    sample = b"\n".join(foreign)[:_BYTES_JUDGED]
    ranked = sorted(
        (prior + cost(text := sample.decode(codec, "replace")), text, codec)
        for codec, prior, cost in _LANGUAGES
    )
    bits, text, codec = ranked[0]
    rival = next((other for b, t, other in ranked if t != text and b < bits + _CLOSE_BITS), None)
    if rival is None:
        return CodePage(codec)
    doubt = (
        f"The file does not name its code page. Its text is read as {CODE_PAGES[codec]} ({codec}), "
        f"but may be {CODE_PAGES[rival]}. If it looks wrong, give --encoding {rival}, or choose "
        "Recording > Text encoding."
    )
    return CodePage(codec, (doubt,))


def decode_text(stored: bytes) -> str:
    """One text by itself."""
    return choose_code_page([stored]).decode(stored)


def checked_encoding(name: str) -> str:
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError) as error:
        raise IedViewerError(
            f"There is no text encoding called {name}. Give one such as cp1251 or gbk."
        ) from error
    return name


def _as_utf8(stored: bytes) -> str | None:
    """A field of fixed width may end inside a character."""
    try:
        return stored.decode()
    except UnicodeDecodeError as error:
        whole = stored[: error.start]
        cut = error.reason == "unexpected end of data" and not whole.isascii()
        return codecs.decode(whole) if cut else None


def _letter_bits(alphabet: str, letter: str) -> float:
    """`alphabet` has its commonest letters first."""
    if letter.isascii():
        return _ASCII_BITS
    if (listed := letter if letter in alphabet else letter.lower()) in alphabet:
        return 3.0 + 4.5 * alphabet.index(listed) / max(len(alphabet), 12)
    return _SYMBOL_BITS if letter in _SYMBOLS else _FOREIGN_BITS


def _odd_case(word: str) -> bool:
    return not (word.islower() or word.isupper() or word.istitle())


def _latin_bits(accents: str, text: str) -> float:
    """Accents are few in a word, and rarely stand together."""
    bits = sum(_letter_bits(accents, letter) for letter in text)
    for word in (word for word in _WORD.findall(text) if not word.isascii()):
        together = sum(len(run) - 1 for run in re.findall(r"[^\0-\x7f]+", word))
        bare = not re.search("[A-Za-z]", word)
        bits += 3 * together + 4 * bare * len(word) + 6 * (_odd_case(word) and "µ" not in word)
    return bits


def _alphabet_bits(alphabet: str, text: str) -> float:
    """Words in another alphabet do not mix with Latin letters."""
    bits = sum(_letter_bits(alphabet, letter) for letter in text)
    for word in (word for word in _WORD.findall(text) if not word.isascii()):
        mixed = bool(re.search("[A-Za-z]", word))
        bits -= 6 * (word.upper() in _CYRILLIC_OF_EEG)
        bits += 12 * mixed + 7 * _odd_case(word) + 4 * (len(word) == 1) + word.isupper()
    return bits


def _ideograph_bits(codec: str, common: range, of_eeg: str, text: str) -> float:
    """A code page puts its everyday characters together, at the `common` first bytes."""

    def bits(letter: str) -> float:
        if letter.isascii():
            return _ASCII_BITS
        if letter in of_eeg or (codec == "cp932" and "ぁ" <= letter <= "ー"):
            return 6.5
        if "ｦ" <= letter <= "ﾟ":  # narrow kana, which are a byte each and come in words
            return 7.0 if re.search("[ｦ-ﾟ]{2}", text) else _FOREIGN_BITS
        stored = letter.encode(codec, "replace")
        usual = stored[0] in common and (codec != "gbk" or stored[-1] > 0xA0)
        return 12.5 if usual or letter in "，。、：（）μ　" else 24.0

    inside_words = len(re.findall(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text))
    return sum(map(bits, text)) + 4 * inside_words


_LANGUAGES: tuple[tuple[str, float, Callable[[str], float]], ...] = (
    *(
        ("cp1252", 0.0, partial(_latin_bits, accents))
        for accents in ("üäöß", "éèàêçôîùâûëïœ", "óíáéñúü", "ãçáéíóõêúâôà", "àèùòìé", "äåö", "øåæ")
    ),
    *(
        ("cp1250", 1.5, partial(_latin_bits, accents))
        for accents in ("łęąóżśćńź", "íáéěřýčžšůúňťď", "čšžćđ", "éáóöőíüúű", "ăîţşâ")
    ),
    ("cp1254", 2.0, partial(_latin_bits, "ıüşçğöİ")),
    ("cp1251", 1.0, partial(_alphabet_bits, "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфіїєъё")),
    ("cp1253", 4.0, partial(_alphabet_bits, "αοιετσνηυρπκμλςίάέόήωδγχύθώφβξζψ")),
    ("gbk", 0.0, partial(_ideograph_bits, "gbk", range(0xB0, 0xD8), _CHINESE_OF_EEG)),
    ("cp932", 1.0, partial(_ideograph_bits, "cp932", range(0x88, 0x99), _JAPANESE_OF_EEG)),
)
