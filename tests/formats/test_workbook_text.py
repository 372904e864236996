"""The escapes are those of ST_Xstring in ECMA-376."""

import zipfile

import pytest

from cdscalc.formats.sheet import Wanted
from cdscalc.formats.sources import load_table
from cdscalc.spelling.text import as_text
from tests.formats.workbooks import convert, rewrite, save
from tests.support import refusal

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STORED_AND_SHOWN = [
    ("A_x0026_B", "A&B"),
    ("Alder_x000D_", "Alder"),
    ("T_x005F_x0041_", "T_x0041_"),
    ("T_x005f_x0041_x005f_x0042_", "T_x0041_x0042_"),
    ("Box005F_1", "Box005F_1"),
    ("A_xD83D__xDE00_", "A\N{GRINNING FACE}"),
    ("A_x12_", "A_x12_"),
]


def names_in(path):
    sheet = load_table(path, Wanted("results", "name".__eq__), [])
    return set(map(as_text, sheet.columns[sheet.headers.index("name")].values))


def with_shared_string(path, stored):
    """The text NAME becomes a shared string, in two runs, as Excel may store it."""
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    runs = f"<r><t>{stored[0]}</t></r><r><t>{stored[1:]}</t></r>"
    strings = f'<sst xmlns="{MAIN}"><si>{runs}</si></sst>'
    convert(name=["NAME"] * 150, spread=250, output=path)

    def edit(xml):
        xml = xml.replace('t="inlineStr"><is><t>NAME</t></is>', 't="s"><v>0</v>')
        part = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/>'
        return xml.replace("</Types>", f"{part}</Types>")

    return rewrite(path, edit, {"xl/sharedStrings.xml": strings})


@pytest.mark.parametrize(("stored", "shown"), STORED_AND_SHOWN)
def test_a_shared_string_is_decoded_once(tmp_path, stored, shown):
    path = with_shared_string(tmp_path / "book.xlsx", stored)
    assert names_in(path) == {shown}


@pytest.mark.parametrize("count", [1, 150])
@pytest.mark.parametrize(("stored", "shown"), STORED_AND_SHOWN)
def test_an_inline_string_is_decoded_once(tmp_path, stored, shown, count):
    path = tmp_path / "book.xlsx"
    convert(name=["NAME"] * count, spread=250, output=path)
    rewrite(path, lambda xml: xml.replace(">NAME<", f">{stored}<"))
    assert names_in(path) == {shown}


def test_text_like_an_escape_is_escaped(tmp_path):
    path = tmp_path / "book.xlsx"
    convert(name="T_x0041_x0042_", spread=250, output=path)
    with zipfile.ZipFile(path) as archive:
        assert b">T_x005F_x0041_x005F_x0042_<" in archive.read("xl/worksheets/sheet1.xml")
    assert names_in(path) == {"T_x0041_x0042_"}


def test_strict_open_xml_is_named_with_the_cure(tmp_path):
    path = save(tmp_path / "book.xlsx", [["spread"], [250]])
    rewrite(path, lambda xml: xml.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"))
    said = refusal(convert, path)
    assert "Strict Open XML" in said
    assert "Save As" in said
