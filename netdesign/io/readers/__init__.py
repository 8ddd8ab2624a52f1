"""`read`: a networkx graph from a topology file, whatever its format."""

from collections.abc import Sequence
from typing import Any, Literal

from netdesign.io.files import PathLike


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
    nodes: PathLike | Literal[False] | None = None,
    snap: float = 1,
    split: bool = False,
    crs: str | int | None = None,
    layer: str | Sequence[str] | None = None,
) -> Any:
    """Every node and link of a file, gzipped or not. The content tells the format: a table of
    links or a matrix (CSV, TSV, xlsx, Matrix Market), GeoJSON, KML, KMZ, a shapefile, GeoPackage,
    GML, GraphML, GEXF, Pajek, node-link JSON, SNDlib, GNPy, MATPOWER, SteinLib, PACE, DIMACS,
    TSPLIB or TNTP. A table or map of sites alone gives nodes and no links.

    Parallel links make a multigraph, unless `merge` keeps only the first of each pair. `directed`
    overrules the file. For tables, `source` and `target` name the end columns (or number them,
    from 0), `header` says whether there is a header row, `sheet` picks a worksheet and `decimal`
    is "." or ",". `encoding` names a code page. `nodes` is a table of sites with their coordinates
    and other attributes: a file, a sheet of the same workbook, or False for none. On a map, ends
    within `snap` metres are one node, `split` cuts lines where they share a vertex, and `layer`
    names the layers or KML folders to read. `crs` is the system of a map's coordinates or of a
    table's x and y, such as "EPSG:25832".
    """
    from netdesign.io.readers.formats import Options, read_with  # keeps `import netdesign` quick

    of_tables = source, target, header, sheet, decimal
    options = Options(format, directed, merge, *of_tables, encoding, nodes, snap, split, crs, layer)
    return read_with(path, options)[0]
