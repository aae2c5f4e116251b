"""Running on this machine, seeds, and the binomial interval."""

import numpy as np
import pytest
from scipy import stats

import oneway as ow
from oneway._engine import as_seed, key_of, run
from oneway._engine.intervals import binomial_interval
from oneway._engine.run import _run_here
from toy_job import events, toy_job, whole


def test_a_job_is_one_call_on_the_threads_asked_for(tmp_path, capsys):
    assert run(toy_job(50, log=str(tmp_path / "log")), workers=3) == whole(50)
    assert [event[1:] for event in events(tmp_path / "log", "run")] == [(3, 50)]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("enough", [1, 2, 17, 1000])
def test_stopping_early_overshoots_by_at_most_a_quarter(enough):
    result = run(toy_job(10**15, enough=enough))
    assert enough <= result.counts[0] <= 1.25 * enough + 1 and result == whole(result.counts[0])


def test_a_job_that_never_settles_runs_to_its_end():
    assert run(toy_job(100, enough=101)) == whole(100)


def test_progress_counts_through_the_stages_and_goes_to_standard_error(capsys):
    seen = []
    list(_run_here(toy_job(40, enough=99).plan, range(10, 40), 1, seen.append))
    assert seen == list(range(1, 31))
    run(toy_job(5), progress=True)
    out, err = capsys.readouterr()
    assert out == "" and "100%" in err


@pytest.mark.parametrize("seed", [0, 5, np.uint8(7), 2**200])
def test_an_integer_is_its_own_seed(seed):
    assert as_seed(seed) == seed and type(as_seed(seed)) is int


def test_other_seeds_repeat_and_fit_a_float():
    assert as_seed(np.random.SeedSequence(3)) == as_seed(np.random.default_rng(3))
    generator = np.random.default_rng(3)
    seeds = {as_seed(source) for source in [generator, None] * 50}
    assert len(seeds) == 100 and all(0 <= seed < 2**53 for seed in seeds)


@pytest.mark.parametrize("wrong", [-1, 1.5, "7"])
def test_a_bad_seed_is_refused(wrong):
    with pytest.raises(ow.DataError, match="rng must be"):
        as_seed(wrong)


def test_every_bit_of_a_seed_reaches_both_words_of_the_key():
    words = [word for bit in range(200) for word in key_of(2**bit)]
    assert len(set(words)) == 400


@pytest.mark.parametrize(("count", "n"), [(0, 10), (10, 10), (3, 20), (456, 10**6)])
def test_the_binomial_interval_is_scipy_s(count, n):
    expected = stats.binomtest(count, n).proportion_ci(0.9)
    assert binomial_interval(count, n, 0.9) == pytest.approx(expected, rel=1e-7)
