import numpy as np
import pytest
from numpy.testing import assert_array_equal

import oneway as ow
from oneway._comparisons.letters import compact_letters


def sharing(letters):
    sets = [set(word) for word in letters]
    return np.array([[bool(a & b) for b in sets] for a in sets])


@pytest.mark.parametrize("k", [2, 3, 6, 15, 100])
@pytest.mark.parametrize("density", [0, 0.2, 0.5, 0.95, 1])
def test_any_pattern_is_shown_exactly_with_no_spare_letter(k, density):
    upper = np.triu(np.random.default_rng(k).random((k, k)) < density)
    alike = upper | upper.T | np.eye(k, dtype=bool)
    letters = compact_letters(alike)
    assert_array_equal(sharing(letters), alike)
    holds = np.array([[letter in word for word in letters] for letter in set("".join(letters))], float)
    only_once = holds.T @ holds == 1
    assert all(only_once[np.ix_(row > 0, row > 0)].any() for row in holds)


def test_overlapping_runs_get_the_textbook_display():
    means = np.array([9, 8, 7, 6, 2])
    assert compact_letters(np.abs(means[:, None] - means) < 2.5) == ["a", "ab", "ab", "b", "c"]


def test_letters_stay_single_characters_when_the_alphabet_runs_out():
    letters = compact_letters(np.eye(600, dtype=bool))
    assert len(set(letters)) == 600
    assert all(len(letter) == 1 and letter.isalpha() for letter in letters)


@pytest.mark.parametrize("method", ["tukey", "holm", "games-howell", "dunn"])
def test_letters_of_100_groups_agree_with_the_p_values(method):
    rng = np.random.default_rng(5)
    samples = [rng.normal(rng.normal(0, 30), rng.uniform(0.3, 2), rng.integers(3, 30)) for _ in range(100)]
    result = ow.pairwise(samples, method=method, confidence_level=0.9)
    assert_array_equal(sharing(result.letters)[np.triu_indices(100, 1)], result.pvalue >= 0.1)
    assert "a" in result.letters[np.argmax(result.groups.mean)]
