"""Shapefiles, GeoPackages and FlatGeobuf, through pyogrio (the `gis` extra).

GDAL is given copies in a folder of their own, so that it sees nothing but these files, whether
they came zipped, gzipped or under any name.
"""

import os
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from netdesign.errors import listing, optional
from netdesign.io.readers import archives, content, geojson, shapes, written
from netdesign.io.readers.drawing import Drawing, chosen_layers
from netdesign.io.readers.fault import Fault
from netdesign.io.readers.options import Options
from netdesign.io.readers.projections import to_degrees
from netdesign.model.geometry import on_globe
from netdesign.model.network import warn

_SIGNS = {b"\0\0\x27\x0a": ".shp", b"SQLite format 3\0": ".gpkg", b"fgb\x03fgb": ".fgb"}
_NAMES = {".shp": "a shapefile", ".gpkg": "a GeoPackage", ".fgb": "FlatGeobuf"}
# A GeoPackage that is open in QGIS has its latest edits in the file beside it.
_BESIDE = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal",), ".fgb": ()}
_Files = dict[str, bytes]


def _flat(member: str) -> str:
    """A name for a file of an archive that needs no folders, and leads to none."""
    stem, ending = os.path.splitext(member)
    return re.sub(r'[/\\:*?"<>|]+', " ", stem).strip(". ") + ending.lower()


def files_of(data: bytes, path: str) -> _Files:
    """The map's files by their names, or none if it is not of these formats."""
    stem, given = os.path.splitext(os.path.basename(path).removesuffix(".gz"))
    if data.startswith(b"PK\x03\x04"):
        endings = (*_BESIDE, *_BESIDE[".shp"])
        found = archives.members(data, lambda name: name.lower().endswith(endings))
        return {_flat(name): member for name, member in found.items() if "__MACOSX" not in name}
    beside = Path(path).parent
    if given.lower() in _BESIDE[".shp"] and (beside / f"{stem}.shp").exists():
        raise Fault(f"this is one part of a shapefile: read {stem}.shp")
    ending = next((ending for sign, ending in _SIGNS.items() if data.startswith(sign)), None)
    if ending is None or (ending == ".gpkg" and data[68:70] != b"GP"):  # another database
        return {}
    files = {stem + ending: data}
    for other in _BESIDE[ending]:
        for name in (stem + other, stem + other.upper(), f"{stem}{other}.gz"):
            if (beside / name).is_file():
                files[stem + other] = content.unpacked(str(beside / name))
    return files


def _values(column: Any, declared: str) -> list[Any]:
    """pyogrio gives whole numbers and booleans as floats, where some are blank."""
    if column.dtype.kind == "M":
        return [None if text == "NaT" else text for text in column.astype(str).tolist()]
    if column.dtype == "float32":
        column = column.astype(str).astype(float)  # 0.1, not 0.10000000149
    kind = bool if declared == "bool" else int if declared.startswith("int") else None
    values = [value.tolist() if hasattr(value, "tolist") else value for value in column.tolist()]
    return [None if v != v else kind(v) if kind else v for v in values]


def _table(path: Path, layer: str, encoding: str | None) -> tuple[Any, ...]:
    read = optional("pyogrio.raw", "gis").read
    if path.suffix == ".shp" and not encoding and not path.with_suffix(".cpg").exists():
        try:  # GDAL would take it for Latin-1
            return read(path, layer=layer, force_2d=True, encoding="utf-8")
        except UnicodeError:
            warn(f"{path.name} is not UTF-8 and has no .cpg file; encoding= names its code page")
    return read(path, layer=layer, force_2d=True, encoding=encoding)


def _features(
    path: Path, layer: str, options: Options, drawing: Drawing
) -> Iterator[geojson.Feature]:
    facts, _, geometries, columns = _table(path, layer, options.encoding)
    system = options.crs or facts["crs"]
    unknown = system is None or "Undefined" in str(system)[:40]
    drawing.planar |= unknown
    project = (lambda x, y: (x, y)) if unknown else to_degrees(system)
    values = [_values(*pair) for pair in zip(columns, map(str, facts["dtypes"]), strict=True)]
    for geometry, *row in zip(geometries, *values, strict=True):
        yield dict(zip(facts["fields"], row, strict=True)), shapes.from_wkb(geometry), project


def _assume_degrees(drawing: Drawing) -> None:
    points = [site.data["pos"] for site in drawing.sites if "pos" in site.data]
    points += [point for route in drawing.routes for part in route.parts for point in part]
    if not on_globe(points, True):
        raise Fault("the map names no coordinate system: give crs=, such as 'EPSG:25832'")
    warn("the map names no coordinate system, so is read as degrees; crs= overrules that")
    drawing.planar = False


def _check_parts(name: str, files: _Files) -> None:
    stem = name.removesuffix(".shp")
    if f"{stem}.shx" not in files:
        raise Fault(f"the shapefile needs {stem}.shx beside it")
    if 2 * int.from_bytes(files[name][24:28], "big") > len(files[name]):
        raise Fault(f"{name} is cut off")  # GDAL would give features with no geometry
    if f"{stem}.dbf" not in files:
        warn(f"{stem}.dbf is missing, so the shapefile's features have no attributes")


def _drawing(paths: list[Path], options: Options) -> Drawing:
    list_layers = optional("pyogrio", "gis").list_layers
    layers = [(name, kind, path) for path in paths for name, kind in list_layers(path)]
    shown = chosen_layers([name for name, kind, _ in layers if kind], options.layer)
    drawing = Drawing(_NAMES[paths[0].suffix], layered=True)
    lined = []
    for name, _, path in (layer for layer in layers if layer[0] in shown):
        before = len(drawing.routes)
        try:
            geojson.add_features(drawing, _features(path, name, options, drawing))
        except Fault as fault:
            raise Fault(f"in the layer {name!r}, {fault.cause}") from None
        if routes := drawing.routes[before:]:
            lined.append((name, routes))
    if len(lined) > 1:
        for name, routes in lined:
            for route in routes:
                route.data.setdefault("layer", name)
        if options.layer is None:
            names = listing([name for name, _ in lined], 30)
            warn(f"the lines of the layers {names} are all read as links; layer= picks some")
    if drawing.planar and not written.is_design(drawing):
        _assume_degrees(drawing)
    return geojson.finished(drawing)


def parse(files: _Files, options: Options) -> Drawing | None:
    maps = [name for name in files if os.path.splitext(name)[1] in _NAMES]
    if not maps:
        return None
    errors = optional("pyogrio.errors", "gis")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Measured .M. geometry")
        # pyogrio reads "!" as the way into an archive.
        paths = {name: Path(folder, name.replace("!", "_")) for name in files}
        for name, data in files.items():
            paths[name].write_bytes(data)
            if name.endswith(".shp"):
                _check_parts(name, files)
        try:
            return _drawing([paths[name] for name in maps], options)
        except (errors.DataSourceError, errors.DataLayerError, UnicodeError, LookupError) as error:
            cause = str(error).replace(folder + os.sep, "").partition("; It might")[0]
            raise Fault(f"the map is broken or cut off ({cause})") from None
