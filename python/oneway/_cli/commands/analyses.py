"""A command for each analysis that takes the data and a few keyword arguments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from oneway._cli.inputs import add_file_options
from oneway._cli.keywords import (
    CONFIDENCE_LEVEL,
    N_RESAMPLES,
    Keyword,
    add_keywords,
    columns,
    given,
    level,
    name_or_number,
    per_group,
    probability,
)
from oneway._cli.output import add_output_options, emit
from oneway._cli.parser import Arguments, Subparsers, add_command
from oneway._cli.running import add_run_options, count, resources
from oneway._cli.subsets import add_by_option, analyse_file, analyse_summary
from oneway._comparisons import contrast, pairwise
from oneway._data import group_stats
from oneway._diagnostics import equal_variance, independence, normality, outliers
from oneway._display import Result
from oneway._engine import as_seed
from oneway._files import FileData
from oneway._files.rows import FileOutliers, Observations
from oneway._model import coefficients, effects, residuals
from oneway._remedies import boxcox, kruskal, rank_anova, suggest_transform, transform, weighted_anova, welch
from oneway._remedies.transform import transformed


@dataclass(frozen=True)
class _Analysis:
    """The command named after `function`. `example` is what follows FILE in its help.

    It takes `many` responses, or one. If it `streams`, it needs only a `GroupStats`, and so constant memory. If it
    `draws`, it takes a seed and workers. `call` stands in for a function whose answer is tied to the file's lines.
    """

    function: Callable[..., Any]
    summary: str
    example: str
    keywords: Sequence[Keyword] = ()
    many: bool = False
    streams: bool = False
    draws: bool = False
    call: Callable[..., Result] | None = None

    def run(self, arguments: Arguments) -> None:
        if not self.draws:
            emit(self._result(arguments), arguments)
            return
        with resources(arguments) as where:
            emit(self._result(arguments, rng=as_seed(arguments.seed), **where), arguments)

    def _result(self, arguments: Arguments, **running: Any) -> Result:
        def analyse(data: Any) -> Result:
            return (self.call or self.function)(data, **given(self.keywords, arguments, data), **running)

        if self.streams:
            return analyse_summary(arguments, analyse)
        return analyse_file(arguments, analyse, *columns(self.keywords, arguments))


def _residuals(data: FileData, kind: Any = "raw") -> Result:
    return Observations.of(data, residuals(data, kind=kind), f"Residuals ({kind})", "residual")


def _transform(data: FileData, how: str | float, offset: float = 0) -> Result:
    return Observations.of(data, transformed(data, how, offset).values, f"Transformed ({how})", "transformed")


def _outliers(data: FileData, **options: Any) -> Result:
    return FileOutliers.of(data, outliers(data, **options))


_TRIAL = "examples/trial.csv -y pain -g arm"
_OFFSET = Keyword("offset", "added to the response first", {"type": float, "metavar": "X"})
_PROBABILITY = {"type": probability, "metavar": "P"}

_ANALYSES = (
    _Analysis(
        group_stats,
        "each group's size, mean and variance, which can be saved and added up",
        "examples/etch.csv -o groups.json",
        many=True,
        streams=True,
    ),
    _Analysis(
        coefficients,
        "the group means with intervals, or the model as a regression",
        "examples/etch.csv --coding dummy",
        [Keyword("coding", "what the coefficients stand for"), CONFIDENCE_LEVEL],
        streams=True,
    ),
    _Analysis(
        effects,
        "each group's distance from the grand mean",
        "examples/etch.csv --weights equal",
        [Keyword("weights", "how the groups count in the grand mean"), CONFIDENCE_LEVEL],
        streams=True,
    ),
    _Analysis(
        contrast,
        "weighted sums of the group means",
        "examples/etch.csv --weights -1,1/3,1/3,1/3 --weights 220=1,200=-1 --method scheffe",
        [
            Keyword(
                "weights",
                "one for each group in order, or LABEL=WEIGHT for some; repeat the option for more rows",
                {"action": "append", "required": True, "metavar": "W,W,..."},
                lambda rows, data: {row: per_group(row, data) for row in rows},
            ),
            Keyword("method", "t for one planned row, bonferroni for several, scheffe for any"),
            CONFIDENCE_LEVEL,
        ],
        streams=True,
    ),
    _Analysis(
        pairwise,
        "which groups differ, and by how much",
        f"{_TRIAL} --method dunnett --control placebo",
        [
            Keyword("method", "games-howell allows unequal variances, dunn compares ranks"),
            Keyword("control", "compare the others with this group only", {"metavar": "LABEL"}, level),
            N_RESAMPLES,
            CONFIDENCE_LEVEL,
        ],
        draws=True,
    ),
    _Analysis(
        residuals,
        "each observation's distance from its group's mean",
        "examples/etch.csv --kind rstudent --csv",
        [Keyword("kind", "how it is scaled")],
        many=True,
        call=_residuals,
    ),
    _Analysis(
        equal_variance,
        "whether the groups share one variance",
        "examples/etch.csv --method bartlett",
        [Keyword("method", "bartlett and hartley need normal errors")],
        many=True,
    ),
    _Analysis(
        normality,
        "whether the residuals could be normal",
        "examples/etch.csv --method correlation",
        [Keyword("method", "the test"), Keyword("alpha", "of the correlation test's critical value", _PROBABILITY)],
    ),
    _Analysis(
        independence,
        "whether successive errors are correlated (Durbin-Watson)",
        f"{_TRIAL} --order day",
        [
            Keyword(
                "order",
                "run numbers or ISO dates (default: the order of the rows)",
                {"metavar": "COLUMN"},
                lambda column, data: data.numbers(column),
                is_column=True,
            )
        ],
    ),
    _Analysis(
        outliers,
        "the observations farthest from their groups, with Bonferroni's test",
        "examples/etch.csv --top 3",
        [
            Keyword("alpha", "the chance of any false alarm", _PROBABILITY),
            Keyword("top", "list only so many", {"type": count, "metavar": "N"}),
        ],
        call=_outliers,
    ),
    _Analysis(welch, "the test of equal means for unequal variances", f"{_TRIAL} --by site", many=True, streams=True),
    _Analysis(
        weighted_anova,
        "the F test by weighted least squares, for known ratios of variances",
        "examples/etch.csv --weights 1,2,1,2",
        [
            Keyword(
                "weights",
                "one for each group, in order or as LABEL=WEIGHT (default: 1 / its variance)",
                {"metavar": "W,W,..."},
                per_group,
            )
        ],
        streams=True,
    ),
    _Analysis(rank_anova, "the F test on ranks", "examples/etch.csv", [CONFIDENCE_LEVEL], many=True),
    _Analysis(kruskal, "the Kruskal-Wallis test", "examples/trial.csv -y pain sleep -g arm", many=True),
    _Analysis(suggest_transform, "the transformation that would even out the variances", _TRIAL),
    _Analysis(
        boxcox,
        "the power of the response that fits best",
        f"{_TRIAL} --criterion bartlett",
        [
            Keyword("criterion", "aim at normal errors of equal variance, or at equal variance alone"),
            _OFFSET,
            Keyword("bounds", "where to search", {"type": float, "nargs": 2, "metavar": ("LOW", "HIGH")}),
            CONFIDENCE_LEVEL,
        ],
    ),
    _Analysis(
        transform,
        "the response on another scale, as a table that the other commands read",
        f"{_TRIAL} --how log -o logs.csv",
        [
            Keyword(
                "how",
                "log, sqrt, freeman-tukey, reciprocal, reciprocal-sqrt, arcsine, or a Box-Cox power such as -0.5",
                {"type": name_or_number, "required": True},
            ),
            _OFFSET,
        ],
        many=True,
        call=_transform,
    ),
)


def register(subparsers: Subparsers) -> None:
    for analysis in _ANALYSES:
        name = analysis.function.__name__.replace("_", "-")
        parser = add_command(subparsers, name, analysis.run, analysis.summary, f"oneway {name} {analysis.example}")
        add_file_options(parser, many=analysis.many)
        add_by_option(parser)
        add_keywords(parser, analysis.function, analysis.keywords)
        if analysis.draws:
            add_run_options(parser, shards=False)
        else:
            add_output_options(parser)
