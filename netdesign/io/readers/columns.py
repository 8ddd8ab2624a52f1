"""What a column holds, from its header: a link's end, a length, a quantity or text."""

import re
from collections.abc import Sequence
from typing import Any

from netdesign.io.readers.cells import text_of

_STARTS = "source src from fr start origin orig begin tail".split()  # noqa: SIM905
_ENDS = "target tgt to dst dest destination end sink head".split()  # noqa: SIM905
_TWINS = [
    *((start, end) for start in _STARTS for end in _ENDS),
    ("init", "term"),
    *((start, end) for start in ("von", "start", "quelle") for end in ("nach", "bis", "ziel")),
    ("origine", "destination"),
    ("départ", "arrivée"),
    ("de", "à"),
    ("de", "vers"),
    *((start, "destino") for start in ("origen", "origem")),
    ("desde", "hasta"),
    ("origine", "destinazione"),
    ("van", "naar"),
    ("f", "t"),
    ("a", "b"),
    ("a", "z"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
    ("0", "1"),
]
# Words that leave a header still about a node, unlike "from date" or "rating a".
_NODE_WORDS = re.compile(
    r"(node|bus|site|station|city|vertex|end|endpoint|point|router|switch|host|location|pop|town"
    r"|substation|airport|stop|terminal|device|knoten|ort|name|id|code|n|v)*"
)
_MARKERS = {marker for twins in _TWINS for marker in twins}
KILOMETRES = {
    **dict.fromkeys(["km", "kms", "kilometres", "kilometers"], 1),
    **dict.fromkeys(["m", "metres", "meters"], 0.001),
    **dict.fromkeys(["mi", "mile", "miles"], 1.609344),
    **dict.fromkeys(["ft", "feet"], 0.0003048),
}
_LENGTH = re.compile(
    r"(?:(?:route|cable|fibre|fiber|link|span|line|duct|trench|segment|total|road|path|edge"
    r"|section|track|pipe|kabel|trassen|strecken) ?)?"
    r"(length|len|distance|dist|länge|laenge|entfernung|distanz|longueur|distancia|distância"
    r"|distanza|lunghezza|lengte|afstand)? ?(?:in |en )?"
    rf"({'|'.join(KILOMETRES)})?"
)
_PRICES = "costs?|price|capex|kosten|preis|coût|cout|prix|coste|costo|custo"
_QUANTITIES = re.compile(
    rf"weight|length|distance|dist|km|{_PRICES}|opex|capacity|bandwidth|delay|latency|time"
    r"|availability|reliability|probability|load|demand|population|value|metric|resistance"
)
_PRICE = re.compile(rf"((total|build)[ _])?({_PRICES})([ _(\[]+(in )?(\W|[a-z]{{3}})[)\]]?)?")
_TEXT = re.compile(r"(.*[ _])?(u?id|name|label|code)")
_REMARK = re.compile(r"(.*[ _])?(note|comment|remark|description|bemerkung|kommentar)(s|en|e)?")


def tidy(cell: Any) -> str:
    return " ".join(str(cell).split()).lower()


def _words(cell: Any) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(cell))
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def _stems(cell: Any, marker: str) -> set[str]:
    """What is left of the header once the marker is taken from either end or as a word."""
    words = _words(cell)
    whole = "".join(words)
    stems = {"".join(words[:i] + words[i + 1 :]) for i, word in enumerate(words) if word == marker}
    joined = {whole.removeprefix(marker), whole.removesuffix(marker)} - {whole}
    return stems | {stem for stem in joined if _NODE_WORDS.fullmatch(stem)}


def end_columns(header: Sequence[Any]) -> list[tuple[int, int]]:
    """The likeliest (source, target) columns; several where the header leaves it open."""
    if len(header) > 500:
        return []
    short = [(i, cell) for i, cell in enumerate(header) if 0 < len(str(cell)) < 100]
    stems = {m: {s: i for i, cell in short for s in _stems(cell, m)} for m in _MARKERS}
    ranked: dict[int, list[tuple[int, int]]] = {}
    for first, second in _TWINS:
        for stem in sorted(stems[first].keys() & stems[second].keys()):
            pair = stems[first][stem], stems[second][stem]
            if pair[0] != pair[1] and _NODE_WORDS.fullmatch(stem):
                rank = (0 if len(first) > 1 else 2) + (bool(stem) == (len(first) > 1))
                ranked.setdefault(rank, []).append(pair)
    return list(dict.fromkeys(ranked[min(ranked)])) if ranked else []


def is_about_a_node(name: Any) -> bool:
    """As "Name", "Bus code" and "Full_name" are."""
    return is_text(name) or _NODE_WORDS.fullmatch("".join(_words(name)) or "?") is not None


def length_unit(name: Any) -> str | None:
    """The unit of a column of lengths, "" if it states none, and None for any other column."""
    match = _LENGTH.fullmatch(" ".join(_words(name)))
    if match is None or not (match[1] or match[2] in ("km", "miles", "metres", "meters")):
        return None
    return match[2] or ""


def is_quantity(name: Any) -> bool:
    words = [] if is_text(name) or is_remark(name) else _words(name)
    return any(map(_QUANTITIES.fullmatch, words))


def is_price(name: Any) -> bool:
    """As "Cost (£)" is, and "cost per km" is not."""
    return _PRICE.fullmatch(tidy(name)) is not None


def is_text(name: Any) -> bool:
    """Whether the column's digits are names, such as an id's."""
    return _TEXT.fullmatch(tidy(name)) is not None


def is_remark(name: Any) -> bool:
    return _REMARK.fullmatch(tidy(name)) is not None


def attribute_names(header: Sequence[Any], skipped: Sequence[int]) -> dict[int, str]:
    """A name for each other column. One that is blank or taken gets the column's number."""
    names: dict[str, int] = {}
    for column, cell in enumerate(header):
        if column not in skipped:
            name = text_of(tidy(cell))
            while not name or name in names:
                name = f"{name or 'column'} {column + 1}"
            names[name] = column
    return {column: name for name, column in names.items()}
