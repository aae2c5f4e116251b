"""Untidy text gives the clean file's data, or an error that names the cause."""

import gzip
import io
import pickle

import numpy as np
import pytest

import oneway as ow
from support import DATA, ETCH

CLEAN = "dose,yield\nbas,1.5\nbas,2.25\nélevé,3.5\nélevé,-4\nélevé,1250.5\n"
GROUPS = {"bas": [1.5, 2.25], "élevé": [3.5, -4, 1250.5]}
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

UNTIDY = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    **{f"delimiter {d!r}": CLEAN.replace(",", d) for d in (";", "\t", "|", " ", "    ", ", ", " ; ", " \t")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", "\n,\n", ",,\n")},
    "no last line end": CLEAN[:-1],
    "Ctrl-Z": CLEAN + "\x1a",
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "joined gzip": gzip.compress(CLEAN[:20].encode()) + gzip.compress(CLEAN[20:].encode()),
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "decimal commas in quotes": "\n".join(f'"{line}"'.replace(";", '","') for line in EUROPEAN.splitlines()),
    "thousands": CLEAN.replace("1250.5", '"1,250.5"'),
    "European thousands": EUROPEAN.replace("1250,5", "1.250,5"),
    "spaced thousands": EUROPEAN.replace("1250,5", "1\u202f250,5"),
    "minus sign and exponent": CLEAN.replace("-4", "−4").replace("2.25", "+225E-2"),
    "currency": HEADER + "\n" + BODY.replace(",", ",$").replace("$-", "-$"),
    "sep line": "sep=;\r\n" + EUROPEAN,
    "unusual sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "titles": 'Trial 2, second run\nby "us", 2024\n\n' + CLEAN,
    "padded titles": "Trial 2;;\n;;\n" + EUROPEAN,
    "title of a spaced table": "Trial number 2 of 3\n" + CLEAN.replace(",", " "),
    "settings": "Operator,Kim\nRun,2\n" + CLEAN,
    "comments": '# a "note, 1\n#\n' + CLEAN.replace("bas,2", "# bas,9\n#checked 2024\nbas,2"),
    "commented header": "# " + CLEAN.replace(",", " "),
    "units": f"{HEADER}\n(mg),(kg/ha)\n{BODY}",
    "bare units": f"{HEADER}\n,kg\n{BODY}",
    "unnamed remarks": CLEAN.replace("\n", ",\n").replace("3.5,", "3.5,check"),
    "no header": BODY,
    "title and no header": "Trial two\n" + BODY,
    "repeated header": CLEAN.replace("élevé,3", f"\ufeff{HEADER}\nélevé,3"),
    "closing note": CLEAN + "\nSource: the field book\n",
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "swapped columns": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "write.table": '"dose" "yield"\n'
    + "".join(f'"{i}" {x}\n' for i, x in enumerate(BODY.replace(",", " ").split("\n")[:-1])),
    "write.csv": f'"",{HEADER}\n' + "".join(f'"{i}",{line}\n' for i, line in enumerate(BODY.splitlines())),
    "decomposed accents": CLEAN.replace("é", "e\u0301", 1),
    "short row": CLEAN.replace("bas,2", "bas\nbas,2"),
    "missing values": CLEAN + "".join(f"bas,{word}\n" for word in ("NA", ".", "", "nan", "#N/A", " n/a ")),
}


@pytest.mark.parametrize("name", UNTIDY)
def test_an_untidy_file_gives_the_clean_data(groups, name):
    assert groups(UNTIDY[name]) == GROUPS


@pytest.mark.parametrize("name", [name for name in UNTIDY if "no header" not in name])
def test_and_so_with_named_columns(groups, name):
    assert groups(UNTIDY[name], response=" YIELD", group="Dose") == GROUPS


