"""From the labels that vendors store to channel names and types."""

import re
from collections import Counter
from collections.abc import Sequence

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.recording.channel import Channel, ChannelType, channel_key
from ied_viewer.recording.units import MICROVOLTS_PER, normalise_unit

_SITES = {site.upper(): site for site in POSITIONS}
_SLOWEST_EEG_RATE = 50.0
_PREFIX = re.compile(r"(EEG|POL|SEEG|ECOG|IEEG|DBS)(?:[\s_:-]+|(?=[A-Z]{1,2}[\dZ]))(?=\S)", re.I)
_REFERENCE = re.compile(r"(?<=\S)\s*[-_: ]\s*(REF\d?|LE|RE|AR|AVG?|AVE|CAR|G2|ORG|GND)$", re.I)
_ECG = re.compile(r"(?<![A-Z])E[CK]G", re.I)
_OTHER = re.compile(
    r"\$|EOG|EMG|EXG|S[AP]O2|CO2|TRIG|PHOTIC|EVENT|MARKER|STATUS|RESP|PLETH|PULSE|SNORE|FLOW|"
    r"^(DC|PG|STI|MKR|AUX|MISC|OSAT|TEMP|CHIN|LEG|THOR|CHEST|ABD\w*|BIO|DIG|SLI|GSR|REF|EDF|"
    r"LOC(?!\d)|ROC(?!\d)|LUC|RLC|HR|PR(?!\d)|MK|BPM|IBI|BURSTS|SUPPR|POS\w*|BEAT|VNS)(?![A-Z'])",
    re.I,
)
_NAMED_EEG = re.compile(r"(EEG|CH|CHAN|CHANNEL|E)?[\s_-]*\d+", re.I)
_CONTACT = re.compile(r"([^\W\d_][^\d]*?)[\s_-]*(\d{1,3})(-.*\d)?")


def describe_channels(
    labels: Sequence[str],
    rates: Sequence[float],
    units: Sequence[str],
    stated: Sequence[ChannelType | None] | None = None,
) -> tuple[Channel, ...]:
    """Name and type the channels together, since C3 can be a scalp site or a grid contact.

    `stated` holds the types that the file itself declares.
    """
    plain_units = [normalise_unit(unit) for unit in units]
    names = [_trim(label) for label in labels]
    types = [
        known or _evident_type(label, name, rate, unit)
        for label, name, rate, unit, known in zip(
            labels, names, rates, plain_units, stated or [None] * len(labels), strict=True
        )
    ]
    undecided = [row for row, kind in enumerate(types) if kind is None]
    by_company = _types_by_company([names[r] for r in undecided], [labels[r] for r in undecided])
    decided = dict(zip(undecided, by_company, strict=True))
    final = [kind or decided[row] for row, kind in enumerate(types)]
    names = _unique(_without_shared_reference(names, final))
    return tuple(
        Channel(name=name, label=label, type=kind, rate=rate, unit=unit)
        for name, label, kind, rate, unit in zip(
            names, labels, final, rates, plain_units, strict=True
        )
    )


def _trim(label: str) -> str:
    name = " ".join(label.replace("\0", " ").split()).rstrip(".")
    if (prefix := _PREFIX.match(name)) and not name[prefix.end() :].isdigit():
        name = name[prefix.end() :]
    name = _REFERENCE.sub("", name)
    return re.sub(r"^E[CK]G (?=E[CK]G)", "", name, flags=re.I)


def _sites(name: str) -> list[str]:
    """The one or two 10-10 sites that a name consists of, else nothing."""
    parts = re.split(r"\s*[-:/]\s*", name.upper())
    sites = [_SITES.get(part.rstrip("."), "") for part in parts]
    return sites if len(sites) <= 2 and all(sites) else []


def _evident_type(label: str, name: str, rate: float, unit: str) -> ChannelType | None:
    if _ECG.search(label):
        return ChannelType.ECG
    if _OTHER.search(name) or rate < _SLOWEST_EEG_RATE or (unit and unit not in MICROVOLTS_PER):
        return ChannelType.OTHER
    if re.match(r"SEEG|ECOG|IEEG|DBS", label, re.I):
        return ChannelType.INTRACRANIAL
    return None


