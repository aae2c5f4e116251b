"""What each broken assumption does to a test's true size: how often it rejects at the 5% level when means are equal."""

import oneway as ow

TESTS = ("f", "welch", "kruskal")
MODELS = {
    "normal errors": {},
    "skew (exponential)": {"errors": "exponential"},
    "strong skew (lognormal)": {"errors": "lognormal"},
    "unequal sd, equal sizes": {"sd": [4, 2, 1]},
    "unequal sd, small groups noisy": {"sd": [4, 2, 1], "n": [5, 10, 20]},
    "unequal sd, large groups noisy": {"sd": [1, 2, 4], "n": [5, 10, 20]},
    "autocorrelation 0.2": {"autocorrelation": 0.2},
    "autocorrelation 0.4": {"autocorrelation": 0.4},
}

print("True size at alpha = 0.05, with three groups of 10, or of 5, 10 and 20\n")
print(f"{'model':32}" + "".join(f"{test:>9}" for test in TESTS))
for name, model in MODELS.items():
    size = ow.simulate([0, 0, 0], **{"n": 10} | model, tests=TESTS, n_simulations=400_000, rng=1).power
    print(f"{name:32}" + "".join(f"{size[test]:9.3f}" for test in TESTS))
