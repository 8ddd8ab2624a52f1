"""`read`: a networkx graph from a topology file, whatever its format."""

from collections.abc import Sequence
from typing import Any, Literal

from netdesign.io.files import PathLike
from netdesign.model.network import require_graph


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


def read_demands(
    path: PathLike,
    graph: Any,
    *,
    column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[tuple[Any, Any, Any]]:
    """The traffic in a file, as `(source, target, amount)` for `Carries`.

    Parameters
    ----------
    path : path
        A table (CSV or xlsx) with a demand a row, a matrix whose rows are the sources, or an SNDlib
        file. An end written "A|B" is either of those nodes.
    graph : networkx graph
        The network whose nodes the file names.
    column : str, optional
        A table's column of amounts; by default the one named like "demand", or its only numbers.
    sheet, decimal, encoding : str, optional
        As for `read`.

    Raises
    ------
    FileFormatError
        If an end is not a node, or an amount is missing or negative. It names the line.

    Examples
    --------
    >>> import networkx as nx, pathlib
    >>> _ = pathlib.Path("traffic.csv").write_text("from,to,Gbit/s\\na,b,4\\nc,a|b,2.5")
    >>> read_demands("traffic.csv", nx.path_graph("abc"))
    [('a', 'b', 4), ('c', ['a', 'b'], 2.5)]
    """
    from netdesign.io.readers.demands import Options, demands_in

    require_graph(graph)
    return demands_in(path, graph, column, Options(sheet=sheet, decimal=decimal, encoding=encoding))
