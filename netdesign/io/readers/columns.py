"""Recognise the two columns that hold a link's ends, from their headers."""

import re
from collections.abc import Sequence
from typing import Any

_STARTS = "source src from fr start origin orig begin tail".split()  # noqa: SIM905
_ENDS = "target tgt to dst dest destination end sink head".split()  # noqa: SIM905
_TWINS = [
    *((start, end) for start in _STARTS for end in _ENDS),
    ("von", "nach"),
    ("f", "t"),
    ("a", "b"),
    ("a", "z"),
    ("u", "v"),
    ("i", "j"),
    ("1", "2"),
]
# Words that leave a header still about a node, unlike "from date" or "rating a".
_NODE_WORDS = re.compile(
    r"(node|bus|site|station|city|vertex|end|endpoint|point|router|switch|host|location|pop|town"
    r"|airport|stop|terminal|device|name|id|code|n|v)*"
)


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
    markers = {marker for twins in _TWINS for marker in twins}
    stems = {m: {s: i for i, cell in enumerate(header) for s in _stems(cell, m)} for m in markers}
    ranked: dict[int, list[tuple[int, int]]] = {}
    for first, second in _TWINS:
        for stem in sorted(stems[first].keys() & stems[second].keys()):
            pair = stems[first][stem], stems[second][stem]
            if pair[0] != pair[1] and _NODE_WORDS.fullmatch(stem):
                rank = (0 if len(first) > 1 else 2) + (bool(stem) == (len(first) > 1))
                ranked.setdefault(rank, []).append(pair)
    return list(dict.fromkeys(ranked[min(ranked)])) if ranked else []
