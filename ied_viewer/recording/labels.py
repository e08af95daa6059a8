"""What each channel records: named rules, in order of evidence.

Above them all stands the user's choice, which `setups` and `overrides` apply. A rule sees the
channels that no earlier rule has decided, and sees them together: C3 can be a site or a contact.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase
from typing import NamedTuple

from ied_viewer.recording.channel import Channel, ChannelType
from ied_viewer.recording.names import final_names, sites_in, trimmed_names
from ied_viewer.recording.units import MICROVOLTS_PER, normalise_unit

_SLOWEST_EEG_RATE = 50.0
_FEWEST_IN_A_CAP = 8
_LONGEST_SHAFT = 18
_BANK = 32
_ECG = re.compile(r"(?<![A-Z])E[CK]G|ЭКГ|心电|心電", re.I)
_SENSOR = re.compile(
    r"\$|EOG|EMG|EXG|S[AP]O2|CO2|TRIG|PHOTIC|EVENT|MARKER|STATUS|RESP|PLETH|PULSE|SNORE|FLOW|"
    r"ЭОГ|ЭМГ|^(DC|MKR|MARK|AUX|MISC|BIP|OSAT|CHIN|LEG|THOR|CHEST|ABD\w*|BIO|DIG|DIN|GSR|REF|EDF|"
    r"ERG|[HV]EO[GLRU]?|BPM|IBI|BURSTS|SUPPR|BEAT|VNS|STIM?)(?![A-Z'])",
    re.I,
)
# Each is also what some centre calls a shaft: HR is the heart rate, or the right hippocampus.
_SENSOR_OR_SHAFT = re.compile(
    r"(PG|TEMP|SLI|LOC|ROC|LUC|RLC|HR|PR|MK|POS\w*?|LAT|RAT|TIB[LR]?)(?![A-Z'])", re.I
)
_NUMBERED = re.compile(r"(EEG|CH|CHAN|CHANNEL|EL|ELEC|ELECTRODE)?[\s_#-]*\d+", re.I)
_CONTACT = re.compile(r"([^\W\d_][^\d]*?)[\s_-]*(\d{1,3})(-.+)?")
_INTRACRANIAL = re.compile("SEEG|ECOG|IEEG|DBS", re.I)
# Nihon Kohden's inputs are DC01, DC02, …, but Natus's are spelt like a shaft's contacts.
_DC_CONTACT = re.compile(r"DC ?[1-9]\d?(-.+)?", re.I)
VERTEX = re.compile(r"CZ|VREF|VERTEX REFERENCE", re.I)


class Verdict(NamedTuple):
    """`names_site` is False where a name such as A1 or C3 is only the number of an input."""

    type: ChannelType
    guessed: bool = False
    names_site: bool = True


_SCALP, _DEPTH = Verdict(ChannelType.SCALP), Verdict(ChannelType.INTRACRANIAL)
_OTHER = Verdict(ChannelType.OTHER)


@dataclass(frozen=True, eq=False)
class _Row:
    label: str
    name: str
    rate: float
    unit: str
    stated: ChannelType | None

    @cached_property
    def is_site(self) -> bool:
        return bool(sites_in(self.name))

    @cached_property
    def stem(self) -> str:
        """The letters of a numbered name, or of the first of a pair."""
        return match[1].upper() if (match := _CONTACT.fullmatch(self.name)) else ""

    @cached_property
    def number(self) -> int:
        return int(match[2]) if (match := _CONTACT.fullmatch(self.name)) else 0


@dataclass(frozen=True)
class _Sheet:
    """`rows` are still undecided. `biosemi` says that the file looks like that maker's."""

    rows: list[_Row]
    decided: dict[_Row, Verdict]
    biosemi: bool

    @cached_property
    def stems(self) -> dict[str, list[_Row]]:
        stems = defaultdict(list)
        for row in self.rows:
            if row.stem:
                stems[row.stem].append(row)
        return dict(stems)

    @cached_property
    def sites(self) -> list[_Row]:
        return [row for row in self.rows if row.is_site]

    def count(self, kind: ChannelType) -> int:
        return sum(verdict.type is kind for verdict in self.decided.values())


_Verdicts = dict[_Row, Verdict]


def _stated_types(sheet: _Sheet) -> _Verdicts:
    """What BIDS says, or else the format."""
    return {row: Verdict(row.stated) for row in sheet.rows if row.stated}


def _hearts(sheet: _Sheet) -> _Verdicts:
    return {row: Verdict(ChannelType.ECG) for row in sheet.rows if _ECG.search(row.label)}


def _sensors(sheet: _Sheet) -> _Verdicts:
    """Named as something else, too slow for EEG, or no voltage."""
    shaft = _dc_shaft((row.label, row.name) for row in sheet.rows)
    return {
        row: _OTHER
        for row in sheet.rows
        if (_SENSOR.search(row.name) and row.name not in shaft)
        or row.rate < _SLOWEST_EEG_RATE
        or (row.unit and row.unit not in MICROVOLTS_PER)
    }


