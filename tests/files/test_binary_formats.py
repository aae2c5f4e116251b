import io
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import oneway as ow
from oneway._files import limits
from support import DATA, ETCH

FRAME = pd.DataFrame({"g": ["a, b", "a, b", "=1", "=1"], "y": [0.1 + 0.2, 1.234, 987, 1e-300]})
GROUPS = {"a, b": [0.1 + 0.2, 1.234], "=1": [987, 1e-300]}


def workbook(*sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Run {number}")
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def parquet(frame):
    frame.to_parquet(content := io.BytesIO(), row_group_size=2)
    return content.getvalue()


def open_document():
    pd.DataFrame({"g": ["a", "a", "b"], "y": [1.5, 2, 3]}).to_excel(content := io.BytesIO(), engine="odf", index=False)
    return content.getvalue()


def test_a_sheet_with_titles_an_empty_column_and_a_number_as_text():
    data, clean = ow.read(DATA / "title_rows.xlsx"), ow.read(ETCH)
    assert data.stats == clean.stats
    assert (data.row_unit, data.rows[0], data.response_name) == ("row", 4, "Rate (Å/min)")


def test_choosing_a_sheet(groups, read):
    content = workbook([["Cover"]], [["g", "y"], ["a", 1.234], ["a", 987]], [[], [], [None, "g", "y"], [None, "b", 2]])
    assert groups(content) == {"a": [1.234, 987]}
    assert "read sheet 'Run 2'" in read(content).notes[0]
    assert groups(content, sheet="run 3") == groups(content, sheet=3) == {"b": [2]}
    assert read(content, sheet=3).rows.tolist() == [4]
    with pytest.raises(ow.DataError, match="no sheet 'x'; the sheets are 'Run 1', 'Run 2', 'Run 3'"):
        read(content, sheet="x")


def test_na_in_a_sheet_is_missing_among_numeric_labels_only(groups):
    assert groups(workbook([["g", "y"], [1, 1.5], ["NA", 2.5], [2, 3.5]]), response="y") == {1: [1.5], 2: [3.5]}
    with pytest.warns(ow.DataWarning, match="'NA' is read as a label"):
        assert groups(workbook([["g", "y"], ["EU, west", 1.5], ["NA", 2.5]])) == {"EU, west": [1.5], "NA": [2.5]}


def test_merged_cells(groups):
    content = workbook([["g", "y"], ["a", 1], [None, 2], ["b", 3]], change=lambda sheet: sheet.merge_cells("A2:A3"))
    assert groups(content) == {"a": [1, 2], "b": [3]}
    content = workbook([["a", "b"], [1, 2], [None, 3]], change=lambda sheet: sheet.merge_cells("A2:A3"))
    assert groups(content, layout="wide") == {"a": [1], "b": [2, 3]}


def test_faults_in_a_sheet_name_their_row(read):
    with pytest.raises(ow.DataError, match=r"row 4, column 'y': '3\.O'"):
        read(workbook([["g", "y", "note"], ["a", 1, "two\nlines"], ["a", 2], ["a", "3.O"]]), "y", "g")
    with pytest.warns(ow.DataWarning, match="formula errors.*'B3'"):
        read(workbook([["g", "y"], ["a", 1], ["a", "#DIV/0!"]]))


def test_open_document(groups):
    assert groups(open_document()) == {"a": [1.5, 2], "b": [3]}


def test_a_huge_sheet_is_refused_before_it_is_loaded(read, monkeypatch):
    with pytest.raises(ow.DataError, match="row 1,048,576 and column 16,384"):
        read(workbook([["g", "y"]], change=lambda sheet: sheet.cell(1_048_576, 16_384, 1)))
    with zipfile.ZipFile(io.BytesIO(open_document())) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in old.namelist():
            row = b"<table:table-row"
            new.writestr(name, old.read(name).replace(row, row + b' table:number-rows-repeated="99999999"'))
    with pytest.raises(ow.DataError, match="row 99,999,999"):
        read(content.getvalue())
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 10_000)
    with pytest.raises(ow.DataError, match="expands to"):
        read(workbook([["g", "y"]]))


def test_parquet_is_exact(groups, read):
    assert groups(parquet(FRAME)) == GROUPS
    assert groups(parquet(FRAME.astype({"g": "category"}).set_axis([7, 3, 5, 1]))) == GROUPS
    odd = pd.DataFrame({"g": np.float32([0.1, 0.1, 2]), "y": np.float32([0.1, np.nan, 3]), "list": [[1], [], [2]]})
    data = read(parquet(odd.assign(note="two\nlines")), "y", "g")
    assert (data.levels.tolist(), data.rows.tolist(), data.stats.n_missing) == ([0.1, 2], [1, 2, 3], 1)
    assert data.values[0] == float(np.float32(0.1))


def test_parquet_has_no_guesses_about_rows(groups):
    frame = pd.DataFrame({"1": ["NA", "a", "a", "Total"], "2": [1, 2, 3, 4]})
    with pytest.warns(ow.DataWarning, match="'NA' is read as a label"):
        assert groups(parquet(frame)) == {"NA": [1], "a": [2, 3], "Total": [4]}


@pytest.mark.parametrize(("make", "library"), [(lambda: parquet(FRAME), "pyarrow"), (open_document, "python_calamine")])
def test_damage_and_a_missing_extra(read, monkeypatch, make, library):
    content = make()
    with pytest.raises(ow.DataError, match="cannot be read"):
        read(content[: len(content) // 2])
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(ow.DataError, match=r"oneway\[files\]"):
        read(content)
