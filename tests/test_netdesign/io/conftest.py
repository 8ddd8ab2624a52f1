import warnings

import openpyxl
import pytest

import netdesign as nd


@pytest.fixture
def read(tmp_path):
    """Read this content from a file; `sites` is the content of a table of sites."""

    def saved(name, data):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    def read_content(data, sites=None, **options):
        if sites is not None:
            options["nodes"] = saved("sites.txt", sites)
        return nd.read(saved("input.txt", data), **options)

    return read_content


@pytest.fixture
def heard(read):
    """The graph, and the warnings as one text."""

    def read_and_listen(data, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return read(data, **options), "\n".join(str(warning.message) for warning in caught)

    return read_and_listen


@pytest.fixture
def workbook(tmp_path):
    """The bytes of a workbook with these sheets. A cell may be (value, number format)."""

    def build(hidden=(), **sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for line, row in enumerate(rows, 1):
                for column, cell in enumerate(row, 1):
                    value, style = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.cell(line, column, value).number_format = style
        book.save(tmp_path / "book.xlsx")
        return (tmp_path / "book.xlsx").read_bytes()

    return build
