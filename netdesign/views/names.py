"""Links and lists as a reader would write them. All of it is plain text, still to be escaped."""

from collections.abc import Iterable

from netdesign.model.network import Network


def link_name(network: Network, link: int) -> str:
    """Its ends; and its key, where they alone would not tell it from another."""
    tail, head, *key = network.links[link]
    parallel = key and len(network.matching((tail, head))) > 1
    return f"{tail} {'→' if network.directed else '–'} {head}" + (
        f" ({key[0]})" if parallel else ""
    )


def series(values: Iterable[object], most: int = 12, word: str = "and") -> str:
    """
    >>> series("abc"), series("abcde", 2)
    ('a, b and c', 'a, b and 3 more')
    """
    names = list(map(str, values))
    if len(names) > most + 1:
        names[most:] = [f"{len(names) - most:,} more"]
    return f"{', '.join(names[:-1])} {word} {names[-1]}" if names[1:] else "".join(names)