def _dc_shaft(labels_and_names: Iterable[tuple[str, str]]) -> set[str]:
    """The DC channels whose labels say that they are intracranial, unless there is a DC01."""
    names = {name for label, name in labels_and_names if _INTRACRANIAL.match(label)}
    return set() if "DC01" in names else {name for name in names if _DC_CONTACT.fullmatch(name)}


def _labelled_intracranial(sheet: _Sheet) -> _Verdicts:
    return {row: _DEPTH for row in sheet.rows if _INTRACRANIAL.match(row.label)}


def _sensors_named_like_shafts(sheet: _Sheet) -> _Verdicts:
    """One or two are sensors, such as the legs' LAT1 and LAT2, or the eyes' E1 and E2."""
    has_cap = len(sheet.sites) >= _FEWEST_IN_A_CAP or any(not r.stem for r in sheet.sites)

    def is_sensor(row: _Row) -> bool:
        fellows = sheet.stems.get(row.stem, [])
        if row.stem == "E":
            return bool(sheet.sites) and max(fellow.number for fellow in fellows) <= 2
        if not _SENSOR_OR_SHAFT.match(row.name):
            return False
        is_contact_pair = row.stem and "-" in row.name and not sheet.sites
        return len(fellows) < (4 if has_cap else 3) and not is_contact_pair

    return {row: _OTHER for row in sheet.rows if is_sensor(row)}


def _geodesic_net(sheet: _Sheet) -> _Verdicts:
    """EGI numbers from E1, and may add the vertex or call some sensors by their 10-20 names."""
    net = sheet.stems.get("E", [])
    if len(net) < max(4, len(sheet.sites)) or _shaft_stems(sheet) != {"E"}:
        return {}
    vertex = [row for row in sheet.rows if VERTEX.fullmatch(row.name)]
    verdict = Verdict(ChannelType.SCALP, guessed=len(net) < _BANK and not vertex)
    return dict.fromkeys([*net, *vertex], verdict)


def _biosemi_banks(sheet: _Sheet) -> _Verdicts:
    """BioSemi fills banks of 32 from A1. No shaft is that long, but a grid may be."""
    letters = ascii_uppercase[: len(sheet.stems)]
    banks = [sheet.stems.get(letter, []) for letter in letters]
    rows = [row for bank in banks for row in bank]
    if not rows or not all(banks) or any(row.number > _BANK or "-" in row.name for row in rows):
        return {}
    if any(len(bank) < _BANK - 4 for bank in banks[:-1]):
        return {}
    if len(banks[0]) <= (2 if sheet.biosemi else _LONGEST_SHAFT):
        return {}
    certain = len(banks) >= 4 or (sheet.biosemi and len(rows) % _BANK == 0)
    return dict.fromkeys(rows, Verdict(ChannelType.SCALP, not certain, names_site=False))


def _numbered_inputs(sheet: _Sheet) -> _Verdicts:
    """Bare numbers are spare inputs beside named electrodes. Alone, they could be anything."""
    numbered = [row for row in sheet.rows if _NUMBERED.fullmatch(row.name)]
    shafts = _shaft_stems(sheet) - {row.stem for row in numbered}
    if shafts:  # EL and CH are then two more shafts
        numbered = [row for row in numbered if row.stem not in ("EL", "CH")]
    named = len(sheet.sites) + sheet.count(ChannelType.SCALP)
    says_eeg = any(row.label.upper().startswith("EEG") for row in numbered)
    enough = len(numbered) > 2 * named and (len(numbered) >= 4 or says_eeg)
    alone = enough and named < _FEWEST_IN_A_CAP and not shafts
    return dict.fromkeys(numbered, Verdict(ChannelType.SCALP, guessed=True) if alone else _OTHER)


def _spare_inputs(sheet: _Sheet) -> _Verdicts:
    """Beside a cap: X1, X2, …, a stray pair, and Natus's C33 to C128. No shaft starts that high."""
    says_eeg = any(row.label.upper().startswith("EEG") for row in sheet.rows)
    # Nihon Kohden files its unused inputs under POL, with names such as T1.
    shafts = _shaft_stems(sheet)
    spare = [
        row
        for row in sheet.sites
        if says_eeg and row.label.upper().startswith("POL") and row.stem not in shafts
    ]
    if sum(row.stem not in shafts for row in sheet.sites) >= _FEWEST_IN_A_CAP:
        for stem, rows in sheet.stems.items():
            foreign = [row for row in rows if not row.is_site]
            if len(rows) < 4 or stem == "X" or all(row.number > 16 for row in foreign):
                spare += foreign
    return dict.fromkeys(spare, _OTHER)


def _shafts_and_grids(sheet: _Sheet) -> _Verdicts:
    """Runs of numbered contacts. One run by itself is a guess, unless its name has a side."""
    shafts = _shaft_stems(sheet)
    rows = [row for stem in shafts for row in sheet.stems[stem]]
    telling = any(re.match(r"[LR].|.*['’]|G$|GR|STRIP|DEPTH", stem) for stem in shafts)
    certain = telling or sheet.count(ChannelType.INTRACRANIAL) > 0
    certain |= len(shafts) > 1 and not all(row.is_site for row in rows)
    return dict.fromkeys(rows, Verdict(ChannelType.INTRACRANIAL, guessed=not certain))


