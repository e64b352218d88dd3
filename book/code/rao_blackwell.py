"""A Rao-Blackwellised particle filter for a level that sometimes jumps."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from linear_gaussian import FilterResult, Floats, normal_log_density
from resampling import systematic


@dataclass(frozen=True)
class JumpingLevel:
    """A random walk with a small and a large step size, observed with noise."""

    jump_probability: float = 0.08
    quiet_sd: float = 0.05
    jump_sd: float = 4.0
    obs_sd: float = 1.0
    initial_sd: float = 3.0


def kalman_update(
    m: Floats, p: Floats, y: float, obs_sd: float
) -> tuple[Floats, Floats, Floats]:
    """Return each particle's new mean, new variance and log weight."""
    if np.isnan(y):  # A missing observation changes nothing.
        return m, p, np.zeros_like(m)
    s = p + obs_sd**2
    log_weights = normal_log_density(y, m, np.sqrt(s))
    return m + p / s * (y - m), p * obs_sd**2 / s, log_weights


def rao_blackwell_filter(
    model: JumpingLevel, ys: Floats, n: int, rng: Generator
) -> FilterResult:
    """Sample the jumps, and integrate the level with n Kalman filters."""
    means, variances, log_z = np.empty(len(ys)), np.empty(len(ys)), 0.0
    m: Floats = np.zeros(n)
    p: Floats = np.full(n, model.initial_sd**2)
    weights = np.full(n, 1 / n)
    for t, y in enumerate(ys):
        if t > 0:
            ancestors = systematic(weights, n, rng)
            jumps = rng.random(n) < model.jump_probability
            step_sd = np.where(jumps, model.jump_sd, model.quiet_sd)
            m, p = m[ancestors], p[ancestors] + step_sd**2
        m, p, log_weights = kalman_update(m, p, y, model.obs_sd)
        largest = np.max(log_weights)
        weights = np.exp(log_weights - largest)
        log_z += float(largest + np.log(np.mean(weights)))
        weights /= np.sum(weights)
        means[t] = weights @ m
        variances[t] = weights @ (p + (m - means[t]) ** 2)
    return FilterResult(means, variances, log_z)
