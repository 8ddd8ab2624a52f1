"""xlsx workbooks, through openpyxl (the `excel` extra)."""

import io
import warnings
import zipfile
from typing import Any

from netdesign.errors import listing, optional
from netdesign.io.readers import content, tables
from netdesign.io.readers.draft import Draft, Fault
from zdd_core import Error

MAX_CELLS = 10_000_000


def _screen(data: bytes) -> None:
    """Refuse what would swell when unpacked or parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise Fault("this zip file is not an xlsx workbook: unpack it, or save it as xlsx")
        if sum(member.file_size for member in archive.infolist()) > content.MAX_BYTES:
            raise content.too_large()
        for member in archive.infolist():
            if b"<!ENTITY" in archive.read(member).replace(b"\0", b""):
                raise Fault("XML entities are refused")


def _rows(sheet: Any) -> list[tables.Row]:
    sheet.reset_dimensions()  # the stated size is often wrong
    rows, cells = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values) + 1
        if cells > MAX_CELLS:
            raise Fault(f"the sheet has more than the limit of {MAX_CELLS:,} cells", line)
        row = ["" if v is None else v.strip() if isinstance(v, str) else v for v in values]
        while row and row[-1] == "":
            row.pop()
        if row:
            rows.append((line, row))
    width = max((len(row) for _, row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise Fault(f"the sheet has more than the limit of {MAX_CELLS:,} cells")
    return [(line, row + [""] * (width - len(row))) for line, row in rows]


def _sheets(data: bytes) -> dict[str, list[tables.Row]]:
    try:
        _screen(data)
        openpyxl = optional("openpyxl", "excel")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except (Fault, Error):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a broken file
        raise Fault(f"the workbook is broken or cut off ({error})") from None


def parse(data: bytes, sheet: str | None, options: tables.Options) -> Draft:
    """The named sheet, or else the only one that is a table of links."""
    sheets = _sheets(data)
    if sheet is not None and sheet not in sheets:
        raise Fault(f"there is no sheet {sheet!r}; the sheets are {listing(list(sheets), 30)}")
    chosen = [sheet] if sheet is not None else [name for name, rows in sheets.items() if rows]
    if len(chosen) > 1:
        headed = [name for name in chosen if tables.has_header(sheets[name], options)]
        if len(headed) != 1:
            raise Fault(f"give sheet=: one of {listing(headed or chosen, 30)}")
        chosen = headed
    return tables.from_rows(sheets[chosen[0]] if chosen else [], options)
