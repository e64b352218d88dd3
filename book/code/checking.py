"""One-step predictions, residuals and forecasts from a bootstrap filter."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from bootstrap_filter import Model
from linear_gaussian import Floats
from resampling import systematic
from weights import log_sum_exp, normalise


def normal_cdf(z: Floats) -> Floats:
    """Return the standard Gaussian distribution function at each entry of z."""
    return np.array([0.5 * math.erfc(-value / math.sqrt(2)) for value in z])


class Checks(NamedTuple):
    """The checks of each step, and the last particles, with equal weights."""

    log_likelihoods: Floats
    pit: Floats
    particles: Floats


def check(
    model: Model,
    cdf: Callable[[float, Floats], Floats],
    ys: Floats,
    n: int,
    rng: Generator,
    counts: bool = False,
) -> Checks:
    """Check each observation. cdf(y, x) is P(Y <= y | x), and NaN is missing."""
    log_likelihoods, pit = np.zeros(len(ys)), np.full(len(ys), np.nan)
    x = model.draw_initial(n, rng)
    for t, y in enumerate(ys):
        if t > 0:
            x = model.draw_transition(x, rng)
        if np.isnan(y):
            continue
        pit[t] = cdf(y, x).mean()  # The particles have not used y yet.
        if counts:
            pit[t] = rng.uniform(cdf(y - 1, x).mean(), pit[t])
        log_g = model.log_observation(y, x)
        if np.all(log_g == -np.inf):
            raise ValueError(f"No particle can explain the observation at step {t}.")
        log_likelihoods[t] = log_sum_exp(log_g) - np.log(n)
        x = x[systematic(normalise(log_g), n, rng)]
    return Checks(log_likelihoods, pit, x)


def residuals(pit: Floats) -> Floats:
    """Return the Gaussian quantile of each PIT value. NaN stays NaN."""
    inside = np.clip(pit, 1e-15, 1 - 1e-15)  # The quantiles of 0 and 1 are infinite.
    return np.array([u if np.isnan(u) else NormalDist().inv_cdf(u) for u in inside])


def autocorrelation(values: Floats, lag: int) -> float:
    """Return the autocorrelation at a lag of 1 or more, without the missing steps."""
    centred = values - np.nanmean(values)
    return float(np.nansum(centred[lag:] * centred[:-lag]) / np.nansum(centred**2))


def forecast(
    model: Model,
    draw_observation: Callable[[Floats, Generator], Floats],
    particles: Floats,
    horizon: int,
    rng: Generator,
) -> Floats:
    """Return future observations. Each row is a step, and each column is a path."""
    x, rows = particles, []
    for _ in range(horizon):
        x = model.draw_transition(x, rng)
        rows.append(draw_observation(x, rng))
    return np.array(rows)
