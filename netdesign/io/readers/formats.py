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
    foreign,
    geojson,
    gexf,
    gis,
    gml,
    gnpy,
    graphml,
    kml,
    market,
    matpower,
    nodelink,
    ofds,
    overlay,
    pajek,
    positions,
    routes,
    sites,
    sndlib,
    steiner,
    tables,
    tntp,
    tsplib,
    workbook,
)
from netdesign.io.readers.content import decoded, unpacked
from netdesign.io.readers.documents import parse_json
from netdesign.io.readers.draft import Draft
from netdesign.io.readers.drawing import Drawing
from netdesign.io.readers.fault import UNKNOWN, Fault
from netdesign.io.readers.markup import parse_xml
from netdesign.io.readers.options import Options
from netdesign.io.readers.projections import to_degrees
from zdd_core import InputError


def _xml(text: str, options: Options) -> Draft | Drawing:
    root = parse_xml(text)
    if root.tag == "kml":
        return kml.parse(root, options)
    if root.tag == "network" and root.each("networkStructure"):
        return sndlib.parse_xml(root)
    if root.tag not in ("graphml", "gexf"):
        foreign.refuse(text[:_SNIFFED])
        raise Fault(f"{UNKNOWN}: its XML is not GraphML, GEXF, KML or SNDlib", root.line)
    return _unquoted(graphml.parse(root) if root.tag == "graphml" else gexf.parse(root), options)


def _json(text: str, options: Options) -> Draft | Drawing:
    document = parse_json(text)
    members = document if isinstance(document, dict) else {}
    if geojson.is_map(members):
        return geojson.parse(members, options.crs)
    if "links" in members or "edges" in members:
        return _unquoted(nodelink.parse(members), options)
    if topology := gnpy.topology(members):
        return gnpy.from_json(topology)
    foreign.refuse(text[:_SNIFFED])
    raise Fault(f'{UNKNOWN}: its JSON is not GeoJSON, GNPy, or "nodes" with "links" or "edges"')


def _table(text: str, options: Options) -> Draft | Drawing:
    rows, delimiter = delimited.split(text)
    if drawing := ofds.parse([rows], options, delimiter):
        return drawing
    draft = sites.alone(rows, options, delimiter) or tables.from_rows(rows, options, delimiter)
    draft.notes[0] += f", split at {delimited.NAMES.get(delimiter, repr(delimiter))}"
    return draft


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
    "tsplib": (tsplib.SIGN, lambda text, _: tsplib.parse(text)),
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
    "tsp": "tsplib",
}
_SNIFFED = 200_000


def read_with(path: PathLike, options: Options) -> tuple[Any, Draft]:
    """The graph, and the draft that knows how it was read and from which lines."""
    known = [*_FORMATS, *_ALIASES]
    if options.format is not None and options.format not in known:
        raise InputError(f"unknown format {options.format!r}{suggestion(options.format, known)}")
    with opened(path, options) as content:
        has_sites = False
        if isinstance(content, bytes):
            found: Draft | Drawing
            found, has_sites = workbook.parse(content, options)
        elif isinstance(content, str):
            kind = _ALIASES.get(options.format or "", options.format) or detected(content)
            found = _FORMATS[kind][1](content, options)
        else:
            found = content
        if options.layer is not None and not (isinstance(found, Drawing) and found.layered):
            raise Fault("layer= goes with a GeoPackage, shapefiles or KML")
        apart = None if has_sites or options.nodes is False else options.nodes
        if isinstance(found, Drawing):
            draft = _from_drawing(found, apart, options)
        else:
            draft = _from_draft(found, apart, options)
        return draft.graph(options.directed, options.merge), draft


def _from_drawing(drawing: Drawing, apart: PathLike | None, options: Options) -> Draft:
    if apart is None:
        draft = routes.network(drawing, options)
    else:
        listed = _sites(apart, overlay.names_in(drawing), options)
        if options.crs is not None:
            positions.project(
                (s.data for s in listed if "pos" not in s.data), to_degrees(options.crs)
            )
        draft = overlay.network(drawing, listed, str(apart), options)
    draft.unquote(options.decimal)
    return draft


def _from_draft(draft: Draft, apart: PathLike | None, options: Options) -> Draft:
    listed = []
    if options.crs is not None:
        draft.geographical = True
    if apart is not None:
        names = {str(name) for pair in draft.labels.items() for name in pair}
        sites.join(draft, listed := _sites(apart, names, options), str(apart))
    is_map = any("pos" in site.data for site in listed)  # whose points are in degrees by now
    if options.crs is not None and not is_map:
        positions.project(draft.nodes.values(), to_degrees(options.crs))
    return draft


@contextmanager
def opened(path: PathLike, options: Options) -> Iterator[str | bytes | Drawing]:
    """The file's text, a workbook's bytes or a binary map's drawing. A fault inside the block names
    the file."""
    with accessing(path, "read") as name:
        try:
            data = unpacked(name)
            if drawing := gis.parse(gis.files_of(data, name), options):
                yield drawing
                return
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
    return kml.parse(parse_xml(texts.pop(first)), options, texts)


def detected(text: str) -> str:
    start = text[:_SNIFFED]
    kind = next(kind for kind, (sign, _) in _FORMATS.items() if re.search(sign, start, re.I | re.M))
    if kind in ("gml", "table"):  # the loosest signs
        foreign.refuse(start)
    return kind


def _sites(path: PathLike, wanted: Collection[str], options: Options) -> list[sites.Site]:
    options = replace(options, layer=None)  # which is of the links' file
    with opened(path, options) as content:
        if isinstance(content, bytes):
            return workbook.parse_sites(content, wanted, options.decimal)
        drawing: Draft | Drawing
        if isinstance(content, Drawing):
            drawing = content
        elif (kind := detected(content)) == "table":
            rows, delimiter = delimited.split(content)
            if (standard := ofds.parse([rows], options, delimiter)) is None:
                return sites.from_rows(rows, wanted, options.decimal, delimiter)
            drawing = standard
        else:
            drawing = _FORMATS[kind][1](content, options)
        if not isinstance(drawing, Drawing):
            raise Fault("nodes= takes a table of sites, or a map of points")
        ids = [str(site.data.get("id")) for site in drawing.sites]
        if sum(i in wanted for i in ids) > sum(site.name in wanted for site in drawing.sites):
            return [replace(site, name=i) for i, site in zip(ids, drawing.sites, strict=True)]
        return drawing.sites
