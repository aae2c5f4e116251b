"""Results save and load, and the files of every released format still open."""

import datetime
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oneway as ow
from oneway._display import Result
from oneway._engine.merge import merge_shards
from support import ROOT, load, raise_stream_version

STORED = ROOT / "tests" / "stored"
Y, G = load("etch")
GAPPY = np.where(np.arange(20) == 3, np.nan, Y)
MANY = np.column_stack([GAPPY, np.ones(20), G]), G
SEED = {"rng": 2**70}
PLAIN = """coefficients effects normality independence outliers welch weighted_anova rank_anova kruskal
suggest_transform boxcox"""

RESULTS = {
    "group_stats": lambda: ow.group_stats({"one": [1.5], ("a", 2): [1, 2], 3: [1e-320, 2e-320], 0.5: [-1e300, 1e300]}),
    "many group_stats": lambda: ow.group_stats(*MANY),
    "anova": lambda: ow.anova(GAPPY, G),
    "constant": lambda: ow.anova(np.ones(20), G),
    "infinite": lambda: ow.anova(G, G),
    "many anova": lambda: ow.anova(*MANY),
    "many welch": lambda: ow.welch(*MANY),
    "many kruskal": lambda: ow.kruskal(*MANY),
    "many levene": lambda: ow.equal_variance(*MANY),
    "bartlett": lambda: ow.equal_variance(Y, G, method="bartlett"),
    "contrast": lambda: ow.contrast(Y, G, [[1, -1, 0, 0], [0, 0, 1, -1]]),
    **{m: lambda m=m: ow.pairwise(Y, G, method=m) for m in ("tukey", "holm", "games-howell", "dunnett", "dunn")},
    **{name: lambda name=name: getattr(ow, name)(GAPPY, G) for name in PLAIN.split()},
    "exact past 2**63": lambda: ow.permutation_test(np.arange(150) % 2, np.arange(150) % 3, method="exact"),
    "kept null": lambda: ow.permutation_test(Y, G, method="monte-carlo", n_resamples=50, keep_null=True, **SEED),
    "splitting": lambda: ow.permutation_test(Y, G, method="splitting", n_resamples=100, **SEED),
    "many permuted": lambda: ow.permutation_test(*MANY, method="monte-carlo", n_resamples=50, **SEED),
    "report": lambda: ow.report(GAPPY, G, n_resamples=50, transform="log", **SEED),
    "power": lambda: ow.power([10, 12, 15], sd=4, n=20),
    "sample_size": lambda: ow.sample_size([10, 12, 15], sd=4),
    "simulate": lambda: ow.simulate([1, 2], n=5, tests=("f", "welch"), n_simulations=99, keep_statistics=True, **SEED),
}


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same(found, expected, where="result"):
    """In type as well as value, which `==` on results does not tell."""
    if isinstance(expected, Result):
        assert type(found) is type(expected)
        names = [name for name in expected.__dataclass_fields__ if not name.startswith("_")]
        found, expected = ({name: getattr(result, name) for name in names} for result in (found, expected))
    expected = expected.item() if isinstance(expected, np.generic) else expected
    assert type(found) is type(expected), where
    if isinstance(expected, dict):
        assert list(found) == list(expected), where
        for name in expected:
            assert_same(found[name], expected[name], f"{where}.{name}")
    elif isinstance(expected, tuple):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair, where)
    elif isinstance(expected, np.ndarray):
        assert (found.dtype, repr(found.tolist())) == (expected.dtype, repr(expected.tolist())), where
    else:
        assert repr(found) == repr(expected), where


@pytest.mark.filterwarnings("ignore::oneway.DataWarning")
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_comes_back_as_it_was(name):
    result = RESULTS[name]()
    result.save("result.json")
    assert json.loads(Path("result.json").read_text(), parse_constant=pytest.fail) == result.to_dict()
    loaded = ow.load(Path("result.json"))
    assert_same(loaded, result)
    # A report's stem-and-leaf display is drawn from the observations, which are not stored.
    assert name == "report" or repr(loaded) == repr(result)
    assert pickle.loads(pickle.dumps(loaded)) == result


