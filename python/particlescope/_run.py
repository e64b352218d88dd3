"""Runs a scene, or a sweep over its fields."""

import io
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from ._extras import need
from ._json import to_json
from ._result import Result
from ._setup import Data, Model, Source, Variance, load
from ._warnings import warn
from ._work import compute

if TYPE_CHECKING:
    from pandas import DataFrame


def run(
    scene: Source,
    *,
    data: Data = None,
    model: Model = None,
    variance: Variance = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Result:
    """Run every replicate of a scene, and compute its exact answers.

    Args:
        scene: A dict, the path of a file, a link, or a `History`.
        data: The observations, as an array, a Series or a DataFrame, in which NaN is missing. A DataFrame
            may also hold covariates. A dict is taken as the scene's field `data`.
        model: A dict that replaces the scene's model.
        variance: True asks for variance estimates from each run, and a dict gives their settings.
        jobs: The most cores to use (all, by default), or the number of tasks for `executor` (100).
        executor: Any `concurrent.futures` executor. The result is the same with or without one.
        progress: Whether to show the progress of long work. By default it shows in a terminal or a notebook.

    Raises:
        ValueError: The input is not valid. The message names the field.
    """
    checked = load(scene, data=data, model=model, variance=variance).scene
    return Result(compute(checked, None, jobs, executor, progress), checked.data())


def _over_flag(path: str, values: object) -> str:
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str | Mapping) else []
    if not listed:
        raise ValueError(f'over["{path}"] must be a list of at least one value, not {values!r}.')
    return f"{path}={to_json(listed)[1:-1]}"


def sweep(
    scene: Source,
    *,
    over: Mapping[str, Iterable[Any]],
    readings: str | Iterable[str] = (),
    data: Data = None,
    model: Model = None,
    variance: Variance = None,
    redraw: bool = False,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> "DataFrame":
    """Repeat a scene for several values of its fields. The table has a row for each value and replicate.

    Args:
        over: The values of each field, as in `{"method.particles": [10, 100]}`. Every combination is run.
        readings: The statistics of each run, such as "rmse", "ess" or "time". For a model's parameters, the
            default is "logLikelihood".
        redraw: Whether to simulate new data for each replicate.

    The other arguments are those of `run`.
    """
    pandas = need("pandas", "particlescope.sweep")
    statistics = [readings] if isinstance(readings, str) else list(readings)
    if not statistics and isinstance(over, Mapping) and all(str(path).startswith("model.") for path in over):
        statistics = ["logLikelihood"]
    if not isinstance(over, Mapping) or not over or not statistics:
        raise ValueError(
            'sweep needs over and readings, as in over={"method.particles": [10, 100]}, readings=["rmse"].'
        )
    flags = [_over_flag(path, values) for path, values in over.items()]
    checked = load(scene, data=data, model=model, variance=variance).scene
    text = compute(checked, (flags, statistics, redraw), jobs, executor, progress)
    table: DataFrame = pandas.read_csv(
        io.StringIO(text),
        # The fast parser of pandas 2 can be wrong in the last digit.
        converters=dict.fromkeys(statistics, lambda text: float(text or "nan")),
        keep_default_na=False,
        na_values=[""],
    )
    if blanks := int(table.isna().any(axis=1).sum()):
        warn(
            f"{blanks} of {len(table)} rows have a missing value. Those runs stopped, or have no such "
            "statistic, or have no exact answer or true state to compare with."
        )
    return table
