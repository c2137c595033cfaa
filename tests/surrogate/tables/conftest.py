import warnings

import pytest
from openpyxl import Workbook

from surrogate.tables import InputWarning


@pytest.fixture
def warnings_expected():
    """For a test of something else, in a module where a warning is an error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


@pytest.fixture
def saved(tmp_path):
    """Save synthetic text or bytes, and give the path."""

    def save(content, name="table.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    """Save synthetic sheets of rows. ``edit`` may change the workbook first."""

    def save(edit=None, **sheets):
        book = Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save
