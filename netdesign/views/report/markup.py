"""The pieces of a page. Each takes plain text and escapes it, unless it says otherwise."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path


def document(title: str, body: Iterable[str]) -> str:
    """`body` is markup. The page may load nothing and run nothing."""
    style = (Path(__file__).parent / "style.css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{escape(title)}</title><style>{style}</style></head>\n<body>\n"
        + "\n".join([tag("h1", title), *filter(None, body)])
        + "\n</body></html>\n"
    )


def section(name: str, heading: str, *parts: str) -> str:
    """`parts` are markup."""
    return f'<section id="{name}">{tag("h2", heading)}{"".join(parts)}</section>'


def tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>"


def paragraph(*sentences: str) -> str:
    return tag("p", " ".join(filter(None, sentences))) if any(sentences) else ""


def note(*sentences: str) -> str:
    return paragraph(*sentences).replace("<p>", '<p class="note">', 1)


def bullets(items: Iterable[str]) -> str:
    return f"<ul>{''.join(tag('li', item) for item in items)}</ul>"


def figures(*items: tuple[str, str, str]) -> str:
    """Headline figures, each with its name, its value and a remark."""
    cells = "".join(
        f"<div>{tag('dt', name)}<dd>{tag('b', value)} {escape(remark)}</dd></div> "
        for name, value, remark in items
    )
    return f'<dl class="figures">{cells}</dl>'


def table(name: str, columns: Mapping[str, Sequence[str]]) -> str:
    head = "".join(tag("th", heading[:1].upper() + heading[1:]) for heading in columns)
    rows = "".join(
        f"<tr>{''.join(map(_cell, row))}</tr>" for row in zip(*columns.values(), strict=True)
    )
    return f'<table id="{name}"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'


def _cell(text: str) -> str:
    """A short amount stays on one line with its unit."""
    whole = len(text) <= 14 and not text[:1].isalpha()
    return f'<td class="whole">{escape(text)}</td>' if whole else tag("td", text)
