import math
from statistics import NormalDist

import numpy as np
import pytest

from checking import autocorrelation, check, forecast, normal_cdf, residuals
from linear_gaussian import LinearGaussian, kalman_filter, normal_log_density
from support import assert_mean_is, awkward_series

MODEL = LinearGaussian(rho=0.8, state_sd=0.7, obs_sd=1.3, initial_mean=0.5, initial_sd=1.5)
YS = awkward_series(8, MODEL)
SEEN = ~np.isnan(YS)
EXACT = kalman_filter(MODEL, YS)


def gaussian_cdf(y, x):
    return normal_cdf((y - x) / MODEL.obs_sd)


def draw_observation(x, rng):
    return rng.normal(x, MODEL.obs_sd)


def exact_predictions():
    """Return the Kalman filter's mean and sd of each observation, given the earlier ones."""
    means = np.append(MODEL.initial_mean, MODEL.rho * EXACT.means[:-1])
    variances = np.append(MODEL.initial_sd**2, MODEL.rho**2 * EXACT.variances[:-1] + MODEL.state_sd**2)
    return means, np.sqrt(variances + MODEL.obs_sd**2)


@pytest.fixture(scope="module")
def runs():
    rng = np.random.default_rng(1)
    return [check(MODEL, gaussian_cdf, YS, 3000, rng) for _ in range(40)]


def test_pit_values_and_residuals_match_the_kalman_filter(runs):
    means, sds = exact_predictions()
    innovations = ((YS - means) / sds)[SEEN]
    assert_mean_is([run.pit[SEEN] for run in runs], [NormalDist().cdf(z) for z in innovations], 0.002)
    assert_mean_is([residuals(run.pit)[SEEN] for run in runs], innovations, 0.01)


def test_conditional_log_likelihoods_match_the_kalman_filter(runs):
    exact = normal_log_density(YS, *exact_predictions())[SEEN]
    assert exact.sum() == pytest.approx(EXACT.log_z)
    assert_mean_is([run.log_likelihoods[SEEN] for run in runs], exact, 0.02)


def test_a_missing_observation_has_no_residual_and_adds_no_likelihood(runs):
    assert np.all(np.isnan(residuals(runs[0].pit)[~SEEN]))
    assert np.all(runs[0].log_likelihoods[~SEEN] == 0)


def test_forecasts_match_the_kalman_filter(runs):
    rng = np.random.default_rng(2)
    paths = [forecast(MODEL, draw_observation, run.particles, 5, rng) for run in runs]
    ahead = kalman_filter(MODEL, np.append(YS, np.full(5, np.nan)))
    means, sds = ahead.means[-5:], np.sqrt(ahead.variances[-5:] + MODEL.obs_sd**2)
    assert_mean_is([path.mean(axis=1) for path in paths], means, 0.01)
    assert_mean_is([path.std(axis=1, ddof=1) for path in paths], sds, 0.01)
    upper = means + NormalDist().inv_cdf(0.975) * sds
    assert_mean_is([(path <= upper[:, None]).mean(axis=1) for path in paths], 0.975, 0.001)


class Coin:
    """The state is a probability of heads, with a uniform prior. Laplace's rule gives the predictions."""

    def draw_initial(self, n, rng):
        return rng.uniform(size=n)

    def draw_transition(self, previous, rng):
        return previous

    def log_observation(self, y, x):
        return np.log(x if y == 1 else 1 - x) if y in (0, 1) else np.full_like(x, -np.inf)

    def cdf(self, y, x):
        return 1 - x if y == 0 else np.full_like(x, y > 0)


def test_the_pit_of_a_count_is_uniform_over_the_jump_of_the_distribution_function():
    rng, coin = np.random.default_rng(1), Coin()
    pit = np.array(
        [check(coin, coin.cdf, np.array([1.0, 1, 0]), 2000, rng, counts=True).pit for _ in range(600)]
    )
    low, high = np.array([1 / 2, 1 / 3, 0]), np.array([1, 1, 1 / 4])
    assert_mean_is(pit, (low + high) / 2, 0.01)
    assert_mean_is((pit - (low + high) / 2) ** 2, (high - low) ** 2 / 12, 0.002)


def test_an_impossible_observation_names_its_step():
    with pytest.raises(ValueError, match="step 1"):
        check(Coin(), Coin().cdf, np.array([1.0, 2]), 10, np.random.default_rng(1))


def test_extreme_pit_values_have_finite_residuals():
    assert all(math.isfinite(value) for value in residuals(np.array([0.0, 1.0])))


def test_autocorrelation_leaves_out_missing_steps():
    values = np.array([3, 1, np.nan, 3, 1])
    assert [autocorrelation(values, lag) for lag in (1, 2, 3)] == pytest.approx([-0.5, -0.25, 0.5])
