"""Tell a file's format from its content, and hand it to that format's reader."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from netdesign.errors import FileFormatError, suggestion
from netdesign.io.files import PathLike, accessing
from netdesign.io.readers import (
    archives,
    delimited,
    geojson,
    gexf,
    gml,
    gnpy,
    graphml,
    kml,
    market,
    matpower,
    nodelink,
    overlay,
    pajek,
    positions,
    routes,
    sites,
    sndlib,
    steiner,
    tables,
    tntp,
    workbook,
)
from netdesign.io.readers.content import decoded, unpacked
from netdesign.io.readers.documents import parse_json
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.fault import UNKNOWN, Fault
from netdesign.io.readers.markup import parse_xml
from netdesign.io.readers.options import Options
from netdesign.io.readers.routes import Drawing
from zdd_core import InputError


def _xml(text: str, options: Options) -> Draft | Drawing:
    root = parse_xml(text)
    if root.tag == "kml":
        return kml.parse(root, options.decimal)
    if root.tag == "network" and root.each("networkStructure"):
        return sndlib.parse_xml(root)
    if root.tag not in ("graphml", "gexf"):
        raise Fault(f"{UNKNOWN}: its XML is not GraphML, GEXF, KML or SNDlib", root.line)
    return _unquoted(graphml.parse(root) if root.tag == "graphml" else gexf.parse(root), options)


def _json(text: str, options: Options) -> Draft | Drawing:
    document = parse_json(text)
    keys = document.keys() if isinstance(document, dict) else set()
    is_map = "networks" in keys or ("type" in keys and document["type"] in geojson.TYPES)
    if is_map and "nodes" not in keys:
        return geojson.parse(document)
    if "links" in keys or "edges" in keys:
        return _unquoted(nodelink.parse(document), options)
    if "elements" in keys and "connections" in keys:
        return gnpy.from_json(document)
    raise Fault(f'{UNKNOWN}: its JSON is not GeoJSON, GNPy, or "nodes" with "links" or "edges"')


def _table(text: str, options: Options) -> Draft:
    rows, delimiter = delimited.split(text)
    draft = tables.from_rows(rows, options, delimiter)
    draft.notes[0] += f", split at {delimited.NAMES.get(delimiter, repr(delimiter))}"
    return draft


def _foreign(text: str, options: Options) -> Draft:
    raise Fault(f"{UNKNOWN}: Graphviz, REPETITA and TGF files are not read")


def _unquoted(draft: Draft, options: Options) -> Draft:
    draft.unquote(options.decimal)
    if draft.take_length(needs_unit=True):
        draft.derived_length = not positions.any_placed(draft.nodes.values())
    return draft


# Each text format's sign and reader, in the order in which they are tried.
_FORMATS: dict[str, tuple[str, Callable[[str, Options], Draft | Drawing]]] = {
    "dimacs": (steiner.DIMACS_SIGN, lambda text, _: steiner.parse_dimacs(text)),
    "tntp": (r"\A(\s|~.*\n)*<(NUMBER OF|FIRST THRU|ORIGINAL H)", lambda text, _: tntp.parse(text)),
    "xml": (r"\A\s*<([?!]|(\w+:)?(graphml|network|html|gexf|kml)\b|[^,;\n]*>[ \t]*$)", _xml),
    "json": (r'\A\s*(\{\s*("|\}|\Z)|\[\s*[\[{\]])', _json),
    "mtx": (r"\A\s*%%?MatrixMarket", market.parse),
    "pajek": (r"\A(\s|%.*\n)*\*(vertices|network)\b", lambda text, _: pajek.parse(text)),
    "matpower": (
        r"^[ \t]{0,99}(function[ \t]+mpc\b|(\w{1,99}\.)?(bus|branch)[ \t]*=[ \t]*\[)",
        lambda text, _: matpower.parse(text),
    ),
    "sndlib": (
        r"\A\s*\?SNDlib|^[ \t]*(NODES|LINKS)[ \t]*\(",
        lambda text, options: (
            _xml(text, options) if text.lstrip()[0] == "<" else sndlib.parse_native(text)
        ),
    ),
    "stp": (
        r"\A\s*33D32945|^[ \t]*SECTION[ \t]+(Graph|Comment)[ \t]*$",
        lambda text, _: steiner.parse_stp(text),
    ),
    "foreign": (
        r'(^|\*/)[ \t]{0,99}(strict\s+)?(di)?graph(\s{1,99}(\w{1,99}|"[^"\n]{0,99}"))?\s{0,99}\{'
        r"|\A\s*NODES[ \t]+\d+\s+label\s"
        r"|\A1 (1|[^\d\n].*)\n2 .*\n(\d+ .*\n)*#\n\d+ \d",
        _foreign,
    ),
    "gml": (
        r"(^[ \t]{0,99}|\"[ \t]{1,9})graph\s{0,99}\[",
        lambda text, options: _unquoted(gml.parse(text), options),
    ),
    "table": ("", _table),
}
_ALIASES = {
    **dict.fromkeys(["graphml", "gexf", "kml", "kmz"], "xml"),
    **dict.fromkeys(["geojson", "gnpy"], "json"),
    **dict.fromkeys(["csv", "tsv", "edgelist", "matrix", "xlsx"], "table"),
    "gr": "stp",
}
_SNIFFED = 200_000


def read_with(path: PathLike, options: Options) -> tuple[Any, Draft]:
    """The graph, and the draft that knows how it was read and from which lines."""
    known = [name for name in (*_FORMATS, *_ALIASES) if name != "foreign"]
    if options.format is not None and options.format not in known:
        raise InputError(f"unknown format {options.format!r}{suggestion(options.format, known)}")
    with _opened(path, options) as content:
        has_sites = False
        if isinstance(content, bytes):
            found: Draft | Drawing
            found, has_sites = workbook.parse(content, options)
        elif isinstance(content, str):
            kind = _ALIASES.get(options.format or "", options.format) or _detected(content)
            found = _FORMATS[kind][1](content, options)
        else:
            found = content
        apart = None if has_sites or options.nodes is False else options.nodes
        if isinstance(found, Drawing):
            if apart is None:
                draft = routes.network(found, options.snap)
            else:
                listed = _sites(apart, overlay.names_in(found), options)
                draft = overlay.network(found, listed, str(apart), options.snap)
            draft.unquote(options.decimal)
        else:
            draft = found
            if apart is not None:
                names = {str(name) for pair in draft.labels.items() for name in pair}
                sites.join(draft, _sites(apart, names, options), str(apart))
        return draft.graph(options.directed, options.merge), draft


@contextmanager
def _opened(path: PathLike, options: Options) -> Iterator[str | bytes | Drawing]:
    """The file's text, a workbook's bytes or a KMZ's drawing. A fault inside the block names
    the file."""
    with accessing(path, "read") as name:
        try:
            data = unpacked(name)
            if data.startswith(b"PK\x03\x04"):
                yield _kmz(data, name, options) or data
                return
            text = decoded(data, options.encoding, name)
            del data
            if not text.strip():
                raise Fault("the file is empty")
            yield text
        except Fault as fault:
            where = name if fault.line is None else f"{name}, line {fault.line}"
            raise FileFormatError(f"{where}: {fault.cause}") from None


def _kmz(data: bytes, path: str, options: Options) -> Drawing | None:
    maps = archives.members(data, lambda n: n.lower().endswith(".kml") and "__MACOSX" not in n)
    if not maps:
        return None
    texts = {name: decoded(content, options.encoding, path) for name, content in maps.items()}
    first = min(texts, key=lambda name: (name != "doc.kml", name.count("/")))
    return kml.parse(parse_xml(texts.pop(first)), options.decimal, texts)


def _detected(text: str) -> str:
    start = text[:_SNIFFED]
    return next(kind for kind, (sign, _) in _FORMATS.items() if re.search(sign, start, re.I | re.M))


def _sites(path: PathLike, wanted: Collection[str], options: Options) -> list[sites.Site]:
    with _opened(path, options) as content:
        if isinstance(content, bytes):
            return workbook.parse_sites(content, wanted, options.decimal)
        drawing: Draft | Drawing
        if isinstance(content, Drawing):
            drawing = content
        elif (kind := _detected(content)) == "table":
            rows, delimiter = delimited.split(content)
            return sites.from_rows(rows, wanted, options.decimal, delimiter)
        else:
            drawing = _FORMATS[kind][1](content, options)
        if not isinstance(drawing, Drawing):
            raise Fault("nodes= takes a table of sites, or points in GeoJSON or KML")
        ids = [str(site.data.get("id")) for site in drawing.sites]
        if sum(i in wanted for i in ids) > sum(site.name in wanted for site in drawing.sites):
            return [replace(site, name=i) for i, site in zip(ids, drawing.sites, strict=True)]
        return drawing.sites
