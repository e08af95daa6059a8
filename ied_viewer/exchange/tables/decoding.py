"""From the bytes of a saved table to its text."""

import codecs
import re
import unicodedata

from ied_viewer.errors import IedViewerError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN_ALPHABETS = (
    "äöüßé",
    "àâçéèêëîïôùûüœ",
    "áéíóúüñ¿¡",
    "áàâãçéêíóôõú",
    "àèéìòù",
    "åäöé",
    "åæøé",
)
_SYMBOLS = "µ°±×–—‘’“”„…«»€£§·²½\xa0"
_ODD = re.compile(r"[À-ÿ]{3}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2}(?![A-Za-z])|[a-z][À-Þ£]|£[a-z]")
# Central European letters share their bytes with Western ones, but stand elsewhere in a word:
# ć reads as æ, č as è, ř as ø, ě as ì, ń as ñ, ő as õ, ę as ê, ű as û, ś as œ.
_MISPLACED = re.compile(
    r"[aeiouáí][æø]|[æøè][aeiouáí]|[aeoáí]è|[iu]è$|è[kn](?!e)|[àìòù][a-z]|"
    r"ñ(?![aeiouáéíóú])|õ(?!e)|ã(?![oes]|$)|ê[bdgkz]|iê$|û(?![clmnrst]|$)|œ(?![diu])",
    re.I,
)
_COMMON_PAGES = ("cp1252", "cp1250", "cp1251")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode_table(name: str, stored: bytes, encoding: str | None) -> str:
    """A byte-order mark decides; then `encoding`; then UTF-16, UTF-8 or Western Windows text."""
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if stored.startswith(mark)), None)
    codec = marked or encoding or _unmarked_utf16(stored)
    if codec is None and _CONTROL.search(re.split(rb"[\r\n]", stored[:512].lstrip())[0]):
        raise IedViewerError(f"{name} is not a table. Save it as CSV or .xlsx.")
    try:
        text = stored.decode(codec or "utf-8")
    except LookupError as error:
        raise IedViewerError(
            f"There is no text encoding called {codec}. Give one such as cp1252 or gbk."
        ) from error
    except UnicodeError as error:
        text = stored.decode("cp1252", "replace")
        if codec or (word := _doubtful_word(text)):
            at = getattr(error, "start", 0) if codec else text.index(word)
            row = len(stored[: at + 1].splitlines())
            cause = f"is not {codec}"
            if not codec:
                cause = f"is in a code page that the file does not name ({_readings(word)})"
            raise IedViewerError(
                f"{name}, row {row}: the text {cause}. Save the file as CSV UTF-8, "
                "or give --encoding (such as cp1250, cp1251, cp1252, gbk or shift_jis)."
            ) from error
    # DOS programs end a file with Ctrl+Z.
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _unmarked_utf16(stored: bytes) -> str | None:
    head = stored[:64]
    for codec, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 and head[low::2].count(0) <= len(head) / 16:
            return codec
    return None


def _doubtful_word(text: str) -> str:
    """Another code page, read as this one, gives words that no Western language spells so."""
    for word in dict.fromkeys(re.findall(r"[A-Za-z]*(?:[^\0-\x7f][A-Za-z]*)+", text)):
        letters = {c.lower() for c in set(word) - set(_SYMBOLS) if not c.isascii()}
        is_language = any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
        if not is_language or _ODD.search(word) or _MISPLACED.search(word):
            return str(word)
    return ""


def _readings(word: str) -> str:
    stored = word[:30].encode("cp1252", "ignore")
    readings = (f"{stored.decode(page, 'replace')!r} in {page}" for page in _COMMON_PAGES)
    return ", ".join(readings)


def plain_words(text: str) -> list[str]:
    """The words of a header or a keyword, without case, accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("%", " percent "))
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
