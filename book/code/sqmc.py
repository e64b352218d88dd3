"""Sequential quasi-Monte Carlo (Gerber and Chopin 2015), for a scalar state."""

from statistics import NormalDist

import numpy as np
from numpy.random import Generator

from linear_gaussian import FilterResult, Floats, Indices, LinearGaussian
from resampling import inverse_cdf
from weights import log_sum_exp, normalise


def sobol_cells(n: int) -> tuple[Indices, Indices]:
    """Return the two coordinates of the first n Sobol points, multiplied by n."""
    if n < 1 or n & (n - 1):
        raise ValueError("The number of points must be a power of 2.")
    first, second = np.zeros(1, np.intp), np.zeros(1, np.intp)
    a = b = n // 2  # The direction numbers.
    while len(first) < n:
        first = np.concatenate([first, first ^ a])
        second = np.concatenate([second, second ^ b])
        a, b = a >> 1, b ^ (b >> 1)
    return first, second


def scramble(cells: Indices, rng: Generator) -> Floats:
    """Apply Owen's scramble to cells / n, where cells is a permutation of range(n)."""
    n, scrambled = len(cells), cells.copy()
    for place in range(n.bit_length() - 1):
        # Points with the same earlier digits share one random bit.
        flips = rng.integers(2, size=n >> (place + 1))
        scrambled ^= flips[cells >> (place + 1)] << place
    # No two points share all these digits, so their later digits are independent.
    return (scrambled + rng.random(n)) / n


def normal_quantile(points: Floats) -> Floats:
    """Invert the standard Gaussian distribution function, avoiding 0 and 1."""
    inside = np.clip(points, 2.0**-53, 1 - 2.0**-53)
    return np.fromiter(map(NormalDist().inv_cdf, inside.tolist()), np.float64)


def sqmc(
    model: LinearGaussian, ys: Floats, n: int, rng: Generator, sort: bool = True
) -> FilterResult:
    """Run the filter. With sort=False, the parents are in a random order."""
    first, second = sobol_cells(n)
    means, variances, log_z = np.empty(len(ys)), np.empty(len(ys)), 0.0
    x = model.initial_mean + model.initial_sd * normal_quantile(scramble(first, rng))
    weights = np.full(n, 1 / n)

    for t, y in enumerate(ys):
        if t > 0:
            u, v = scramble(first, rng), scramble(second, rng)
            order = np.argsort(x) if sort else rng.permutation(n)
            parents = order[inverse_cdf(weights[order], u)]
            x = model.rho * x[parents] + model.state_sd * normal_quantile(v)

        log_g = model.log_observation(y, x)
        log_z += log_sum_exp(log_g) - float(np.log(n))
        weights = normalise(log_g)
        means[t] = weights @ x
        variances[t] = weights @ (x - means[t]) ** 2
    return FilterResult(means, variances, log_z)
