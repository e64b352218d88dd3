"""Simulates from a model, and compares fitted models."""

import io
import json
from collections.abc import Mapping
from typing import TYPE_CHECKING

from . import _native
from ._extras import need
from ._result import Result
from ._setup import Data, Model, Source, load
from ._warnings import warn

if TYPE_CHECKING:
    from pandas import DataFrame


def simulate(scene: Source, *, data: Data = None, model: Model = None) -> "DataFrame":
    """Simulate one series for each replicate. The table has a row for each replicate and step.

    The data gives only the number of steps, the covariates and the times. The arguments are those of `run`.
    """
    pandas = need("pandas", "particlescope.simulate")
    text, failures = _native.simulate(load(scene, data=data, model=model).scene)
    if failures:
        warn(f"Replicates that cannot be simulated are left out ({len(failures)} in all). {failures[0]}")
    table: DataFrame = pandas.read_csv(io.StringIO(text))
    return table


def compare(results: Mapping[str, Result], *, by_step: bool = False) -> "DataFrame":
    """Compare results of "if2" by AIC, or results of "smc2" by evidence. They must have the same data.

    Args:
        results: The result of `run` for each model, under the model's name.
        by_step: Whether to give a row for each model and step, to see where the models differ.

    Returns:
        A table whose `attrs["verdict"]` says whether the best model is clearly better than the next.
    """
    pandas = need("pandas", "particlescope.compare")
    if not isinstance(results, Mapping) or not all(isinstance(one, Result) for one in results.values()):
        raise ValueError(
            'compare needs a dict of results, as in {"level": run(first), "trend": run(second)}.'
        )
    texts = [json.dumps(result.to_dict()) for result in results.values()]
    text, verdict = _native.compare([str(name) for name in results], texts, by_step)
    table: DataFrame = pandas.read_csv(io.StringIO(text))
    table["model"] = [name for name in results for _ in range(len(table) // len(results))]
    table.attrs["verdict"] = verdict
    return table
