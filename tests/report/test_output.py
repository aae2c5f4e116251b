"""The forms of a report, from Python and from the command."""

import base64
import io
import json
import re
import runpy
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image

import oneway as ow
from oneway._cli.main import main
from support import ETCH, ROOT, load

STORED = Path(__file__).with_name("stored")
SCRIPT = '<script>alert("x")</script>'


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def command(capsys, *arguments):
    code = main(["report", *map(str, arguments)])
    return code, *capsys.readouterr()


def python(source):
    return subprocess.run([sys.executable, "-c", source], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("etch.txt", ["examples/etch.csv"]),
        ("etch.md", ["examples/etch.csv", "--markdown"]),
        ("lifetimes.txt", ["tests/report/stored/lifetimes.csv"]),
    ],
)
def test_stored_renderings(name, arguments, capsys, monkeypatch):
    """To renew one: oneway report ARGUMENTS --seed 1 -o tests/report/stored/NAME, and read the difference."""
    monkeypatch.chdir(ROOT)
    code, out, _ = command(capsys, *arguments, "--seed", "1")
    any_version = re.compile(r"oneway \d\S*,")
    assert code == 0
    assert any_version.sub("", out) == any_version.sub("", (STORED / name).read_text("utf-8"))


def test_json_keeps_every_key_of_the_stored_format(capsys):
    def paths(value, prefix=""):
        items = value.items() if isinstance(value, dict) else []
        return {prefix}.union(*(paths(item, f"{prefix}/{key}") for key, item in items))

    stored, now = json.loads((STORED / "etch_v1.json").read_text()), json.loads(command(capsys, ETCH, "--json")[1])
    assert paths(stored) <= paths(now)
    assert ow.load(STORED / "etch_v1.json").pairwise.letters.tolist() == list("dcba")
    assert (now["format_version"], now["version"]) == (1, ow.__version__)
    # Montgomery, table 3.4.
    assert round(now["anova"]["statistic"], 2) == 66.80


@pytest.mark.parametrize("transform", [None, "sqrt", -0.5])
def test_a_loaded_report_says_the_same_without_its_pictures(transform, tmp_path):
    result = ow.report(ow.read(STORED / "lifetimes.csv"), transform=transform)
    result.save(tmp_path / "report.json")
    loaded = ow.load(tmp_path / "report.json")
    assert loaded == result
    assert str(loaded) == re.sub(r"Residuals, as stems.*?Key: .*?\n\n", "", str(result), flags=re.DOTALL)
    assert "plots need the observations" in loaded.to_html()


def test_the_page_holds_its_plots_and_loads_nothing(tmp_path, capsys):
    assert command(capsys, ETCH, "--seed", "77", "-o", tmp_path / "out.html")[:2] == (0, "")
    source = (tmp_path / "out.html").read_text("utf-8")
    page = Page(source)
    images = [attributes for tag, attributes in page.tags if tag == "img"]
    assert len({image["src"] for image in images}) == 8
    for image in images:
        pixels = np.asarray(
            Image.open(io.BytesIO(base64.b64decode(image["src"].removeprefix("data:image/png;base64,"))))
        )
        assert image["alt"] and pixels.std() > 10
    assert not re.search(r"href=|url\(|@import|<script|<link|https?:", source)
    assert f"oneway {ow.__version__}, seed 77" in page.text
    assert "p = 2.883e-09). The groups" in page.text
    assert source.startswith("<!DOCTYPE html>")


def test_users_text_stays_text_in_every_form():
    labels = [SCRIPT] * 4 + ["$5 or $10 | {{ 7 * 7 }}"] * 4 + ["\x1b[2J"]
    columns = {'"><b>y': [1, 2, 3, 900, 5, 6, 4, 7, 2], "<i>g": labels}
    result = ow.report(*columns, data=columns)
    for source in (result.to_html(), result._repr_html_()):
        page = Page(source)
        assert not {"script", "b", "i"} & {tag for tag, _ in page.tags}
        assert all(text in page.text for text in (SCRIPT, "$5 or $10 | {{ 7 * 7 }}", *columns))
        assert "not drawn" not in page.text
    markdown = result.to_markdown()
    assert not re.search(r"(?<!\\)[<$]", markdown)
    assert r"| \$5 or \$10 \| {{ 7 \* 7 }} |" in markdown
    assert SCRIPT in str(result)
    assert "\x1b" not in str(result) + markdown


