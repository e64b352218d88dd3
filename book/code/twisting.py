"""A twisted particle filter for a scalar autoregression, and the fit of its twist."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from linear_gaussian import FilterResult, Floats, LinearGaussian
from proposals import StochasticVolatility
from resampling import systematic

Model = LinearGaussian | StochasticVolatility


class Twist(NamedTuple):
    """The function psi(x) = exp(b x - a x**2 / 2). The default is psi = 1."""

    a: float = 0.0
    b: float = 0.0

    def log(self, x: Floats) -> Floats:
        return self.b * x - self.a * x**2 / 2

    def log_mean(self, m: Floats, s: float) -> Floats:
        """Return the log of the mean of psi under N(m, s**2)."""
        r = 1 + self.a * s**2
        return np.asarray((self.log(m) + (self.b * s) ** 2 / 2) / r - np.log(r) / 2)

    def draw(self, m: Floats, s: float, rng: Generator) -> Floats:
        """Draw from the density that is proportional to psi times N(m, s**2)."""
        r = 1 + self.a * s**2
        return rng.normal((m + self.b * s**2) / r, s / np.sqrt(r))


def twisted_filter(
    model: Model, ys: Floats, twists: list[Twist], n: int, rng: Generator
) -> tuple[FilterResult, Floats]:
    """Return the estimates for the original model, and each step's particles."""
    means, variances = np.empty(len(ys)), np.empty(len(ys))
    particles = np.empty((len(ys), n))
    m, s = np.full(n, model.initial_mean), model.initial_sd
    log_z = float(twists[0].log_mean(m, s)[0])
    followers = [*twists[1:], Twist()]
    for t, (twist, following) in enumerate(zip(twists, followers, strict=True)):
        x = particles[t] = twist.draw(m, s, rng)
        m, s = model.rho * x, model.state_sd
        log_w = model.log_observation(ys[t], x) - twist.log(x)
        w = np.exp(log_w - log_w.max())  # These weights remove the twist.
        means[t] = np.average(x, weights=w)
        variances[t] = np.average((x - means[t]) ** 2, weights=w)
        log_w += following.log_mean(m, s)
        w = np.exp(log_w - log_w.max())  # These are the twisted weights.
        log_z += float(log_w.max() + np.log(w.mean()))
        m = m[systematic(w / w.sum(), n, rng)]
    return FilterResult(means, variances, log_z), particles


def fit_backwards(model: Model, ys: Floats, points: Floats) -> list[Twist]:
    """Fit each twist at the points of its step, from the last step to the first."""
    twists = [Twist()]
    for y, x in zip(ys[::-1], points[::-1], strict=True):
        target = model.log_observation(y, x)
        target += twists[-1].log_mean(model.rho * x, model.state_sd)
        features = np.column_stack([-(x**2) / 2, x, np.ones_like(x)])
        a, b, _ = np.linalg.lstsq(features, target, rcond=None)[0]
        twists.append(Twist(max(a, 0.0), b))
    return twists[:0:-1]


def fit_twists(model: Model, ys: Floats, rng: Generator, fits: int = 2) -> list[Twist]:
    """Alternate pilot runs and fits. The first pilot is a bootstrap filter."""
    twists = [Twist()] * len(ys)
    for _ in range(fits):
        _, points = twisted_filter(model, ys, twists, 64, rng)
        twists = fit_backwards(model, ys, points)
    return twists
