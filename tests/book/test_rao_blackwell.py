from itertools import product

import numpy as np
import pytest

from linear_gaussian import LinearGaussian, kalman_filter
from rao_blackwell import JumpingLevel, rao_blackwell_filter
from support import assert_mean_is, awkward_series


def enumerate_jumps(model, ys):
    """Return Z and the last level's first two moments, from the joint Gaussian of each history of jumps."""
    steps, seen, totals = np.arange(len(ys)), ~np.isnan(ys), np.zeros(3)
    for jumps in product([False, True], repeat=len(ys) - 1):
        prior = np.prod(np.where(jumps, model.jump_probability, 1 - model.jump_probability))
        sds = np.append(model.initial_sd, np.where(jumps, model.jump_sd, model.quiet_sd))
        levels = np.cumsum(sds**2)[np.minimum.outer(steps, steps)]
        observed = levels[np.ix_(seen, seen)] + model.obs_sd**2 * np.eye(seen.sum())
        y, cross, precision = ys[seen], levels[-1, seen], np.linalg.inv(observed)
        density = np.exp(-y @ precision @ y / 2) / np.sqrt(np.linalg.det(2 * np.pi * observed))
        mean, variance = cross @ precision @ y, levels[-1, -1] - cross @ precision @ cross
        totals += prior * density * np.array([1, mean, variance + mean**2])
    return totals[0], totals[1:] / totals[0]


@pytest.mark.parametrize(("particles", "runs"), [(8, 3000), (500, 100)])
def test_unnormalised_moments_are_unbiased(particles, runs):
    model, rng = JumpingLevel(jump_probability=0.25, obs_sd=0.8), np.random.default_rng(1)
    ys = np.array([0.3, -0.4, 3.1, np.nan, 2.6, 0.9])
    z, moments = enumerate_jumps(model, ys)
    results = [rao_blackwell_filter(model, ys, particles, rng) for _ in range(runs)]
    samples = [
        np.exp(log_z) / z * np.array([1, means[-1], variances[-1] + means[-1] ** 2])
        for means, variances, log_z in results
    ]
    assert_mean_is(samples / np.append(1, moments), 1, 0.03)


@pytest.mark.parametrize(("probability", "state_sd"), [(0, 0.05), (1, 4)])
@pytest.mark.parametrize("particles", [1, 7])
def test_known_jumps_give_the_kalman_filter(probability, state_sd, particles):
    model, ys = JumpingLevel(jump_probability=probability), awkward_series(12)
    exact = kalman_filter(LinearGaussian(rho=1, state_sd=state_sd, initial_sd=3), ys)
    result = rao_blackwell_filter(model, ys, particles, np.random.default_rng(1))
    for found, expected in zip(result, exact, strict=True):
        assert found == pytest.approx(expected)
