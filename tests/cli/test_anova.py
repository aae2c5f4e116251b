import csv
import io
import json

import numpy as np
import pytest
from scipy import stats

import oneway as ow
from oneway._cli.inputs import add_file_options
from oneway._cli.main import main
from oneway._cli.parser import Parser
from oneway._cli.subsets import add_by_option, analyse_file
from oneway._files import source
from support import DATA, ETCH, load

SITES = "site,g,y\n" + "".join(
    f"{row}\n"
    for row in [
        "10,a,1",
        "10,a,2",
        "10,b,4",
        "10,b,7",
        "10,b,NA",
        "10,,3",
        "=9,a,1",
        "=9,a,2",
        "2,b,5",
        "2,b,5",
        "2,a,5",
        "2,a,5",
        ",a,1",
    ]
)


@pytest.fixture
def anova(capsys):
    def run(*arguments, code=0):
        assert main(["anova", *map(str, arguments)]) == code
        return capsys.readouterr()

    return run


@pytest.fixture
def sites(tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    return tmp_path / "sites.csv"


def test_text_and_json_are_those_of_the_function(anova):
    expected = ow.anova(*load("etch"))
    out, err = anova(ETCH)
    assert out == f"{expected}\n"
    assert "oneway: note: the groups are in column 'group' (-g)\n" in err
    assert json.loads(anova("-g", "1", "--json", "-y", "Y", ETCH).out) == expected.to_dict()


def test_options_leave_nothing_to_guess(anova):
    assert anova(ETCH, "-y", 2, "-g", 1, "--delimiter", ",", "--header").err == ""


def test_each_guess_names_the_flag_that_overrides_it(anova, tmp_path):
    (file := tmp_path / "f.txt").write_text("y;g\n1;a;p\n2;a;q\n3;# b;r\n5;# b;s\n# 7;c;t\n")
    assert "'a' is not a number" in anova(file, "-y", "y", "-g", "g", code=2).err
    assert "are comments (--no-comments)" in anova(file, "-y", "y", "-g", "g", "--no-row-names").err
    assert "'# 7' is not a number" in anova(file, "-y", "y", "-g", "g", "--no-row-names", "--no-comments", code=2).err
    file.write_text("g y\n1 a 1\n2 a 2\n3 b 4\n4 b 6\n")
    assert "as R writes it (--no-row-names)" in anova(file).err


@pytest.mark.parametrize("columns", [["--all-numeric"], ["-y", "2", "3"], ["-y", "2", "-y", "3"], ["-y", "2-3"]])
def test_several_responses(anova, columns):
    y, g = load("many_small")
    found = json.loads(anova(DATA / "many_small.csv", "-g", 1, *columns, "--json").out)["statistic"]
    expected = stats.f_oneway(*(y[g == level] for level in set(g))).statistic
    np.testing.assert_allclose(found, expected if "--all-numeric" in columns else expected[:2], rtol=1e-10)


def test_the_output_file_takes_its_format_from_its_name(anova, tmp_path, sites):
    assert anova(ETCH, "-o", tmp_path / "a.json").out == ""
    assert json.loads((tmp_path / "a.json").read_text())["df"] == [3, 16]
    anova(ETCH, "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text().startswith("source,df,ss,")
    anova(DATA / "typo.csv", "-o", tmp_path / "a.csv", code=2)
    assert (tmp_path / "a.csv").read_text().startswith("source,df,ss,")
    assert "would overwrite the data" in anova(sites, "-y", "y", "-g", "g", "-o", sites, code=2).err
    assert sites.read_text() == SITES


def test_by_keeps_the_other_subsets_when_one_fails(anova, sites):
    out, err = anova(sites, "--by", "site", "--csv")
    constant, good, failed = csv.DictReader(io.StringIO(out))
    assert [constant["site"], good["site"], failed["site"]] == ["2", "10", "'=9"]
    assert float(good["statistic"]) == pytest.approx(stats.f_oneway([1, 2], [4, 7]).statistic)
    assert (good["n"], good["n_missing"], good["error"], constant["statistic"]) == ("4", "2", "", "")
    assert "at least two groups" in failed["error"]
    for warning in ("site '2': the response is constant", "site '=9' is not analysed", "1 row with no site"):
        assert f"oneway: warning: {warning}" in err
    assert "by site" in anova(sites, "--by", "site").out
    assert json.loads(anova(sites, "--by", "site", "--json").out)["results"][2] is None


def test_by_fails_when_every_subset_does(anova, tmp_path):
    (tmp_path / "f.csv").write_text("s,g,y\nu,a,1\nu,a,2\nv,b,1\nv,b,2\n")
    assert "no subset can be analysed" in anova(tmp_path / "f.csv", "--by", "s", code=2).err


def test_streamed_subsets_equal_those_held_in_memory(anova, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "CHUNK_BYTES", 256)
    rng = np.random.default_rng(1)
    site, g, y = np.sort(rng.integers(0, 12, 900))[::-1], rng.integers(0, 4, 900), rng.normal(size=(900, 2))
    rows = zip(site, g, y.tolist(), strict=True)
    (file := tmp_path / "f.csv").write_text("s,g,u,v\n" + "".join(f"{s},{k},{u},{v}\n" for s, k, (u, v) in rows))
    options = [str(file), "--by", "s", "-g", "g", "--all-numeric"]
    table = list(csv.DictReader(io.StringIO(anova(*options, "--csv").out)))
    expected = [stats.f_oneway(*(y[(site == s) & (g == k)] for k in range(4))).statistic for s in range(12)]
    assert [(row["s"], row["response"]) for row in table] == [(str(s), name) for s in range(12) for name in "uv"]
    np.testing.assert_allclose([float(row["statistic"]) for row in table], np.ravel(expected), rtol=1e-10)

    add_file_options(parser := Parser(), many=True)
    add_by_option(parser)
    with pytest.warns(UserWarning, match="separated by commas|is the header"):
        held = analyse_file(parser.parse_args(options), ow.anova)
    np.testing.assert_allclose([result.statistic for result in held.results], expected, rtol=1e-10)
