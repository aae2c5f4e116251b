"""Each analysis gives from the command what it gives in Python."""

import csv
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import oneway as ow
from oneway._cli.messages import as_options
from support import ROOT, load

TRIAL = "examples/trial.csv -y pain -g arm"
FRAME = pd.read_csv(ROOT / "examples" / "trial.csv")


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("command", "options", "keywords"),
    [
        ("group-stats", "", {}),
        ("coefficients", "--coding effect --confidence-level 0.9", {"coding": "effect", "confidence_level": 0.9}),
        ("effects", "--weights equal", {"weights": "equal"}),
        ("contrast", "--weights -1/2,-0.5,1", {"weights": {"-1/2,-0.5,1": [-0.5, -0.5, 1]}}),
        (
            "contrast",
            "--weights low=1,high=-1 --weights 0,1,-1 --method scheffe",
            {"weights": {"low=1,high=-1": [-1, 1, 0], "0,1,-1": [0, 1, -1]}, "method": "scheffe"},
        ),
        ("pairwise", "", {}),
        ("pairwise", "--method dunnett --control placebo", {"method": "dunnett", "control": "placebo"}),
        ("pairwise", "--method dunn", {"method": "dunn"}),
        ("pairwise", "--method permutation -n 999 --seed 2", {"method": "permutation", "n_resamples": 999, "rng": 2}),
        ("equal-variance", "--method hartley", {"method": "hartley"}),
        ("normality", "--method correlation --alpha 0.1", {"method": "correlation", "alpha": 0.1}),
        ("independence", "--order day", {"order": FRAME.day.rank().to_numpy()}),
        ("welch", "", {}),
        ("weighted-anova", "--weights placebo=3,low=2,high=1", {"weights": [1, 2, 3]}),
        ("rank-anova", "", {}),
        ("kruskal", "", {}),
        ("suggest-transform", "", {}),
        ("boxcox", "--offset 1 --bounds -3 3", {"offset": 1, "bounds": (-3, 3)}),
    ],
)
def test_the_command_is_the_function(oneway, command, options, keywords):
    expected = getattr(ow, command.replace("-", "_"))("pain", "arm", data=FRAME, **keywords)
    line = f"{command} {TRIAL} {options}"
    assert oneway.json(line) == expected.to_dict()
    assert len(table(oneway(f"{line} --csv"))) == len(expected.to_frame())
    assert {row["site"] for row in table(oneway(f"{line} --by site --csv"))} == {"north", "south"}
    oneway(f"{line} --by site -o sites.json")
    assert f"{ow.load('sites.json')}\n" == oneway(f"{line} --by site")


@pytest.mark.parametrize(("command", "column"), [("boxcox", "lmbda"), ("suggest-transform", "slope")])
def test_a_table_of_subsets_holds_the_answer_and_not_its_workings(oneway, command, column):
    function = getattr(ow, command.replace("-", "_"))
    expected = [getattr(function(part.pain, part.arm), column) for _, part in FRAME.groupby("site")]
    assert [float(row[column]) for row in table(oneway(f"{command} {TRIAL} --by site --csv"))] == expected


def test_a_label_that_is_a_number_can_be_named(oneway):
    found = oneway.json("pairwise examples/etch.csv --method dunnett --control 220")
    assert found == ow.pairwise(*load("etch"), method="dunnett", control=220).to_dict()


def test_residuals_and_outliers_name_the_file_s_lines(oneway):
    Path("d.csv").write_text("# Run 4\ng,y\na,1\na,2\n\na,NA\na,3\nb,4\nb,5\nb,30\n")
    rows = table(oneway("residuals d.csv --csv"))
    assert [(row["line"], row["residual"]) for row in rows[1:4]] == [("4", "0.0"), ("6", ""), ("7", "1.0")]
    worst = table(oneway("outliers d.csv --top 1 --csv"))
    assert [(row["line"], row["value"]) for row in worst] == [("10", "30.0")]
    assert table(oneway("residuals d.csv --kind rstudent --csv"))[-1]["residual"] == worst[0]["statistic"]


def test_a_transformed_table_feeds_another_command(oneway):
    oneway("transform examples/trial.csv -y pain sleep -g arm --how 0 --offset 1 -o logs.csv")
    expected = stats.f_oneway(*(np.log1p(part[["pain", "sleep"]]) for _, part in FRAME.groupby("arm")))
    assert oneway.json("anova logs.csv -y pain sleep -g group")["statistic"] == pytest.approx(expected.statistic)


@pytest.mark.parametrize("command", ["group-stats", "effects", "pairwise", "residuals", "outliers"])
def test_no_label_becomes_a_formula(oneway, command):
    Path("d.csv").write_text("g,y\n" + "".join(f"{g},{i * i}\n" for i, g in enumerate(["=2+3", "@x", "-1+1"] * 3)))
    cells = [cell for row in csv.reader(io.StringIO(oneway(f"{command} d.csv --csv"))) for cell in row]
    marked = [cell for cell in cells if any(label in cell for label in ("=2+3", "@x", "-1+1"))]
    assert marked and all(cell.startswith("'") for cell in marked)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("contrast", "required: --weights"),
        ("contrast --weights 1,-1", "2 numbers for the 3 groups"),
        ("contrast --weights 1,x,0", "'x' is not a number"),
        ("contrast --weights 1/0,1,0", "'1/0' is not a number"),
        ("contrast --weights nan,1,0", "missing or infinite"),
        ("contrast --weights low=1,-1", "must each name a different group"),
        ("contrast --weights low=1,low=-1", "must each name a different group"),
        ("pairwise --method dunnett --control none", "there is no group 'none'; the groups are 'high', 'low'"),
        ("pairwise --method tuckey", "invalid choice"),
        ("pairwise --confidence-level 95", "strictly between 0 and 1"),
        ("pairwise -y sleep", "one response"),
        ("independence --order site", "'north' is not a number"),
        ("transform --how logg", "one of none, sqrt"),
        ("transform --how log --offset -3", "(--offset adds a constant first), but pain in line"),
    ],
)
def test_refusals(oneway, line, cause):
    command, _, options = line.partition(" ")
    assert cause in oneway.refusal(f"{command} {TRIAL} {options}")


def test_advice_names_options_but_users_text_stays():
    assert as_options('use method="exact" or raise n_resamples.') == "use --method exact or raise --n-resamples."
    for text in ["Welch's group 'a keep_null' is constant", "out/keep_null.csv: no such file", "stop_after.csv"]:
        assert as_options(text) == text
