import pytest

import oneway as ow

RAGGED = {"a": [1.5, 2, 3], "b": [4], "c": [5, 6.5]}


@pytest.mark.parametrize(
    "content",
    [
        "a,b,c\n1.5,4,5\n2,,6.5\n3,,\n",
        "a;b;c\n1,5;4;5\n2;;6,5\n3\n",
        "Yields in 2024\n\na\tb\tc\n1.5\t4\t5\n2\tNA\t6.5\n3\t.\n",
        "  a    b    c\n1.5    4    5\n  2       6.5\n  3\n",
        ",a,b,c\n0,1.5,4,5\n1,2,,6.5\n2,3,,\n",
        "a b c\n1 1.5 4 5\n2 2 NA 6.5\n3 3 NA NA\n",
        "plot,a,b,c\nnorth,1.5,4,5\neast,2,,6.5\nwest,3,,\n",
    ],
)
def test_wide(groups, content):
    assert groups(content, layout="wide") == RAGGED


@pytest.mark.parametrize(
    "content",
    [
        "a,1.5,2,3\nb,4\nc,5,6.5\n",
        "a 1,5 2 3\nb 4\nc 5 6,5\n",
        "Trial two\nlevel;r1;r2;r3\na;1,5;2;3\nb;4;;\nc;5;NA;6,5\n",
        "group,1,2,3\na,1.5,2,3\nb,4\nc,5,6.5\n",
        ",1,2,3\na,1.5,2,3\nb,4\nc,5,6.5\n",
        "a,1.5,2\nb,4\nc,5,6.5\na,3\n",
    ],
)
def test_rows(groups, content):
    assert groups(content, layout="rows") == RAGGED


def test_rows_under_the_numbers_of_the_replicates(groups):
    with pytest.warns(ow.DataWarning, match="read as the header"):
        assert list(groups("Power,1,2,3\n160,575,542,530\n180,565,593,590\n", layout="rows")) == [160, 180]
    with pytest.warns(ow.DataWarning, match="read as data"):
        assert list(groups("Diet,1,2,3\na,5.7,5.4,5.3\nb,5.6,5.9,5.8\n", layout="rows")) == ["Diet", "a", "b"]
    assert list(groups("a,1,2,3\nb,4,5,6\nc,7,8,9\n", layout="rows")) == ["a", "b", "c"]


def test_groups_keep_the_files_order_and_padding_is_not_missing(read):
    wide = read("z,a\n1,2\n3,NA\n4,\n", layout="wide")
    assert (wide.levels.tolist(), wide.rows.tolist(), wide.stats.n_missing) == (["z", "a"], [2, 3, 4, 2, 3], 1)
    assert read("9,1,2\n3,4,5\n", layout="rows").levels.tolist() == [9, 3]


def test_wide_without_a_header(groups):
    assert groups("3 9\n\n4 8\n\n5 9\n", layout="wide") == {1: [3, 4, 5], 2: [9, 8, 9]}
    assert groups("3,,7\n4,8,1\n5,9,2\n", layout="wide", response=[3, 2]) == {3: [7, 1, 2], 2: [8, 9]}


def test_wide_with_numbers_for_names(groups):
    content = "160,180\n575,565\n542,593\n530,590\n"
    expected = {160: [575, 542, 530], 180: [565, 593, 590]}
    assert groups(content, layout="wide", header=True) == expected
    with pytest.warns(ow.DataWarning, match="read as the header.*header=False"):
        assert groups(content, layout="wide") == expected
    assert groups(content, layout="wide", header=False)[1] == [160, 575, 542, 530]
    assert list(groups("Control,10,20\n575,565,1\n542,593,2\n", layout="wide")) == ["Control", "10", "20"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a b c\n1.5 4 50\n20000 6\n", "line 3 is short and the columns are not aligned"),
        ("x,a,b\n1,5,6\n2,7,8\n3,5,6\n4,7,9\n5,1,2\n", "'x' counts the rows"),
        ("10,20,30\n11,25,21\n19,12,32\n15,22,17\n", "may be a header or data and is read as data"),
        ("34,n.d.,25\n31,92,27\n38,95,22\n", "may be a header or data and is read as the header"),
    ],
)
def test_a_doubtful_wide_table_warns(read, content, message):
    with pytest.warns(ow.DataWarning, match=message):
        read(content, layout="wide")


@pytest.mark.parametrize(
    ("layout", "content", "message"),
    [
        ("wide", "a,b\n1,2\n3,4.O\n5,6\n", "line 3, column 'b': '4.O'"),
        ("wide", "1,2.O\n3,4\n5,6\n", "line 1, column 2: '2.O'"),
        ("wide", "a,b\n1,2\n3,4\n5,6\n7.O\n", "line 5, column 'a': '7.O'"),
        ("wide", "a,b\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells"),
        ("wide", "a,a\n1,2\n3,4\n", "2 columns are named 'a'"),
        ("rows", "a,about 1,2\nb,3,4\nc,5,6\n", "line 1, column 2: 'about 1'"),
        ("rows", "a,1,2\nb,3,4,x\n", "line 2, column 4: 'x'"),
    ],
)
def test_faults_are_placed(read, layout, content, message):
    with pytest.raises(ow.DataError, match=message):
        read(content, layout=layout)
