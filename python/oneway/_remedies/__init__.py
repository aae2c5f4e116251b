"""What to do when an assumption fails: other tests, and other scales."""

from oneway._remedies.boxcox import BoxCox, boxcox
from oneway._remedies.guide import TransformGuide, suggest_transform
from oneway._remedies.ranks import Kruskal, RankAnova, kruskal, rank_anova
from oneway._remedies.transform import transform
from oneway._remedies.welch import WeightedAnova, Welch, weighted_anova, welch

__all__ = [
    "BoxCox",
    "Kruskal",
    "RankAnova",
    "TransformGuide",
    "WeightedAnova",
    "Welch",
    "boxcox",
    "kruskal",
    "rank_anova",
    "suggest_transform",
    "transform",
    "weighted_anova",
    "welch",
]
