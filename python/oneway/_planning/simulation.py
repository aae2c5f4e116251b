"""Power by simulation."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from oneway._engine import Job, run
from oneway._errors import DataError
from oneway._planning.design import as_means, as_sizes
from oneway._planning.model import as_errors, population_model
from oneway._planning.outcome import Simulation, warn_if_undefined
from oneway._planning.plan import Settings
from oneway._types import Rng


def simulate(
    means: ArrayLike | None = None,
    sd: ArrayLike = 1,
    n: ArrayLike | None = None,
    *,
    errors: Any = "normal",
    autocorrelation: float = 0,
    populations: Sequence[Any] | None = None,
    transform: str | float | None = None,
    tests: str | Sequence[str] = ("f",),
    alpha: float = 0.05,
    n_simulations: int = 100_000,
    n_resamples: int = 999,
    keep_statistics: bool = False,
    confidence_level: float = 0.95,
    rng: Rng = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = False,
) -> Simulation:
    """Find how often tests reject, by running them on data sets drawn from a model.

    Use it where the formula of `power` does not hold: skewed errors, unequal variances, correlation, counts, or a test
    other than F. With equal means it gives each test's true size; compare powers only between tests whose size is
    near `alpha`. All the tests see the same data sets.

    Parameters
    ----------
    means, sd : array-like
        An observation of group i is ``means[i] + sd[i] * ε``. `sd` is one number or one per group.
    n : int or array-like
        One size for every group, or one each.
    errors : str, SciPy distribution or array-like
        The shape of ε, which is shifted and scaled to mean 0 and variance 1: "normal", "lognormal", "exponential",
        "uniform", "laplace", a distribution such as ``scipy.stats.t(5)``, or pilot residuals to resample.
    autocorrelation : float
        Makes ε a stationary AR(1) series within each group.
    populations : list of SciPy distributions, optional
        One for each group, drawn as it is, in place of `means`, `sd` and `errors`.
    transform : str or float, optional
        Applied before testing, as by `transform`. "arcsine" takes a binomial population as proportions.
    tests : sequence of str
        Any of "f", "welch", "kruskal", "rank", "weighted", "brown-forsythe", "levene", "bartlett", "hartley" and
        "permutation".
    alpha : float
        The level of the tests.
    n_simulations, n_resamples : int
        Data sets to draw, and random arrangements of each for the permutation test.
    keep_statistics : bool
        Whether to keep every statistic, for its Monte-Carlo distribution. Otherwise memory does not grow.
    confidence_level : float
        Of the Monte-Carlo intervals.
    rng : int, SeedSequence or Generator, optional
        A seed fixes the result, whatever the workers, executor or instruction set.
    workers, executor, progress
        Threads to use; a `concurrent.futures.Executor` or Dask client to spread the work over; a progress bar.

    Examples
    --------
    When the small group is the noisy one, F rejects a true null hypothesis five times too often:

    >>> result = ow.simulate([0, 0, 0], sd=[4, 2, 1], n=[5, 10, 20], tests=("f", "welch"), rng=1)
    >>> round(result.power["f"], 1), round(result.power["welch"], 2)
    (0.3, 0.06)
    """
    job = simulation_job(
        means,
        sd,
        n=n,
        errors=errors,
        autocorrelation=autocorrelation,
        populations=populations,
        transform=transform,
        tests=tests,
        alpha=alpha,
        n_simulations=n_simulations,
        n_resamples=n_resamples,
        keep_statistics=keep_statistics,
        confidence_level=confidence_level,
        rng=rng,
    )
    return warn_if_undefined(run(job, workers, executor, progress))


def simulation_job(
    means: ArrayLike | None,
    sd: ArrayLike,
    n: ArrayLike | None,
    *,
    errors: Any,
    autocorrelation: float,
    populations: Sequence[Any] | None,
    transform: str | float | None,
    tests: str | Sequence[str],
    alpha: float,
    n_simulations: int,
    n_resamples: int,
    keep_statistics: bool,
    confidence_level: float,
    rng: Rng,
) -> Job[Simulation]:
    """What `simulate` runs, for those who run it in shards."""
    if populations is not None:
        model = population_model(
            populations, transform, means=means, sd=sd, errors=errors, autocorrelation=autocorrelation
        )
    elif means is None:
        raise DataError("give either means or populations")
    else:
        centres = as_means(means)
        model = as_errors(errors, sd, len(centres), autocorrelation, transform).about(centres)
    settings = Settings.checked(tests, alpha, n_simulations, n_resamples, confidence_level, rng)
    return settings.job(model, as_sizes(n, len(model.law)), bool(keep_statistics))