def _types_by_company(names: list[str], labels: list[str]) -> list[ChannelType]:
    """A run of numbered contacts is a shaft, unless all of it could be scalp sites."""
    stems = [m[1].upper() if (m := _CONTACT.fullmatch(name)) else "" for name in names]
    on_scalp = [bool(_sites(name)) for name in names]
    sizes = Counter(stems)
    foreign = Counter(stem for stem, site in zip(stems, on_scalp, strict=True) if not site)
    shafts = {stem for stem in foreign if stem and foreign[stem] >= 2}
    scalp = [site and stem not in shafts for site, stem in zip(on_scalp, stems, strict=True)]
    midline = any(site and "Z" in name.upper() for site, name in zip(scalp, names, strict=True))
    in_shafts = sum(sizes[stem] for stem in shafts)
    if not midline and in_shafts > sum(scalp):
        # F1 to F8 among depth electrodes is one more shaft.
        numbers = {name.upper() for name in names}
        shafts |= {stem for stem in sizes if stem and {f"{stem}{n}" for n in (1, 2, 3)} <= numbers}
    has_cap = sum(s and stem not in shafts for s, stem in zip(on_scalp, stems, strict=True)) >= 8

    def decide(name: str, label: str, stem: str, site: bool) -> ChannelType:
        says_eeg = label.upper().startswith("EEG")
        if site and (stem not in shafts or (has_cap and _is_spare_input(stem, names))):
            # Nihon Kohden files its unused inputs under POL, with names such as T1.
            spare = label.upper().startswith("POL") and labels_say_eeg
            return ChannelType.OTHER if spare else ChannelType.SCALP
        if _NAMED_EEG.fullmatch(name) and not (stem == "E" and len(shafts) > 1):
            anonymous = not any(on_scalp) and shafts <= {stem} and (says_eeg or sizes[stem] >= 4)
            return ChannelType.SCALP if anonymous else ChannelType.OTHER
        if stem in shafts:
            spare = has_cap and (sizes[stem] < 4 or stem == "X" or _is_spare_input(stem, names))
            return ChannelType.OTHER if spare else ChannelType.INTRACRANIAL
        if stem and not any(on_scalp) and (not shafts or "-" in name):
            return ChannelType.INTRACRANIAL
        return ChannelType.SCALP if says_eeg and not has_cap else ChannelType.OTHER

    labels_say_eeg = any(label.upper().startswith("EEG") for label in labels)
    return [decide(*row) for row in zip(names, labels, stems, on_scalp, strict=True)]


def _is_spare_input(stem: str, names: list[str]) -> bool:
    """True for Natus's C33 to C128 beside a cap's C3 and C4: no shaft starts that high."""
    numbers = [
        int(match[2])
        for name in names
        if not _sites(name) and (match := _CONTACT.fullmatch(name)) and match[1].upper() == stem
    ]
    return min(numbers, default=0) > 16


def _without_shared_reference(names: list[str], types: list[ChannelType]) -> list[str]:
    """Spell scalp sites properly, and turn Fp1-Cz, Fp2-Cz, … into Fp1, Fp2, …."""
    sites = [_sites(n) if t is ChannelType.SCALP else [] for n, t in zip(names, types, strict=True)]
    pairs = [pair for pair in sites if len(pair) == 2]
    shared = len(pairs) >= 4 and len({reference for _, reference in pairs}) == 1
    return [
        "-".join(found[:1] if shared else found) or name
        for name, found in zip(names, sites, strict=True)
    ]


def _unique(names: list[str]) -> list[str]:
    taken: set[str] = set()
    result = []
    for position, name in enumerate(names, start=1):
        base = candidate = name or f"Channel {position}"
        repeat = 1
        while channel_key(candidate) in taken:
            repeat += 1
            candidate = f"{base} ({repeat})"
        taken.add(channel_key(candidate))
        result.append(candidate)
    return result