REFUSED = {
    'g,y\na,"1,234"\na,987\n': "line 2, column 'y': '1,234' is ambiguous",
    "g;y\na;987\na;1.234\n": "line 3, column 'y': '1.234' is ambiguous",
    "g\ty\na\t2.718\na\t3,141\na\t1.5\n": "line 3, column 'y': '3,141' is ambiguous",
    "g;y\na;1,5\na;2.5\na;3,5\n": "line 3, column 'y': '2.5' differs .* decimal mark",
    "g,y\na,5%\na,0.05\n": "line 2, column 'y': '5%' differs .* unit",
    "g,y\na,1.2.3\na,2\nb,3\n": "line 2, column 'y': '1.2.3' is not a number",
    "g,y\na,oops\na,2\na,3\nb,3\nb,4\n": "line 2, column 'y': 'oops' is not",
    "a,O.5\na,2\nb,3\nb,4\n": "line 1, column 2: 'O.5' is not",
    "c,3.O\na,2\na,3\nb,4\n": "line 1, column 2: '3.O' is not",
    "g,y\na,1\na,2\nb,-\n": "line 4, column 'y': '-' is not a number.*missing=",
    "g,y\na,1\na,1e999\n": "line 3, .* is infinite",
    "g,y\na,1\na,1_000\n": "'1_000' is not",
    "g,y\na,1\na,12 34\n": "'12 34' is not",
    "g,y\na,1\na,2,5\nb,3\n": "line 3 has 3 cells .* needs quotes",
    "g,y\na,1,5\na,2,5\nb,3,5\nb,4,5\n": "line 2 has 3 cells",
    "g,y\na,1\na 2\nb,3\nb,4\n": "line 3 has 1 cell",
    "g,y\nlow,1\nlow,2\nhigh,3\nhigh;4\n": "line 5 has 1 cell",
    'g,y\na,1\n"a,2\nb,3\n': "line 3 opens a quotation mark",
    'g,y\na,1\n"a,2\n"b",3\n"b",4\n': "line 3 opens a quotation mark",
    "a,b\n1.5,2.5\n3.5,4.5\n": "cannot tell which of 'a', 'b' holds the groups.*layout='wide'",
    "g,u,v\na,1,2\na,3,4\n": "cannot tell which of 'u', 'v' is the response",
    "y\n1\n2\n": "one column",
    "u,v,w\na,b,c\nd,e,f\n": "no column of numbers",
    "": "no data",
    "# only this\n": "only comments",
    "g,y\n": "no data below line 1",
    "g,y\na,NA\nb,NA\n": "no observations",
    "g,y\na,\x001\n": "not text",
    '{"g": ["a"]}': "is JSON",
    b"g,y\n\xc3\xa9,1\n\xe9,2\n": "not UTF-8 near byte",
    gzip.compress(CLEAN.encode(), mtime=0)[:-6]: "gzip file is damaged or cut short",
}


@pytest.mark.parametrize(("content", "message"), REFUSED.items(), ids=range(len(REFUSED)))
@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
def test_refusal_names_the_cause(read, content, message):
    with pytest.raises(ow.DataError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('g,y\na,"1,234"\na,987\n', {"decimal": "."}, {"a": [1234, 987]}),
        ('g,y\na,"1,234"\na,987\n', {"decimal": "comma"}, {"a": [1.234, 987]}),
        ("g;y;z\na;1,234;0,5\na;2;1,25\n", {"response": "y"}, {"a": [1.234, 2]}),
        ("g,y\nж,1\nж,2\n".encode("cp1251"), {"encoding": "cp1251"}, {"ж": [1, 2]}),
        ("g:y\na:1\na:2\n", {"delimiter": ":"}, {"a": [1, 2]}),
        ("g,y\na,-999.0\na,?\na,1\n?,2\n", {"missing": [-999, "?"]}, {"a": [1]}),
        ("a,7\na,1\na,2\n", {"skip": 1}, {"a": [1, 2]}),
        ("a,7\na,1\na,2\n", {"header": True}, {"a": [1, 2]}),
        ("g,y\na,1\na,2\nTotal,3\n", {"footer": 0}, {"a": [1, 2], "Total": [3]}),
        ("g,y\na,1\na,2\na,3\n", {"footer": 1}, {"a": [1, 2]}),
        ("g,y\n# 1,5\n# 1,6\n# 2,7\n", {"comments": False}, {"# 1": [5, 6], "# 2": [7]}),
        ("y;g\n1;a;wet\n2;a;dry\n3;b;wet\n", {"row_names": False}, {"a": [1, 2], "b": [3]}),
        ("g y\nr a 5\nr a 6\n", {"row_names": True}, {"a": [5, 6]}),
        ("p a 5\nq a 6\n", {"row_names": True, "response": 2, "group": 1}, {"a": [5, 6]}),
        ("w,v,Notes\n1,5,ok\n1,6,wet\n2,7,ok\n2,8,ok\n", {}, {1: [5, 6], 2: [7, 8]}),
        ("a,b,Remarks\n1,5,ok\n2,6,\n", {"layout": "wide"}, {"a": [1, 2], "b": [5, 6]}),
        ("g,2020,2021\na,1,3\na,2,4\n", {"response": "2021", "group": "g"}, {"a": [3, 4]}),
        ("g y\n1 a 5\n2 a 6\n", {"response": 2, "group": 1}, {"a": [5, 6]}),
        ("Group      y\nlow dose   1\nlow dose   2\nhigh dose  3\n", {}, {"low dose": [1, 2], "high dose": [3]}),
        ("g  u   y\na      1\na  20  2\na  30\n", {"response": "y", "group": "g"}, {"a": [1, 2]}),
        ('g,y\n"5"" pipe, old",1\n"big" one,2\n#3,4\n', {}, {'5" pipe, old': [1], '"big" one': [2], "#3": [4]}),
    ],
)
def test_options_and_less_common_tables(groups, content, options, expected):
    assert groups(content, **options) == expected