def _scalp_sites(sheet: _Sheet) -> _Verdicts:
    return dict.fromkeys(sheet.sites, _SCALP)


def _leftovers(sheet: _Sheet) -> _Verdicts:
    scalp, depth = sheet.count(ChannelType.SCALP), sheet.count(ChannelType.INTRACRANIAL)

    def verdict(row: _Row) -> Verdict:
        if row.stem and not scalp and (not depth or "-" in row.name):
            return Verdict(ChannelType.INTRACRANIAL, not depth and row.stem[0] not in "LR")
        if row.label.upper().startswith("EEG") and scalp < _FEWEST_IN_A_CAP:
            return Verdict(ChannelType.SCALP, guessed=not scalp)
        return _OTHER

    return {row: verdict(row) for row in sheet.rows}


_RULES: tuple[Callable[[_Sheet], _Verdicts], ...] = (
    _stated_types,
    _hearts,
    _sensors,
    _labelled_intracranial,
    _sensors_named_like_shafts,
    _geodesic_net,
    _biosemi_banks,
    _numbered_inputs,
    _spare_inputs,
    _shafts_and_grids,
    _scalp_sites,
    _leftovers,
)


def _shaft_stems(sheet: _Sheet) -> set[str]:
    """Those with two names that are no sites; without a cap, also F1, F2, F3, … and their like."""
    shafts = {s for s, rows in sheet.stems.items() if sum(not row.is_site for row in rows) >= 2}
    runs = {
        stem
        for stem, rows in sheet.stems.items()
        if {1, 2, 3} <= {row.number for row in rows if _stays_on_stem(row)}
    }
    rest = [row for row in sheet.sites if row.stem not in shafts | runs]
    contacts = sum(len(sheet.stems[stem]) for stem in shafts)
    contacts += sheet.count(ChannelType.INTRACRANIAL)
    in_an_implant = len(rest) < min(contacts, _FEWEST_IN_A_CAP) or not rest
    return shafts | runs if in_an_implant else shafts


def _stays_on_stem(row: _Row) -> bool:
    """True for F1 and for F1-F2, but not for F1-C1."""
    second = row.name.upper().partition("-")[2]
    return second.rstrip("0123456789") in ("", row.stem)


def describe_channels(
    labels: Sequence[str],
    rates: Sequence[float],
    units: Sequence[str],
    stated: Sequence[ChannelType | None] | None = None,
    *,
    biosemi: bool = False,
) -> tuple[Channel, ...]:
    """Name and type the channels. `stated` holds the types that BIDS or the file declares."""
    columns = labels, trimmed_names(labels), rates, map(normalise_unit, units)
    rows = [_Row(*row) for row in zip(*columns, stated or [None] * len(labels), strict=True)]
    biosemi |= any(re.fullmatch(r"EXG\d", label) for label in labels)
    decided: _Verdicts = {}
    for rule in _RULES:
        decided |= rule(_Sheet([row for row in rows if row not in decided], decided, biosemi))
    # A stated type says that A1 is on the scalp, but not that it is no ear.
    on_scalp = _Sheet([row for row in rows if row.stated is ChannelType.SCALP], {}, biosemi)
    decided |= dict.fromkeys(_biosemi_banks(on_scalp), _SCALP._replace(names_site=False))
    verdicts = [decided[row] for row in rows]
    are_sites = [v.type is ChannelType.SCALP and v.names_site for v in verdicts]
    return tuple(
        Channel(
            name=name,
            label=row.label,
            type=verdict.type,
            rate=row.rate,
            unit=row.unit,
            guessed=verdict.guessed,
            site=None if verdict.names_site else "",
        )
        for row, verdict, name in zip(
            rows, verdicts, final_names([row.name for row in rows], are_sites), strict=True
        )
    )


def names_a_sensor(channel: Channel) -> bool:
    """Whether its label says that it is no EEG, whatever its type."""
    is_contact = _dc_shaft([(channel.label, channel.name)])
    return bool(_ECG.search(channel.label) or _SENSOR.search(channel.name)) and not is_contact


def possible_dc_shaft(channels: Sequence[Channel]) -> list[str]:
    """In an implant, the channels taken for DC inputs that could as well be contacts."""
    others = [c.name for c in channels if c.type is ChannelType.OTHER and c.unit in MICROVOLTS_PER]
    names = [name for name in others if _DC_CONTACT.fullmatch(name)]
    in_an_implant = any(channel.type is ChannelType.INTRACRANIAL for channel in channels)
    return names if in_an_implant and len(names) >= 3 and "DC01" not in others else []


def listed(names: Iterable[str], at_most: int = 4) -> str:
    """Such as "A1, A2, A3 … A19"."""
    *first, last = names
    if len(first) < at_most:
        return ", ".join([*first, last])
    return f"{', '.join(first[: at_most - 1])} … {last}"