def test_saved_summaries_add_up_with_every_digit():
    y = 1e12 + np.random.default_rng(0).normal(size=20)
    halves = [ow.group_stats(y[start::2], G[start::2]) for start in (0, 1)]
    for number, half in enumerate(halves):
        half.save(f"{number}.json")
    assert ow.anova(ow.load("0.json") + ow.load("1.json")) == ow.anova(halves[0] + halves[1])


def test_a_label_that_came_back_as_text_is_not_silently_a_new_group():
    fresh = ow.group_stats({datetime.date(2025, 3, 1): [1, 2], datetime.date(2025, 3, 2): [3, 5]})
    fresh.save("days.json")
    assert ow.load("days.json").levels.tolist() == ["2025-03-01", "2025-03-02"]
    with pytest.warns(ow.DataWarning, match="'2025-03-01', '2025-03-02'.*kept apart"):
        ow.load("days.json") + fresh


def test_a_shell_s_encodings_open():
    for encoding in ("utf-8-sig", "utf-16"):
        Path("result.json").write_text(json.dumps(ow.anova(Y, G).to_dict()), encoding=encoding)
        assert ow.load("result.json") == ow.anova(Y, G)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[:-20], "is truncated or damaged"),
        (lambda text: "", "is truncated or damaged"),
        (lambda text: "group,y\n", "is not JSON"),
        (lambda text: "[" * 10**6, "is not JSON"),
        (lambda text: "[1]", "was not written by oneway"),
        (lambda text: "{}", "holds no result"),
        (lambda text: text.replace('version": 1', 'version": 2'), "format version is 2, and this release reads 1"),
        (lambda text: text.replace("GroupStats", "os.system"), "no result of the kind 'os.system'"),
        (lambda text: text.replace('"mean":', '"average":'), "mean is missing"),
        (lambda text: text.replace("551.2", '"high"'), "mean: a number was expected, not 'high'"),
        (lambda text: text.replace("[5, 5", "[5.5, 5"), "n: whole numbers were expected"),
        (lambda text: text.replace("551.2, ", ""), "its fields do not fit together"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(change, cause):
    Path("faulty.json").write_text(change(json.dumps(ow.group_stats(Y, G).to_dict())))
    with pytest.raises(ow.DataError, match=f"faulty.json .*{cause}"):
        ow.load("faulty.json")


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=1), inner, max_size=1),
    max_leaves=6,
)


@given(st.data())
def test_any_change_to_a_field_loads_or_is_refused_by_name(data):
    stored = json.loads(data.draw(st.sampled_from(sorted(STORED.glob("result-*")))).read_text())
    stored[data.draw(st.sampled_from(list(stored)))] = data.draw(ANY_JSON)
    Path("changed.json").write_text(json.dumps(stored))
    try:
        assert str(ow.load("changed.json"))
    except ow.DataError as error:
        assert "changed.json" in str(error)


def test_version_1_of_results_opens():
    assert ow.anova(ow.load(STORED / "result-1-groups.json")).statistic == pytest.approx(66.797, abs=1e-3)
    table = ow.load(STORED / "result-1-anova.json")
    assert (table.df, table.groups.levels.tolist()) == ((3, 16), [160, 180, 200, 220])
    assert ow.load(STORED / "result-1-permutation.json").count == 456
    assert ow.load(STORED / "result-1-subsets.json").results[1].df == (2, 15)


@pytest.mark.parametrize(
    ("kind", "field", "expected"), [("permutation", "n_resamples", 50_000), ("simulation", "n_simulations", 100_000)]
)
@pytest.mark.parametrize("stream_has_changed", [False, True])
def test_version_1_of_shards_merges(monkeypatch, stream_has_changed, kind, field, expected):
    if stream_has_changed:
        raise_stream_version(monkeypatch)
    merged = merge_shards(sorted(map(str, STORED.glob(f"shard-1-{kind}-*"))))
    assert (getattr(merged, field), merged.seed) == (expected, 5)