def test_a_total_is_left_out_with_a_warning(groups):
    with pytest.warns(ow.DataWarning, match="line 7, 'Total 1253.75'.*footer=0"):
        assert groups(CLEAN + "Total,1253.75\n") == GROUPS


def test_two_rows_that_could_be_the_header_warn(read):
    with pytest.warns(ow.DataWarning, match="line 2 is read as the header, though line 1"):
        read("g,y\nc,oops\na,2\na,3\nb,3\nb,4\n")


def test_commas_or_spaces_without_a_header(groups):
    with pytest.warns(ow.DataWarning, match="commas are taken"):
        assert groups("Firm 1,36\nFirm 1,28\nFirm 2,30\n") == {"Firm 1": [36, 28], "Firm 2": [30]}
    with pytest.warns(ow.DataWarning, match="spaces are taken"):
        assert groups("a 1,36\na 2,28\nb 3,3\n") == {"a": [1.36, 2.28], "b": [3.3]}


def test_another_code_page_warns(read):
    with pytest.warns(ow.DataWarning, match="read as Windows-1252, but .* suggests another"):
        read("g,y\nдоза,1\nдоза,2\n".encode("cp1251"))


def test_three_decimals_after_every_comma_warn(groups):
    with pytest.warns(ow.DataWarning, match="'1,234' is ambiguous"):
        assert groups("g;y\na;1,234\na;2,345\n") == {"a": [1.234, 2.345]}


@pytest.mark.parametrize(
    ("labels", "levels"),
    [
        ("10 9 -1", [-1, 9, 10]),
        ("1.5 10 2", [1.5, 2, 10]),
        ("010 007 8", ["007", "8", "010"]),
        ("1,5 10 1,25", ["1,25", "1,5", "10"]),
        ("None 10 5", ["5", "10", "None"]),
        ("9007199254740993 9007199254740992", [9007199254740992, 9007199254740993]),
        ("1 NA 2 .", [1, 2]),
        ('"a" NA "b"', ["a", "b"]),
    ],
)
def test_labels_sort_as_numbers_and_keep_their_spelling(read, labels, levels):
    found = read("g;y\n" + "".join(f"{label};1\n" for label in labels.split()), "y", "g").levels.tolist()
    assert [repr(level) for level in found] == [repr(level) for level in levels]


@pytest.mark.parametrize(
    ("labels", "message", "levels"),
    [
        (["1.10", "1.1"], "how the number is written", ["1.1", "1.10"]),
        (["Low", "low"], "letter case or spacing", ["Low", "low"]),
        (["a  b", "ab"], "letter case or spacing", ["a  b", "ab"]),
        (["a ", "a"], "spacing around 'a'", ["a"]),
        (["10", "10", "20", "20", "2O"], "'2O' stands once among", ["10", "20", "2O"]),
        (["NA", "EU"], "'NA' is read as a label", ["EU", "NA"]),
    ],
)
def test_doubtful_labels_warn(read, labels, message, levels):
    with pytest.warns(ow.DataWarning, match=message):
        assert read("g,y\n" + "".join(f"{label},1\n" for label in labels), "y", "g").levels.tolist() == levels


