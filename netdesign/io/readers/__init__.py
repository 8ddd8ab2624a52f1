"""`read`: a networkx graph from a topology file, whatever its format."""

from __future__ import annotations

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
    """Read a network from a file. The content tells the format, so the path is often enough.

    It reads tables of links and matrices (CSV, TSV, xlsx, Matrix Market), maps (GeoJSON, KML, KMZ,
    shapefiles, GeoPackage), and GML, GraphML, GEXF, Pajek, node-link JSON, SNDlib, GNPy, MATPOWER,
    SteinLib, PACE, DIMACS, TSPLIB and TNTP. A table or map of sites alone gives nodes and no links.

    Parameters
    ----------
    path : path
        The file, which may be gzipped.
    format : str, optional
        Overrule the guess at a text file's format, as with "table", "gml" or "dimacs".
    directed : bool, optional
        Overrule what the file says.
    merge : bool
        Keep only the first of parallel links. Otherwise they make a multigraph.
    source, target : str or int, optional
        The columns of a table that hold a link's ends, by name or by number from 0.
    header : bool, optional
        Whether a table has a header row.
    sheet : str, optional
        The worksheet to read.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The text's code page, such as "cp1250".
    nodes : path, str or False, optional
        A table of sites with their coordinates and other attributes: a file, a sheet of the same
        workbook, or False for none.
    snap : number
        On a map, ends within so many metres are one node.
    split : bool
        On a map, cut lines where they share a vertex.
    crs : str or int, optional
        The system of a map's coordinates or of a table's x and y, such as "EPSG:25832".
    layer : str or list of str, optional
        The layers, or KML folders, to read.

    Returns
    -------
    networkx graph
        Sites with coordinates have `pos`, and links between them have a `length`.

    Raises
    ------
    FileFormatError
        If the file is broken or ambiguous. It names the option that settles a doubt.
    FileAccessError, MissingPackageError

    Examples
    --------
    >>> import netdesign as nd
    >>> import pathlib
    >>> _ = pathlib.Path("links.csv").write_text("from,to,cost\\nAsh,Elm,40\\nElm,Oak,25")
    >>> list(nd.read("links.csv").edges(data="cost"))
    [('Ash', 'Elm', 40), ('Elm', 'Oak', 25)]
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
    """Read the traffic between sites from a file.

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

    Returns
    -------
    list of (source, target, amount)
        The demands, for `Carries`.

    Raises
    ------
    FileFormatError
        If an end is not a node, or an amount is missing or negative. It names the line.

    Examples
    --------
    >>> import networkx as nx, netdesign as nd
    >>> import pathlib
    >>> _ = pathlib.Path("traffic.csv").write_text("from,to,Gbit/s\\na,b,4\\nc,a|b,2.5")
    >>> nd.read_demands("traffic.csv", nx.path_graph("abc"))
    [('a', 'b', 4), ('c', ['a', 'b'], 2.5)]
    """
    from netdesign.io.readers.demands import Options, demands_in

    require_graph(graph)
    return demands_in(path, graph, column, Options(sheet=sheet, decimal=decimal, encoding=encoding))
