from pathlib import Path

import numpy as np
import pytest

from iterated_filtering import LocalLevel, iterated_filtering, log_likelihood, log_mean_exp
from linear_gaussian import LinearGaussian, kalman_filter
from support import assert_mean_is

NILE = Path(__file__).parents[2] / "crates/models/src/datasets/nile.csv"
FLOWS = np.loadtxt(NILE, delimiter=",", skiprows=1, usecols=-1)
STEP_SDS = np.geomspace([0.1, 0.1], [0.005, 0.005], 40)

# A quadratic log-likelihood falls by this much at one standard error from its maximum.
LARGEST_SHORTFALL = 0.5


def exact(theta, ys=FLOWS):
    return kalman_filter(LinearGaussian(1.0, *np.exp(theta), 1100.0, 200.0), ys).log_z


def exact_maximum(centre, widths):
    """Return the highest exact value on a grid that contracts around its best point."""
    offsets = np.unique([(a, b) for a in range(-2, 3) for b in range(-2, 3)] * np.array(widths), axis=0)
    for halvings in range(8):
        centre = max(centre + offsets / 2**halvings, key=exact)
    return exact(centre)


@pytest.mark.parametrize("start", [(5, 400), (200, 20)])
def test_a_search_from_a_distant_start_reaches_the_kalman_maximum(start):
    maximum = exact_maximum(np.log([50, 100]), [0.5, 0.5])
    assert maximum - exact(np.log(start)) > 10
    theta = iterated_filtering(LocalLevel(), FLOWS, np.log(start), STEP_SDS, 1000, np.random.default_rng(1))
    assert maximum - exact(theta) < LARGEST_SHORTFALL


def test_a_step_size_of_zero_gives_a_point_of_the_profile():
    start = np.log([80, 400])
    theta = iterated_filtering(LocalLevel(), FLOWS, start, STEP_SDS * [0, 1], 500, np.random.default_rng(1))
    assert theta[0] == pytest.approx(start[0])
    assert exact_maximum(np.log([80, 100]), [0, 0.5]) - exact(theta) < LARGEST_SHORTFALL


def test_log_mean_exp_is_unbiased_for_the_likelihood_and_its_error_matches_its_variance():
    ys, theta, rng = FLOWS[:10].copy(), np.log([40, 120]), np.random.default_rng(1)
    ys[3] = np.nan
    logs, errors = np.transpose([log_likelihood(LocalLevel(), ys, theta, 20, 4, rng) for _ in range(300)])
    ratios = np.exp(logs - exact(theta, ys))
    assert_mean_is(ratios, 1, 0.03)
    assert_mean_is((ratios * errors) ** 2 - (ratios - 1) ** 2, 0, 0.02)


def test_log_mean_exp_does_not_underflow():
    assert log_mean_exp(np.log([1, 3]) - 5000) == pytest.approx(np.log(2) - 5000, abs=1e-9)