def test_rows_are_the_lines_of_the_file(read):
    data = read('Title\r\n\r\ng,y,note\r\na,1,"two\r\nlines"\r\n\r\na,NA,\r\nb,3,\r\nb,4,\r\n', "y", "g")
    assert data.rows.tolist() == [4, 7, 8, 9]
    assert data._with_values(data.values * 2).rows is data.rows
    with pytest.raises(ow.DataError, match="y in line 7 of"):
        ow.anova(data, nan_policy="raise")


def test_kept_columns(read):
    content = "g;y;block;run;day\na;1;x;2,5;2024-01-02\na;2;;10;2024-01-01\nb;3;y;;1970-01-02\n"
    data = read(content, "y", "g", keep=["block", 4, "day"])
    assert data.labels("Block").tolist() == ["x", None, "y"]
    np.testing.assert_array_equal(data.numbers(4), [2.5, 10, np.nan])
    assert data.numbers("day")[2] == 86400
    with pytest.raises(ow.DataError, match="line 2, column 'block': 'x' is not a number"):
        data.numbers("block")
    with pytest.raises(ow.DataError, match="keep="):
        data.labels("y")


@pytest.mark.parametrize("response", ["*", ["u", "v"], "u,v", "3-4"])
def test_many_responses(read, response):
    data = read("id,g,u,v,note\n1,a,1,5,p\n2,a,2,,q\n3,b,3,7,r\n4,b,4,8,s\n", response, "g")
    assert data.stats.responses.tolist() == ["u", "v"]
    np.testing.assert_array_equal(data.values, [[1, 5], [2, np.nan], [3, 7], [4, 8]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"response": "yeild"}, "no column 'yeild' .did you mean 'yield'"),
        ({"response": 3}, "no column 3"),
        ({"response": 1, "group": "dose"}, "column 'dose' is given two roles"),
        ({"response": "dose", "group": "yield"}, "line 2, column 'dose': 'bas' is not a number"),
        ({"layout": "tall"}, "layout must be one of"),
        ({"layout": "wide"}, "looks long"),
        ({"encoding": "klingon"}, "no text encoding"),
        ({"encoding": "ascii"}, "not ascii"),
        ({"delimiter": "ab"}, "one ASCII character"),
        ({"header": 0}, "True or False"),
        ({"comments": "%"}, "True or False"),
        ({"row_names": True, "layout": "rows"}, "row_names=True does not apply"),
        ({"skip": 99}, "no data"),
        ({"sheet": 1}, "only to a workbook"),
    ],
)
def test_bad_requests(read, options, message):
    with pytest.raises(ow.DataError, match=message):
        read(CLEAN, **options)


def test_repeated_names_need_a_number(read):
    with pytest.raises(ow.DataError, match="columns 2, 3 are all named 'y'"):
        read("g,y,y\na,1,2\n", "y")


def test_printing_shows_the_guesses(read):
    shown = repr(pickle.loads(pickle.dumps(read(("Trial\n" + EUROPEAN).encode("cp1252")))))
    for text in ("5 observations of yield, by dose", "Windows-1252", "semicolons", "Line 2 is the header", "a comma"):
        assert text in shown
    assert "&lt;script&gt;" in read("g,y\n<script>,1\n")._repr_html_()


def test_stored_examples():
    # Montgomery, table 3.4, gives F = 66.80.
    assert ow.anova(ow.read(ETCH)).statistic == pytest.approx(66.80, abs=0.005)
    assert ow.read(io.StringIO(ETCH.read_text())).levels.tolist() == [160, 180, 200, 220]
    named_none = ow.read(DATA / "group_named_none.csv")
    assert (named_none.levels.tolist(), named_none.stats.n_missing) == (["=2+3", "None", "low-fat"], 3)
    with pytest.raises(ow.DataError, match=r"typo.csv: line 4, column 'response': '3\.O'"):
        ow.read(DATA / "typo.csv")
