"""Maximum likelihood by iterated filtering (IF2; Ionides et al. 2015)."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from linear_gaussian import Floats, normal_log_density
from resampling import systematic


@dataclass(frozen=True)
class LocalLevel:
    """Row i of the swarm holds (log state sd, log observation sd) of particle i."""

    initial_mean: float = 1100.0
    initial_sd: float = 200.0

    def draw_initial(self, swarm: Floats, rng: Generator) -> Floats:
        return rng.normal(self.initial_mean, self.initial_sd, size=len(swarm))

    def draw_transition(self, x: Floats, swarm: Floats, rng: Generator) -> Floats:
        return rng.normal(x, np.exp(swarm[:, 0]))

    def log_observation(self, y: float, x: Floats, swarm: Floats) -> Floats:
        if np.isnan(y):  # A missing observation changes no weight.
            return np.zeros_like(x)
        return normal_log_density(y, x, np.exp(swarm[:, 1]))


def log_mean_exp(logs: Floats) -> float:
    """Return the log of the mean of exp(logs), without underflow."""
    largest = np.max(logs)
    return float(largest + np.log(np.mean(np.exp(logs - largest))))


def perturbed_filter(
    model: LocalLevel, ys: Floats, swarm: Floats, step_sd: Floats, rng: Generator
) -> tuple[Floats, float]:
    """Return the swarm after one pass, and log Z of the perturbed model."""
    n, log_z = len(swarm), 0.0
    for t, y in enumerate(ys):
        swarm = swarm + step_sd * rng.standard_normal(swarm.shape)
        if t == 0:
            x = model.draw_initial(swarm, rng)
        else:
            x = model.draw_transition(x, swarm, rng)
        log_weights = model.log_observation(y, x, swarm)
        log_mean = log_mean_exp(log_weights)
        parents = systematic(np.exp(log_weights - log_mean) / n, n, rng)
        x, swarm, log_z = x[parents], swarm[parents], log_z + log_mean
    return swarm, log_z


def iterated_filtering(
    model: LocalLevel,
    ys: Floats,
    start: Floats,
    step_sds: Floats,
    n: int,
    rng: Generator,
) -> Floats:
    """Return the estimate. Row k of step_sds holds the step sizes of pass k."""
    swarm = np.tile(start, (n, 1))
    for step_sd in step_sds:
        swarm, _ = perturbed_filter(model, ys, swarm, step_sd, rng)
    return np.asarray(swarm.mean(axis=0))


def log_likelihood(
    model: LocalLevel, ys: Floats, theta: Floats, n: int, runs: int, rng: Generator
) -> tuple[float, float]:
    """Return log Z at theta from ordinary filters, and its Monte Carlo error."""
    swarm, zero = np.tile(theta, (n, 1)), np.zeros_like(theta)
    logs = np.array(
        [perturbed_filter(model, ys, swarm, zero, rng)[1] for _ in range(runs)]
    )
    estimate = log_mean_exp(logs)
    return estimate, float(np.exp(logs - estimate).std(ddof=1) / np.sqrt(runs))
