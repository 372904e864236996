"""Writes the files that follow from the declarations: `python -m tests.generate`."""

from tests.generate import columns_page, output_page, stub

FILES = {
    "cdscalc/__init__.pyi": stub.text,
    "docs/fields.md": columns_page.text,
    "docs/outputs.md": output_page.text,
}
