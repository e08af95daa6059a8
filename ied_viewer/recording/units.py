"""Voltage units, however they are spelt."""

import re

MICROVOLTS_PER = {"nV": 1e-3, "uV": 1.0, "mV": 1e3, "V": 1e6}

_PREFIXES = {"nV": "n|nano", "uV": "u|µ|μ|micro|mikro|mc|mk", "mV": "m|milli", "V": ""}


def normalise_unit(text: str) -> str:
    """`nV`, `uV`, `mV` or `V` for a voltage; any other unit is only trimmed."""
    plain = re.sub(r"[\s\0.\[\]()_-]", "", text).lower()
    for unit, prefixes in _PREFIXES.items():
        if re.fullmatch(f"({prefixes})v(olts?)?", plain):
            return unit
    return text.strip(" \0")
