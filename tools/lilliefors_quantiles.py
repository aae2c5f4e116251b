"""Simulate Lilliefors' statistic and print the table in python/oneway/_diagnostics/normality_nulls.py."""

import numpy as np
from numpy.typing import NDArray
from scipy import special

SIZES = [5, 6, 7, 8, 10, 13, 17, 25, 40, 70, 150, 400, 2000]
SCORES = np.arange(-3, 4, 0.5)
VALUES_PER_BATCH, VALUES_PER_SIZE, MOST_SAMPLES = 100_000, 100_000_000, 1_000_000


def scaled_distances(n: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """√n D for a batch of normal samples."""
    x = np.sort(rng.standard_normal((VALUES_PER_BATCH // n, n)))
    cdf = special.ndtr((x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, ddof=1, keepdims=True))
    return np.sqrt(n) * (np.abs(cdf - (np.arange(n) + 0.5) / n).max(axis=1) + 0.5 / n)


def main() -> None:
    rng = np.random.default_rng(0)
    quantiles, weights = [], []
    for n in SIZES:
        batches = min(VALUES_PER_SIZE, MOST_SAMPLES * n) // VALUES_PER_BATCH
        draws = np.concatenate([scaled_distances(n, rng) for _ in range(batches)])
        quantiles.append(np.quantile(draws, special.ndtr(SCORES)))
        weights.append(np.sqrt(len(draws)))
    fit = np.polynomial.polynomial.polyfit(1 / np.sqrt(SIZES), quantiles, 2, w=weights)
    for score, terms in zip(SCORES, fit.T, strict=True):
        print(f"({score:.1f}, {', '.join(f'{term:.4f}' for term in terms)}),")


if __name__ == "__main__":
    main()
