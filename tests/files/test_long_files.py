"""What is guessed from the head must not misread the tail; and past a limit a file is refused."""

import gzip
import io
import tracemalloc

import numpy as np
import pytest

import oneway as ow
from oneway._files import limits, source
from oneway._files.request import Request
from oneway._files.stream import summarise

pytestmark = pytest.mark.usefixtures("small_chunks")

HEAD = "g;y\n" + "a;1\nb;2\n" * 200


@pytest.mark.parametrize(
    ("tail", "label", "values"),
    [
        ("c;1,5\n", "c", [1.5]),
        ("c;1.5\n", "c", [1.5]),
        ("c;1.234,5\n", "c", [1234.5]),
        ("é;3\n", "é", [3]),
        ("é;3\n".encode("cp1252"), "é", [3]),
        ('"c\nd";3\n' * 40, "c\nd", [3] * 40),
        ("g;y\nc;3\n", "c", [3]),
    ],
)
def test_the_tail_settles_what_the_head_left_open(groups, tail, label, values):
    assert groups(HEAD.encode() + (tail if isinstance(tail, bytes) else tail.encode()))[label] == values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEAD + "a;1,234\n", "line 402, column 'y': '1,234' is ambiguous"),
        (HEAD + "a;1.234\n", "line 402, column 'y': '1.234' is ambiguous"),
        (HEAD + "a;5%\n", "line 402, .* unit"),
        (HEAD.replace("a;1", "a;1,5", 1) + "a;1.234\n", "line 402, .* ambiguous"),
        (HEAD.replace("a;1", "a;1,5", 1) + "a;1.5\n", "line 402, .* decimal mark"),
        (HEAD + "a,1\n" * 50, "line 402 has 1 cell"),
        (HEAD + "y;g\n1;a\n", "line 402, column 'y': 'g' is not"),
        (HEAD + "a;1;5\n", "line 402 has 3 cells"),
        (HEAD.replace("a", "é").encode() + b"\xe9;1\n", "not UTF-8"),
        (HEAD.replace("a", "é", 1).encode("cp1252") + "é;1\n".encode(), "changes from Windows-1252 to UTF-8"),
    ],
    ids=range(10),
)
def test_a_tail_that_contradicts_the_head_is_refused(read, content, message):
    with pytest.raises(ow.DataError, match=message):
        read(content)


def test_the_first_accent_is_utf8_wherever_a_chunk_without_a_line_feed_ends(groups):
    for length in range(1, 270):
        label = "c" * length + "€"
        assert list(groups("g;y\r" + "a;1\rb;2\r" * 200 + f"{label};3\r")) == ["a", "b", label]


def test_a_long_preamble(groups):
    assert groups("# a note\n" * 3000 + "\n" * 500 + "g;y\na;1\na;2\n") == {"a": [1, 2]}
    assert groups("x,1,2\n" * 300 + "g;y\na;1\na;2\n", skip=300) == {"a": [1, 2]}


@pytest.mark.parametrize("response", ["u", ["u", "v"]])
def test_streamed_statistics_equal_those_of_the_whole(response):
    rng = np.random.default_rng(0)
    y, g = 1e9 + rng.normal(size=(600, 2)), np.sort(rng.integers(0, 12, 600))[::-1]
    y[rng.random(y.shape) < 0.1] = y[g == 3] = np.nan
    text = "g,u,v\n" + "".join(f"{label},{u!r},{v!r}\n" for label, (u, v) in zip(g, y.tolist(), strict=True))
    streamed = summarise(Request(io.StringIO(text), response, "g"))
    whole = ow.group_stats(y[:, 0] if response == "u" else y, g)
    assert streamed.levels.tolist() == whole.levels.tolist()
    np.testing.assert_array_equal(streamed.n, whole.n)
    np.testing.assert_array_equal(streamed.n_missing, whole.n_missing)
    np.testing.assert_allclose(ow.anova(streamed).statistic, ow.anova(whole).statistic, rtol=1e-12)


def test_memory_does_not_grow_with_the_file(monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 1 << 14)

    def peak(repeats):
        file = io.BytesIO(gzip.compress(b"g,y\n" + b"a,1.5\nb,2.5\n" * repeats))
        tracemalloc.start()
        assert summarise(Request(file)).n.tolist() == [repeats, repeats]
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    # Other threads of the process allocate too, so take the least of three. One byte a row would add 760,000.
    assert min(peak(400_000) for _ in range(3)) < peak(20_000) + 300_000


@pytest.mark.parametrize(
    ("limit", "size", "content", "message"),
    [
        ("CELL_BYTES", 50, HEAD + "a" * 51 + ";1\n", "line 402 has a cell longer than the limit of 50"),
        ("CELL_BYTES", 50, HEAD + '"a;1\n' + HEAD, "line 402 opens a quotation mark"),
        ("COLUMNS", 50, HEAD + "a" + ";" * 50, "line 402 has more columns than the limit of 50"),
        ("LINE_BYTES", 2000, HEAD + "a;" * 5000, "line 402 is longer than the limit of 2,000"),
        ("GROUPS", 50, HEAD + "".join(f"g{i};1\n" for i in range(49)), "more groups than the limit of 50"),
        ("EXPANDED_BYTES", 1000, gzip.compress(HEAD.encode() + b"\n" * 100_000), "expands more than 200-fold"),
    ],
    ids=range(6),
)
def test_limits(read, monkeypatch, limit, size, content, message):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(ow.DataError, match=message):
        read(content)


def test_an_excessive_gzip_file_is_refused_before_it_is_parsed(read, monkeypatch):
    monkeypatch.setattr(limits, "EXPANDED_BYTES", 100_000)
    with pytest.raises(ow.DataError, match="expands more than"):
        read(gzip.compress((HEAD + "a;typo\n" + "a;1\n" * 100_000).encode()))
