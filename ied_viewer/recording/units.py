"""Voltage units, however they are spelt."""

import re

MICROVOLTS_PER = {"nV": 1e-3, "uV": 1.0, "mV": 1e3, "V": 1e6}

_PREFIXES = {"nV": "n|nano|н", "uV": "u|µ|μ|micro|mikro|mc|mk|мк", "mV": "m|milli|м", "V": ""}
_CODE_PAGES = ("utf-8", "cp1252", "cp1251", "gbk", "cp932", "cp437", "cp1253")


def normalise_unit(text: str) -> str:
    """`nV`, `uV`, `mV` or `V` for a voltage; any other unit is only trimmed."""
    plain = re.sub(r"[\s\0.\[\]()_-]", "", text).lower()
    for unit, prefixes in _PREFIXES.items():
        if re.fullmatch(f"({prefixes})(v(olts?)?|в)", plain):
            return unit
    return text.strip(" \0")


def stored_voltage(stored: bytes) -> str | None:
    """The voltage that these bytes spell in any code page. They are too few to guess it from."""
    spellings = (stored.decode(codec, "replace") for codec in _CODE_PAGES)
    return next((unit for unit in map(normalise_unit, spellings) if unit in MICROVOLTS_PER), None)
