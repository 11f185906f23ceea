import pytest
from formats.samples import book_of, saved, write

from gwo_scheduler import load_cell


@pytest.fixture
def load(tmp_path):
    def load(content, name="shop.csv", **options):
        """A mapping is a workbook's sheets, and `orders` a table's text."""
        if isinstance(content, dict):
            content, name = saved(book_of(**content)), "shop.xlsx"
        if "orders" in options:
            options["orders"] = write(tmp_path / "orders.csv", options["orders"])
        return load_cell(write(tmp_path / name, content), **options)

    return load
