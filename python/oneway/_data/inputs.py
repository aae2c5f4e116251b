"""The one place where the arguments `y`, `groups`, `data` and `nan_policy` are read."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from oneway._data.frames import columns_of, is_name, library_of, named_column, select_columns
from oneway._data.labels import as_levels, code_labels
from oneway._data.numbered import as_numbered
from oneway._data.sample import Sample, sample_of
from oneway._data.stats import GroupStats
from oneway._data.values import as_values
from oneway._errors import DataError, listed, require_choice, warn
from oneway._types import Floats, Frame, Labels, Levels, NanPolicy, Response


def group_stats(
    y: Response, groups: Labels | None = None, *, data: Frame | None = None, nan_policy: NanPolicy = "omit"
) -> GroupStats:
    """Size, mean and variance of each group.

    Use it to describe the data, or to summarise it in pieces: summaries merge with ``+``, and every analysis that
    needs no more than these numbers takes one in place of the data.

    Parameters
    ----------
    y, groups, data, nan_policy
        The data, in any form that `anova` takes. One group is enough here.

    Examples
    --------
    >>> first = ow.group_stats({"a": [1, 2, 3], "b": [4, 6]})
    >>> first + ow.group_stats({"b": [8]})
    Groups
    <BLANKLINE>
    group  n  mean  sd  variance
    a      3     2   1         1
    b      3     6   2         4
    """
    if isinstance(y, GroupStats):
        require_alone(groups, data, "a GroupStats")
        require_choice("nan_policy", nan_policy, ("omit", "raise"))
        return y
    return (as_numbered(y, groups, data, nan_policy) or _read(y, groups, data, nan_policy)).stats


def as_stats(
    y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy, *, many: bool = False
) -> GroupStats:
    """For an analysis that needs only sizes, means and variances. It takes one response unless `many`."""
    stats = group_stats(y, groups, data=data, nan_policy=nan_policy)
    _require_comparison(stats, many)
    return stats


def as_sample(
    y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy, *, many: bool = False
) -> Sample:
    """For an analysis that needs the observations. It takes one response unless `many`."""
    if isinstance(y, GroupStats):
        raise DataError("this analysis needs the observations; a GroupStats holds only sizes, means and variances")
    sample = _read(y, groups, data, nan_policy)
    _require_comparison(sample.stats, many)
    return sample


def column_of(argument: Any, data: Frame | None, what: str) -> Any:
    """The column of `data` that the argument names, or else the argument itself."""
    if not is_name(argument):
        return argument
    if data is None:
        raise DataError(f"{what} is {argument!r}, which can only be a column's name: pass the frame as data=")
    return named_column(_columns(data), argument)


def column_beside(y: Response, argument: Any, data: Frame | None, what: str) -> Any:
    """`column_of`, for an argument with an entry for each row of the response `y`."""
    if isinstance(y, Sample) and is_name(argument):
        raise DataError(
            f"{what} is {argument!r}, a column of the file: name it in read's keep=, then pass the data's "
            f"labels({argument!r}) or numbers({argument!r})"
        )
    column = column_of(argument, data, what)
    _warn_if_misaligned(y if data is None or library_of(y) == "pandas" else data, column, what)
    return column


def holds_groups(y: Response) -> bool:
    """Whether the data came as one argument, so that the next one cannot be the groups."""
    is_list_of_samples = isinstance(y, list | tuple) and len(y) > 0 and np.ndim(y[0]) > 0
    return is_list_of_samples or isinstance(y, GroupStats | Sample) or columns_of(y) is not None


def _columns(data: Frame) -> Mapping[Any, Any]:
    columns = columns_of(data)
    if columns is None:
        raise DataError(f"data must be a data frame or a mapping of columns; got a {type(data).__name__}")
    return columns


def require_alone(groups: Labels | None, data: Frame | None, what: str) -> None:
    if groups is not None or data is not None:
        raise DataError(f"{what} already holds its groups; pass it alone")


def _require_comparison(stats: GroupStats, many: bool) -> None:
    if stats.responses is not None and not many:
        raise DataError(f"this analysis takes one response; got a table with columns {listed(stats.responses)}")
    if len(stats.levels) < 2:
        raise DataError(f"at least two groups are needed; the only one with observations is {listed(stats.levels)}")
    if stats.n.max() < 2:
        raise DataError("every group has one observation, which leaves no degrees of freedom for error")


def _read(y: Response, groups: Labels | None, data: Frame | None, nan_policy: NanPolicy) -> Sample:
    require_choice("nan_policy", nan_policy, ("omit", "raise"))
    if isinstance(y, Sample):
        require_alone(groups, data, "data that was read from a file")
        sample = y
    elif groups is None:
        sample = _from_samples(y, data)
    else:
        sample = _from_columns(y, groups, data)
    if nan_policy == "raise" and np.any(sample.stats.n_missing):
        raise DataError(f'{sample._locate(~sample.used.T)} has a missing value or label, and nan_policy is "raise"')
    if len(sample.levels) == 0:
        raise DataError("there are no observations" + (": every row has a missing value" if sample.codes.size else ""))
    return sample


def _from_samples(samples: Response, data: Frame | None) -> Sample:
    named = columns_of(samples)
    is_table = isinstance(samples, np.ndarray) and samples.dtype != object
    if named is None and (data is not None or is_table or is_name(samples) or not hasattr(samples, "__iter__")):
        raise DataError("groups are missing: pass a label for each row, or a list or mapping of one sample per group")
    pairs = list(enumerate(samples) if named is None else named.items())
    if any(np.isscalar(sample) for _, sample in pairs):
        raise DataError("groups are missing: pass a label for each row, or a list or mapping of one sample per group")
    parts = [as_values(sample, f"group {level!r}") for level, sample in pairs]
    if any(part.ndim > 2 for part in parts) or len({part.shape[1:] for part in parts}) > 1:
        raise DataError("each sample must be a vector, or each a matrix with the same responses in its columns")
    codes = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
    return sample_of(np.concatenate(parts) if parts else np.empty(0), codes, as_levels(level for level, _ in pairs))


def _from_columns(y: Response, groups: Labels, data: Frame | None) -> Sample:
    response, labels = column_of(y, data, "the response"), column_of(groups, data, "groups")
    if data is not None and (wanted := _column_names(y, data)):
        response = select_columns(data, _columns(data), wanted)
    response_name, group_name = _name(y, response, "response"), _name(groups, labels, "group")
    values, names = _responses(response, f"column {y!r}" if is_name(y) else "the response")
    codes, levels = code_labels(labels, "groups")
    if len(values) != len(codes):
        raise DataError(f"there are {len(values):,} rows of the response but {len(codes):,} group labels")
    _warn_if_misaligned(response, labels, "the groups")
    return sample_of(values, codes, levels, names, response_name, group_name)


def _column_names(y: Response, data: Frame) -> list[Any]:
    """The columns that `y` lists, if any. A list of integers may be the response itself."""
    is_index = library_of(y) == "pandas" and hasattr(y, "get_loc")
    is_text = isinstance(y, np.ndarray) and y.ndim == 1 and y.dtype.kind in "OUT"
    items = y.tolist() if is_index or is_text else y
    if not isinstance(items, list | tuple) or not all(map(is_name, items)):
        return []
    return list(items) if any(isinstance(item, str) for item in items) or set(items) <= set(_columns(data)) else []


def _name(argument: Any, column: Any, default: str) -> str:
    name = argument if is_name(argument) else None if hasattr(column, "columns") else getattr(column, "name", None)
    return default if name is None or name == "" else str(name)


def _responses(response: Response, what: str) -> tuple[Floats, Levels | None]:
    columns = columns_of(response)
    if columns is None:
        values = as_values(response, what)
        if values.ndim > 2 or values.shape[1:] == (0,):
            raise DataError(f"{what} must be a vector, or a matrix of observations by responses; got {values.shape}")
        return values, None
    if not columns:
        raise DataError("the table of responses has no columns")
    if library_of(response) == "pandas" and response.columns.is_unique and _all_plain_numbers(response.dtypes):
        return as_values(response.to_numpy(), what), as_levels(columns)
    parts = [as_values(column, f"column {name!r}") for name, column in columns.items()]
    if len({part.shape for part in parts}) > 1 or parts[0].ndim != 1:
        raise DataError("the response columns must be vectors of one length")
    return np.stack(parts).T, as_levels(columns)


def _all_plain_numbers(dtypes: Any) -> bool:
    return all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in set(dtypes))


def _warn_if_misaligned(response: Any, labels: Any, what: str) -> None:
    if library_of(response) == library_of(labels) == "pandas":
        first, second = getattr(response, "index", None), getattr(labels, "index", None)
        if first is not None and second is not None and len(first) == len(second) and not first.equals(second):
            warn(f"the response and {what} have different indexes; rows are paired by position, not by index")