def test_characters_without_a_font_draw_one_warning():
    with pytest.warns(ow.DataWarning, match="constant"):
        result = ow.report({"\U00013000\U00013001": [1, 1], "\U00013002": [2, 2]})
    with pytest.warns(ow.DataWarning, match="no installed font") as caught:
        assert "\U00013000\U00013001" in result.to_html()
    assert len(caught) == 1


def test_a_tiny_p_is_never_shown_as_zero():
    errors = np.random.default_rng(0).normal(size=(2, 600))
    result = ow.report({"a": errors[0], "b": 500 + 9 * errors[1]}, n_resamples=99)
    assert result.anova.pvalue == 0
    text = str(result)
    assert re.search(r"p = \d(\.\d+)?e-\d{4}\)", " ".join(result.advice))
    assert "≤0.01" in text and "<1e-307" in text
    assert not re.search(r"p = 0\b(?!\.)|\s0$", text.split("Residuals, as")[0], re.MULTILINE)


def test_the_page_leaves_matplotlibs_state_alone_and_does_not_depend_on_it():
    from matplotlib import pyplot

    with pytest.warns(ow.DataWarning):
        result = ow.report({"a": [1, 1], "b": [2, 2]})
    plain, figures = result.to_html(), pyplot.get_fignums()
    with matplotlib.rc_context({"axes.facecolor": "black"}):
        assert result.to_html() == plain
        assert matplotlib.rcParams["axes.facecolor"] == "black"
    assert pyplot.get_fignums() == figures


def test_save_takes_the_form_from_the_suffix(tmp_path):
    result = ow.report(*load("small_3x4"))
    for name in ("a.MD", "a.json", "a.txt"):
        result.save(tmp_path / name)
    assert (tmp_path / "a.MD").read_text("utf-8") == result.to_markdown()
    assert json.loads((tmp_path / "a.json").read_text()) == result.to_dict()
    assert (tmp_path / "a.txt").read_text("utf-8") == f"{result}\n"
    with pytest.raises(ow.DataError, match="print the HTML"):
        result.save(tmp_path / "a.pdf")
    assert not (tmp_path / "a.pdf").exists()


def test_the_command_passes_on_its_options(tmp_path, capsys):
    y, g = load("skewed")
    day = np.random.default_rng(0).permutation(len(y))
    np.savetxt(path := tmp_path / "in.csv", np.transpose([day, g, y]), delimiter=",", header="day,g,y", comments="")
    options = "-y y -g g --transform -0.5 --offset 2 --order day --confidence-level 0.9 -n 1e3 --seed 5 --json"
    found = json.loads(command(capsys, path, *options.split())[1])
    expected = ow.report(y, g, transform=-0.5, offset=2, order=day, confidence_level=0.9, n_resamples=1000, rng=5)
    for name in ("anova", "independence", "permutation"):
        assert found[name]["pvalue"] == getattr(expected, name).pvalue
    assert found["pairwise"]["low"] == expected.pairwise.low.tolist()


@pytest.mark.parametrize(
    ("options", "cause"),
    [("--transform ln", "one of"), ("--transform arcsine", "line 2"), ("--order day", "day"), ("-o out.pdf", ".html")],
)
def test_bad_input_is_one_line_and_no_file(options, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, error = command(capsys, ETCH, *options.split())
    assert (code, out, error.count("\n")) == (2, "", 1)
    assert cause in error
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_text_works_and_plots_name_the_extra(tmp_path):
    done = python(f"""
import sys
import oneway as ow
from oneway._cli.main import main

assert not {{"matplotlib", "jinja2"}} & set(sys.modules)
sys.modules["matplotlib"] = sys.modules["jinja2"] = None
assert main(["report", {str(ETCH)!r}]) == 0
assert main(["report", {str(ETCH)!r}, "-o", {str(tmp_path / "out.html")!r}]) == 2
ow.plot.box([[1, 2], [3, 5]])
""")
    assert "Key: 1 | 2 is" in done.stdout
    assert "oneway: error: plots and the HTML report need matplotlib: pip install 'oneway[plot]'" in done.stderr
    assert re.search(r"ImportError: .*pip install 'oneway\[plot\]'$", done.stderr)
    assert not list(tmp_path.iterdir())


def test_the_readme_picture_is_drawn_by_its_script(tmp_path):
    runpy.run_path(str(ROOT / "tools" / "readme_picture.py"))["main"](tmp_path / "etch.png")
    assert Image.open(tmp_path / "etch.png").size == Image.open(ROOT / "docs" / "images" / "etch.png").size
    assert (tmp_path / "etch.png").stat().st_size < 50_000
