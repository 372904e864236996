"""Workbooks that the tests make for themselves."""

import zipfile

import openpyxl

import cdscalc
from tests.support import MARKET


def save(path, rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    book.save(path)
    return path


def rewrite(path, edit, more=None):
    """`edit` is given the text of each part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: edit(archive.read(name).decode()) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (parts | (more or {})).items():
            archive.writestr(name, text)
    return path


def convert(file=None, **options):
    return cdscalc.quote_convert(file, **MARKET | {"coupon": 100, "risk": False} | options)


def column(report, name):
    return report.results[name].tolist()
