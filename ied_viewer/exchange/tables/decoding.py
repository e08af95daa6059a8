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
        if codec or not _is_western(text):
            row = len(stored[: getattr(error, "start", 0) + 1].splitlines())
            cause = f"is not {codec}" if codec else "is in a code page that the file does not name"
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


def _is_western(text: str) -> bool:
    """Another code page, read as this one, gives runs of accents or a mix that no language has."""
    letters = {c.lower() for c in set(text) - set(_SYMBOLS) if not c.isascii()}
    odd = re.search(r"[À-ÿ]{3}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2}(?![A-Za-z])|[a-z][À-Þ£]", text)
    is_language = any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
    return is_language and not odd


def plain_words(text: str) -> list[str]:
    """The words of a header or a keyword, without case, accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("%", " percent "))
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
