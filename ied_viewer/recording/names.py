"""From the labels that vendors store to channel names."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from ied_viewer.algorithms.electrodes import POSITIONS
from ied_viewer.recording.channel import channel_key

_PREFIX = re.compile(
    r"(EEG|POL|SEEG|ECOG|IEEG|DBS|ЭЭГ|ЕЕГ|脑电|脳波)(?:[\s_:-]+|(?=[A-Z]{1,2}[\dZ]))(?=\S)", re.I
)
_LINKED_EARS = r"\(?[AM]1\s*[+/&]?\s*[AM]2\)?(/2)?|LINKED\w*"
_REFERENCE = re.compile(
    rf"(?<=\S)\s*[-_: ]\s*(REF\d?|LE|RE|AR|AVG?|AVE|AVR|CAR|ORG|GND|{_LINKED_EARS})$", re.I
)
_SECOND_GRID = re.compile(r"(?<=\S)\s*[-_: ]\s*G2$", re.I)
_PAIR = re.compile(r"(.*?(?:\d|\dh|z))\s*[-:/]\s*([^\d\s].*)", re.I)
# Russian systems often spell sites with the Cyrillic letters that look the same.
_LOOKALIKES = str.maketrans("АСМОРТ", "ACMOPT")
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_FEWEST_SHARING = 4


def _ten_five() -> list[str]:
    """The sites that the 10-5 system adds to the 10-10."""
    inner = {"FFC": "FFT", "FC": "FT", "FCC": "FTT", "C": "T", "CCP": "TTP", "CP": "TP"}
    inner |= {"CPP": "TPP"}
    whole = ("AFp", "AF", "AFF", "F", "P", "PPO", "PO", "POO")
    numbers = dict.fromkeys(whole, range(1, 11)) | dict.fromkeys(inner, range(1, 7))
    numbers |= dict.fromkeys(inner.values(), range(7, 11))
    numbers |= dict.fromkeys(("N", "NFp", "Fp", "O", "OI", "I"), range(1, 3))
    sides = [f"{row}{n}{half}" for row in numbers for n in numbers[row] for half in ("", "h")]
    midline = [f"{row}z" for row in (*whole, *inner, "NFp", "OI")]
    return [site for site in (*sides, *midline) if site not in POSITIONS]


_SITES = {site.upper(): site for site in (*POSITIONS, *_ten_five())}


def sites_in(name: str) -> list[str]:
    """The one or two 10-5 sites that a name consists of, else nothing."""
    parts = re.split(r"\s*[-:/]\s*", name.upper().translate(_LOOKALIKES))
    sites = [_SITES.get(part.rstrip("."), "") for part in parts]
    return sites if len(sites) <= 2 and all(sites) else []


def with_latin_sites(label: str) -> str:
    """A site in Cyrillic lookalikes would be lost in a transliteration: С3 is not S3."""
    return re.sub(
        r"[^\W_]+",
        lambda word: word[0].translate(_LOOKALIKES) if sites_in(word[0]) else word[0],
        label,
    )


def trimmed_names(labels: Sequence[str]) -> list[str]:
    """Without what says nothing of the electrode: `EEG Fp1-Ref` is Fp1."""
    names = _without_second_grid([_trim(label) for label in labels])
    return _without_shared_reference(_without_shared_words(names))


def final_names(names: Sequence[str], are_sites: Sequence[bool]) -> list[str]:
    """Sites spelt properly, and a number for each repeat. On a shaft, T3 is no repeat of T7."""
    spelt = [
        (is_site and "-".join(sites_in(name))) or name or f"Channel {position}"
        for position, (name, is_site) in enumerate(zip(names, are_sites, strict=True), start=1)
    ]
    taken: set[str] = set()
    result = []
    for base, is_site in zip(spelt, are_sites, strict=True):
        candidate, repeat = base, 1
        while (key := channel_key(candidate) if is_site else candidate.upper()) in taken or (
            candidate.upper() in taken
        ):
            repeat += 1
            candidate = f"{base} ({repeat})"
        taken |= {key, candidate.upper()}
        result.append(candidate)
    return result


def _trim(label: str) -> str:
    name = " ".join(label.replace("\0", " ").translate(_FULL_WIDTH).split()).rstrip(".")
    if (prefix := _PREFIX.match(name)) and not name[prefix.end() :].isdigit():
        name = name[prefix.end() :]
    name = _REFERENCE.sub("", name)
    return re.sub(r"^E[CK]G (?=E[CK]G)", "", name, flags=re.I)


def _without_second_grid(names: list[str]) -> list[str]:
    """G2 is Micromed's reference, but `L_G2` beside `L_G1` is a contact, and so is `G1-G2`."""
    known = {name.upper() for name in names}

    def is_reference(name: str, rest: str) -> bool:
        siblings = {f"{name[:-1]}{number}".upper() for number in (1, 3)}
        is_pair = rest.upper() == "G1" and "G3-G2" not in known
        return not (siblings & known or is_pair)

    rests = [_SECOND_GRID.sub("", name) for name in names]
    return [r if is_reference(n, r) else n for n, r in zip(names, rests, strict=True)]


def _without_shared_words(names: list[str]) -> list[str]:
    """Drop any words that stand around the sites of a cap, as in `Scalp Fp1` or `Fp1_avg2`."""
    sites_by_frame: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for row, name in enumerate(names):
        words = [] if sites_in(name) else re.finditer(r"[^\W_]+", name)
        if word := next((word for word in words if sites_in(word[0])), None):
            sites_by_frame[name[: word.start()], name[word.end() :]][row] = word[0]
    result = list(names)
    for (before, after), sites in sites_by_frame.items():
        # Implants also have shafts called F, C and P, but none of them is Fp or ends in z.
        only_on_scalp = any(re.search("^FP|Z$", site, re.I) for site in sites.values())
        is_other = re.search("E[OMCK]G|IMP", before + after, re.I)
        if len(sites) >= _FEWEST_SHARING and only_on_scalp and not is_other:
            for row, site in sites.items():
                result[row] = site
    return result


def _without_shared_reference(names: list[str]) -> list[str]:
    """Fp1-Cz, Fp2-Cz, … are Fp1, Fp2, …, and likewise for contacts."""
    pairs = {row: pair for row, name in enumerate(names) if (pair := _PAIR.fullmatch(name))}
    of_sites = {row: pair for row, pair in pairs.items() if sites_in(names[row])}
    of_contacts = {
        row: pair
        for row, pair in pairs.items()
        if row not in of_sites and not re.search("E[OMCK]G", pair[0], re.I)
    }
    result = list(names)
    for group in (of_sites, of_contacts):
        references = Counter(channel_key(pair[2]) for pair in group.values())
        if len(group) >= _FEWEST_SHARING and len(references) == 1:
            for row, pair in pairs.items():
                if channel_key(pair[2]) in references:
                    result[row] = pair[1]
    return result
