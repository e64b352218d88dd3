import numpy as np
import pytest

from linear_gaussian import LinearGaussian, kalman_filter, normal_log_density
from proposals import StochasticVolatility
from support import assert_mean_is, awkward_series, reference, simulated_series
from twisting import Twist, fit_twists, twisted_filter

MODEL = LinearGaussian(rho=0.8, state_sd=1.3, obs_sd=0.7, initial_mean=0.5, initial_sd=2)


def test_mean_of_a_twist_agrees_with_quadrature():
    twist, m, x = Twist(0.7, -1.2), np.array([-2.0, 0, 3]), np.linspace(-20, 20, 4001)
    integrand = np.exp(twist.log(x) + normal_log_density(x, m[:, None], 1.3))
    assert twist.log_mean(m, 1.3) == pytest.approx(np.log(integrand.sum(axis=1) * (x[1] - x[0])))


@pytest.mark.parametrize("n", [1, 50])
def test_fitted_twist_gives_the_kalman_likelihood_in_every_run(n):
    ys, rng = awkward_series(20, MODEL), np.random.default_rng(1)
    log_zs = [twisted_filter(MODEL, ys, fit_twists(MODEL, ys, rng, 1), n, rng)[0].log_z for _ in range(3)]
    assert log_zs == pytest.approx([kalman_filter(MODEL, ys).log_z] * 3, abs=1e-8)


@pytest.mark.parametrize("twist", [Twist(), Twist(0.2, 0.3)])
def test_likelihood_is_unbiased_with_a_twist_that_ignores_the_data(twist):
    ys, rng = simulated_series(5, MODEL), np.random.default_rng(1)
    log_zs = np.array([twisted_filter(MODEL, ys, [twist] * 5, 100, rng)[0].log_z for _ in range(400)])
    assert_mean_is(np.exp(log_zs - kalman_filter(MODEL, ys).log_z), 1, 0.04)


def test_removing_the_twist_gives_the_kalman_filter():
    ys, rng = simulated_series(8, MODEL), np.random.default_rng(1)
    twists, exact = fit_twists(MODEL, ys, rng), kalman_filter(MODEL, ys)
    runs = [twisted_filter(MODEL, ys, twists, 5000, rng)[0] for _ in range(30)]
    assert_mean_is([run.means for run in runs], exact.means, 0.01)
    assert_mean_is([run.variances for run in runs], exact.variances, 0.01)


def test_fitted_twist_lowers_the_variance_for_stochastic_volatility():
    model, rng = StochasticVolatility(), np.random.default_rng(1)
    ys = np.array(reference("pound-dollar")["values"][:50])
    bootstrap, twisted = (
        np.var([twisted_filter(model, ys, twists, 100, rng)[0].log_z for _ in range(40)])
        for twists in ([Twist()] * len(ys), fit_twists(model, ys, rng))
    )
    assert bootstrap > 4 * twisted > 0
