"""`read`: a networkx graph from a topology file, whatever its format."""

import re
from typing import Any

from netdesign.errors import FileFormatError, suggestion
from netdesign.io.files import PathLike, accessing
from netdesign.io.readers import (
    delimited,
    gml,
    graphml,
    nodelink,
    sndlib,
    steiner,
    tables,
    workbook,
)
from netdesign.io.readers.content import decoded, unpacked
from netdesign.io.readers.draft import Draft, Fault
from netdesign.io.readers.markup import parse_xml
from zdd_core import InputError

_SIGNS = {
    "xml": r"\A\s*<([?!]|(\w+:)?(graphml|network|html|gexf)\b|[^,;\n]*>[ \t]*$)",
    "json": r'\A\s*(\{\s*("|\}|\Z)|\[\s*[\[{\]])',
    "sndlib": r"\A\s*\?SNDlib|^[ \t]*(NODES|LINKS)[ \t]*\(",
    "stp": r"\A\s*33D32945|^[ \t]*SECTION[ \t]+(Graph|Comment)[ \t]*$",
    "gml": r"(^[ \t]{0,99}|\"[ \t]{1,9})graph\s{0,99}\[",
}
_TEXT_READERS = {
    "json": nodelink.parse,
    "sndlib": sndlib.parse_native,
    "stp": steiner.parse_stp,
    "dimacs": steiner.parse_dimacs,
    "gml": gml.parse,
}
_ALIASES = {"graphml": "xml", "csv": "table", "tsv": "table", "edgelist": "table", "gr": "stp"}
_SNIFFED = 200_000


def read(
    path: PathLike,
    *,
    format: str | None = None,
    directed: bool | None = None,
    merge: bool = False,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Any:
    """Every node and link of a SNDlib, GML, GraphML, CSV, TSV, xlsx, edge list, SteinLib, PACE,
    DIMACS or node-link JSON file, gzipped or not. The content tells the format.

    Parallel links make a multigraph, unless `merge` keeps only the first of each pair. `directed`
    overrules the file. For tables, `source` and `target` name the end columns (or number them,
    from 0), `header` says whether there is a header row, `sheet` picks a worksheet and `decimal`
    is "." or ",". `encoding` names a code page.
    """
    known = [*_TEXT_READERS, *_ALIASES, "xml", "table", "xlsx"]
    if format is not None and format not in known:
        raise InputError(f"unknown format {format!r}{suggestion(format, known)}")
    options = tables.Options(source, target, header, decimal)
    with accessing(path, "read") as name:
        try:
            data = unpacked(name)
            if data.startswith(b"PK\x03\x04"):
                draft = workbook.parse(data, sheet, options)
            else:
                draft = _parse_text(decoded(data, encoding, name), format, options)
            return draft.graph(directed, merge)
        except Fault as fault:
            where = name if fault.line is None else f"{name}, line {fault.line}"
            raise FileFormatError(f"{where}: {fault.cause}") from None


def _parse_text(text: str, format: str | None, options: tables.Options) -> Draft:
    if not text.strip():
        raise Fault("the file is empty")
    kind = _detected(text[:_SNIFFED]) if format is None else _ALIASES.get(format, format)
    if kind == "xml" or (kind == "sndlib" and text.lstrip().startswith("<")):
        root = parse_xml(text)
        if root.tag not in ("graphml", "network"):
            raise Fault(f"XML that starts with <{root.tag}> is not GraphML or SNDlib", root.line)
        return graphml.parse(root) if root.tag == "graphml" else sndlib.parse_xml(root)
    return _TEXT_READERS[kind](text) if kind in _TEXT_READERS else delimited.parse(text, options)


def _detected(start: str) -> str:
    if steiner.is_dimacs(start):
        return "dimacs"
    kinds = (kind for kind, sign in _SIGNS.items() if re.search(sign, start, re.I | re.M))
    return next(kinds, "table")
