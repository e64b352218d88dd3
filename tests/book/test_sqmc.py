import numpy as np
import pytest

from bootstrap_filter import bootstrap_filter
from linear_gaussian import LinearGaussian, kalman_filter
from sqmc import normal_quantile, scramble, sobol_cells, sqmc
from support import STANDARD_ERRORS, assert_mean_is, awkward_series, simulated_series

MODEL = LinearGaussian(rho=0.8)
RUNS = 120
# The standard error of the log of a ratio of two standard deviations, for Gaussian errors.
LOG_RATIO_ERROR = 1 / np.sqrt(RUNS)


def log_sd(method, n, rng, **options):
    ys = simulated_series(8, MODEL)
    return np.log(np.std([method(MODEL, ys, n, rng, **options).log_z for _ in range(RUNS)]))


def test_the_first_sobol_points():
    first, second = sobol_cells(8)
    assert first.tolist() == [0, 4, 2, 6, 1, 5, 3, 7]
    assert second.tolist() == [0, 4, 6, 2, 5, 1, 3, 7]


@pytest.mark.parametrize("n", [0, 3, 100])
def test_the_number_of_points_must_be_a_power_of_two(n):
    with pytest.raises(ValueError, match="power of 2"):
        sobol_cells(n)


@pytest.mark.parametrize("m", [0, 1, 6])
def test_every_binary_rectangle_holds_one_scrambled_point(m):
    rng = np.random.default_rng(1)
    u, v = (scramble(cells, rng) for cells in sobol_cells(2**m))
    for k in range(m + 1):
        assert len(set(zip(np.floor(u * 2**k), np.floor(v * 2 ** (m - k)), strict=True))) == 2**m


def test_each_scrambled_point_is_uniform():
    rng = np.random.default_rng(1)
    points = np.array([[scramble(cells, rng) for cells in sobol_cells(4)] for _ in range(2000)])
    boxes = np.floor(3 * points[:, 0]) * 3 + np.floor(3 * points[:, 1])
    assert_mean_is(boxes[..., None] == np.arange(9), 1 / 9, 0.01)


def test_the_quantile_is_finite_at_both_ends():
    assert np.all(np.isfinite(normal_quantile(np.array([0.0, 1.0]))))


@pytest.mark.parametrize("sort", [True, False])
def test_z_is_unbiased_with_four_particles(sort):
    model, rng = LinearGaussian(obs_sd=2, initial_mean=0.5, initial_sd=1.5), np.random.default_rng(1)
    ys = awkward_series(6, model)
    log_zs = np.array([sqmc(model, ys, 4, rng, sort).log_z for _ in range(800)])
    assert_mean_is(np.exp(log_zs - kalman_filter(model, ys).log_z), 1, 0.05)


def test_many_particles_agree_with_the_kalman_filter():
    model, rng = LinearGaussian(rho=0.8, state_sd=1.3), np.random.default_rng(1)
    ys = simulated_series(8, model)
    exact, runs = kalman_filter(model, ys), [sqmc(model, ys, 1024, rng) for _ in range(40)]
    assert_mean_is([np.exp(run.log_z - exact.log_z) for run in runs], 1, 0.003)
    assert_mean_is([run.means for run in runs], exact.means, 0.003)
    assert_mean_is([run.variances for run in runs], exact.variances, 0.003)


def test_the_error_falls_faster_than_the_square_root():
    rng = np.random.default_rng(1)
    fall = log_sd(sqmc, 16, rng) - log_sd(sqmc, 512, rng)
    assert fall > np.log(512 / 16) / 2 + STANDARD_ERRORS * LOG_RATIO_ERROR


def test_sorted_parents_give_less_variance_than_unsorted_ones_or_the_bootstrap_filter():
    rng = np.random.default_rng(1)
    limit = log_sd(sqmc, 256, rng) + STANDARD_ERRORS * LOG_RATIO_ERROR
    assert log_sd(sqmc, 256, rng, sort=False) > limit
    assert log_sd(bootstrap_filter, 256, rng, ess_threshold=1) > limit
