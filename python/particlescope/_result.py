"""The result of a scene."""

import csv
import io
import json
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._extras import need
from ._fields import Fields
from ._json import Floats

if TYPE_CHECKING:
    from pandas import DataFrame


class Exact(Fields):
    """The exact answers, under the names that a run uses."""

    log_likelihood: float
    mean: Floats
    sd: Floats


class Result(Fields):
    """The estimates of every replicate. Each array has the replicates on its first axis.

    The method decides which arrays there are. If a run stopped early, its later steps are NaN.
    """

    log_likelihood: Floats
    """The log marginal likelihood. It is minus infinity for a run that stopped."""
    mean: Floats
    """The filter mean, by replicate, step and component."""
    sd: Floats
    """The filter's standard deviation, by replicate, step and component."""
    ess: Floats
    """The effective sample size, by replicate and step."""
    eves: NDArray[Any]
    """The number of distinct Eve indices, by replicate and step."""

    def __init__(self, text: str, data: str | None) -> None:
        result = json.loads(text)
        runs = result["runs"]
        self._text, self._data = text, data
        self.scene: dict[str, Any] = result["scene"]
        """The scene, with every default filled in."""
        self.exact = Exact([result["exact"]], has_replicates=False) if "exact" in result else None
        """The exact answers, or None."""
        self.no_exact: str | None = result.get("noExact")
        """Why there are no exact answers."""
        self.warning: list[dict[str, Any] | None] = [run.pop("warning", None) for run in runs]
        """For each replicate, the reasons not to trust it, or None."""
        self.stopped: list[dict[str, Any] | None] = [run.pop("stopped", None) for run in runs]
        """For each replicate, why it ended early, or None."""
        super().__init__(runs, has_replicates=True)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command `particlescope run` prints."""
        result: dict[str, Any] = json.loads(self._text)
        return result

    def to_frame(self) -> "DataFrame":
        """Return a table with one number in each row. The data and the exact answers have no replicate."""
        pandas = need("pandas", "Result.to_frame")
        rows: list[list[object]] = []
        for replicate, table in enumerate(_native.tidy_tables(self._text, self._data)):
            header, *lines = csv.reader(io.StringIO(table, newline=""))
            rows += (
                [replicate if line[0] == "estimate" else None, *(cell or None for cell in line)]
                for line in lines
            )
        frame: DataFrame = pandas.DataFrame(rows, columns=["replicate", *header])
        counts = ["replicate", "step", "particle", "component"]
        return frame.astype(dict.fromkeys([*counts, "value"], float)).astype(dict.fromkeys(counts, "Int64"))

    def _posterior_draws(self) -> dict[str, Floats]:
        for replicate, stopped in enumerate(self.stopped):
            if stopped is not None:
                raise ValueError(
                    f"Replicate {replicate} stopped early, so it has no posterior: {stopped['reason']}"
                )
        if "chain" in self:
            iterations = self.scene["method"]["iterations"]
            return {name: draws.reshape(-1, iterations) for name, draws in dict(self["chain"]).items()}
        if "draws" not in self:
            raise ValueError(
                f'The method "{self.scene["method"]["name"]}" gives no draws of parameters. '
                'to_arviz needs "pmmh", "particle-gibbs" or "smc2".'
            )
        seed, first = self.scene["seed"], self.scene.get("firstReplicate", 0)
        chosen = np.array(
            [
                _native.equally_weighted(row.tolist(), seed, stream)
                for stream, row in enumerate(self["weights"], first)
            ]
        )
        return {name: np.take_along_axis(draws, chosen, axis=1) for name, draws in self["draws"].items()}

    def to_arviz(self) -> Any:
        """Return the draws of the unknown parameters for ArviZ, with every chain of every replicate.

        ArviZ gives every draw the same weight, so the weighted draws of SMC² are resampled first.
        """
        groups = {"posterior": self._posterior_draws()}
        arviz = need("arviz", "Result.to_arviz")
        return arviz.from_dict(**groups) if arviz.__version__.startswith("0.") else arviz.from_dict(groups)
