"""Seeded properties of the reader."""

import contextlib
import csv
import io
import math
import random
import re
import warnings
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oneway as ow
from oneway._core.text import Notation
from oneway._files import source
from oneway._files.records import Dialect, row_texts

LABELS = ["a", "B 2", "é", "None", "x,y", "p;q", 'say "hi"', "=2+3", "low dose", "007"]
SEEDS = range(250)


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["{!r}", "{:.3f}", "{:.25e}", "{:,.2f}"]))
@settings(max_examples=300)
def test_numbers_are_read_as_python_reads_them(value, style):
    text = style.format(value)
    assert Notation(".", True, "", []).read(text) == float(text.replace(",", ""))
    assert Notation(",", True, "", []).read(text.translate({44: 46, 46: 44})) == float(text.replace(",", ""))


def test_long_numbers_and_near_ties_are_rounded_as_python_rounds_them():
    rng, notation = random.Random(0), Notation(".", False, "", [])
    for _ in range(10_000):
        halfway = f"{2**52 + rng.getrandbits(52)}.5"
        texts = [
            f"{rng.getrandbits(rng.randint(1, 68))}e{rng.randint(-32, 32)}",
            f"0.{'0' * rng.randint(0, 9)}{rng.getrandbits(rng.randint(45, 66))}",
            *(halfway, halfway + "01", halfway[:-1] + "499"),
        ]
        assert [notation.read(text) for text in texts] == [float(text) for text in texts], texts


def test_labels_that_differ_in_any_one_byte_or_in_length_are_told_apart():
    labels = [
        ("a" * size)[:at] + "b" * (at < size) + "a" * (size - at - 1) for size in range(1, 41) for at in range(size + 1)
    ]
    data = ow.read(io.StringIO("".join(f"{label},{i}\n" for i, label in enumerate(labels * 2))), header=False)
    assert data.levels[data.codes].tolist() == labels * 2


@given(st.text("019+-.eE", min_size=1, max_size=6))
@settings(max_examples=400)
def test_nothing_else_is_a_number(text):
    expected = math.inf
    with contextlib.suppress(ValueError):
        expected = float(text) if math.isfinite(float(text)) else math.inf
    assert Notation(".", False, "", []).read(text) == expected


@given(st.lists(st.lists(st.text('a,"\r\né', min_size=1), min_size=1), max_size=6), st.data())
def test_records_are_those_that_the_csv_module_wrote_wherever_the_text_is_cut(rows, data):
    csv.writer(text := io.StringIO()).writerows(rows)
    content = text.getvalue().encode()
    first = Dialect(",").split(content[: data.draw(st.integers(0, len(content)))], 1, False)
    second = Dialect(",").split(content[first.consumed :], first.next_line, True)
    assert [row_texts(part, i) for part in (first, second) for i in range(len(part.line))] == rows
    assert second.next_line == 1 + len(content.splitlines())


def saved(rng):
    """Random groups, and a file that holds them in a random layout and dress."""
    layout, delimiter = rng.choice(["long", "wide", "rows"]), rng.choice(",;\t| ")
    comma, digits, scale = rng.random() < 0.4, rng.choice([0, 1, 2, 6]), rng.choice([1, 100, 1e5])
    labels = ["base", *rng.sample(LABELS, rng.randint(1, 4))]
    groups = {g: [round(rng.gauss(0, scale), digits) for _ in range(rng.randint(2, 25))] for g in labels}
    cells = {g: [f"{y:.{digits}f}".replace(".", "," if comma else ".") for y in ys] for g, ys in groups.items()}
    if layout == "long":
        rows = [["dose", "y"]] * (rng.random() < 0.6 or (comma and delimiter == " ")) + [
            [g, y] for g in labels for y in cells[g]
        ]
    elif layout == "wide":
        gap = "NA" if delimiter == " " else ""
        rows = [labels, *([[*ys, *[gap] * 25][i] for ys in cells.values()] for i in range(25))]
    else:
        rows = [[g, *ys] for g, ys in cells.items()]
    end = rng.choice(["\n", "\r\n", "\r", "\n\n"])
    text = io.StringIO()
    text.write(rng.choice(["", "", "# made, by; us 1" + end, "Field trial" + end + end]))
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=rng.choice([0, 0, 1])).writerows(rows)
    return groups, layout, text.getvalue(), rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])


def read_in_pieces(rng, content, layout):
    with mock.patch.object(source, "CHUNK_BYTES", rng.choice([64, 1 << 20])), warnings.catch_warnings():
        warnings.simplefilter("ignore", ow.DataWarning)
        return ow.read(io.BytesIO(content), layout=layout)


def test_any_dress_gives_the_data():
    for seed in SEEDS:
        groups, layout, text, encoding = saved(rng := random.Random(seed))
        data = read_in_pieces(rng, text.encode(encoding), layout)
        found = {str(g): data.values[data.used & (data.codes == i)].tolist() for i, g in enumerate(data.levels)}
        assert found == groups, seed


def test_a_typo_in_any_number_is_an_error():
    for seed in SEEDS:
        _, layout, text, encoding = saved(rng := random.Random(seed))
        if numbers := list(re.finditer(r"\d\.\d", text)):
            at = rng.choice([numbers[0], numbers[-1], rng.choice(numbers)]).end()
            with pytest.raises(ow.DataError, match=r"line \d+, .*O.* is not a number"):
                read_in_pieces(rng, (text[:at] + "O" + text[at:]).encode(encoding), layout)


def test_damaged_bytes_give_data_or_a_data_error():
    outcomes = set()
    for seed in SEEDS:
        _, _, text, encoding = saved(rng := random.Random(seed))
        content = bytearray(text.encode(encoding))[: rng.choice([12, 40, 9999])]
        for _ in range(rng.randint(1, 8)):
            at = rng.randrange(len(content) + 1)
            content[at : at + rng.randint(0, 3)] = rng.choices(b'",;\t\r\n #.-e1a\xff\xc3', k=rng.randint(0, 3))
        try:
            data = read_in_pieces(rng, bytes(content), rng.choice(["long", "wide", "rows"]))
        except ow.DataError as error:
            assert "\n" not in str(error), seed
            outcomes.add("refused")
        else:
            assert len(data.rows) == len(data.values) and not np.isinf(data.values).any() and repr(data), seed
            outcomes.add("read")
    assert outcomes == {"refused", "read"}
