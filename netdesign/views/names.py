"""Links and lists as a reader would write them. All of it is plain text, still to be escaped."""

import re
import unicodedata
from collections.abc import Iterable

from netdesign.model.network import Network

_TURNING = {"R", "AL", "AN", "RLE", "RLO", "RLI", "LRE", "LRO", "LRI", "FSI", "PDI"}
_MARKS = re.compile("[\u2066-\u2069]")
_ISOLATED = re.compile("\u2066[^\u2066-\u2069]*\u2069")


def isolated(name: object) -> str:
    """A name that cannot reorder the text around it, as one written right to left would."""
    text = str(name)
    bare = _ISOLATED.sub("", text)  # as in a link's name, which is safe already
    if bare.isascii() or _TURNING.isdisjoint(map(unicodedata.bidirectional, bare)):
        return text
    return f"\u2066{_MARKS.sub('', text)}\u2069"


def link_name(network: Network, link: int) -> str:
    """Its ends; and its key, where they alone would not tell it from another."""
    tail, head, *key = network.links[link]
    parallel = key and len(network.matching((tail, head))) > 1
    name = route_name(network, (tail, head))
    return f"{name} ({isolated(key[0])})" if parallel else name


def route_name(network: Network, nodes: Iterable[object]) -> str:
    return (" → " if network.directed else " – ").join(map(isolated, nodes))


def series(values: Iterable[object], most: int = 12, word: str = "and") -> str:
    """
    >>> series("abc"), series("abcde", 2)
    ('a, b and c', 'a, b and 3 more')
    """
    names = list(map(isolated, values))
    if len(names) > most + 1:
        names[most:] = [f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if names[1:] else "".join(names)
