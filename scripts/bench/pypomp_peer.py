"""Times pypomp on scenes of the measles model, read as JSON lines, and answers each with its milliseconds and estimates."""

import json
import sys
import time
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import pandas as pd
import pypomp as pp
from jax.scipy.special import gammaln, logit, xlogy

POPULATION, RECOVERY, SIZE = 38000.0, 2.0, 10.0
Numbers = dict[str, Any]


def rinit(theta_: Numbers, key: Any, covars: Any, t0: Any) -> Numbers:
    return {"S": jnp.round(theta_["eta"] * POPULATION), "I": 1.0, "H": 0.0}


def rproc(X_: Numbers, theta_: Numbers, key: Any, covars: Any, t: Any, dt: Any) -> Numbers:  # noqa: N803
    first, second = jax.random.split(key)
    ill = pp.random.fast_binomial(first, X_["S"], -jnp.expm1(-theta_["beta"] * X_["I"] / POPULATION * dt))
    well = pp.random.fast_binomial(second, X_["I"], -jnp.expm1(-RECOVERY * dt))
    return {"S": X_["S"] - ill, "I": X_["I"] + ill - well, "H": X_["H"] + well}


def dmeas(Y_: Numbers, X_: Numbers, theta_: Numbers, covars: Any, t: Any) -> Any:  # noqa: N803
    cases, mean = Y_["cases"], theta_["rho"] * X_["H"]
    constant = gammaln(cases + SIZE) - gammaln(SIZE) - gammaln(cases + 1)
    return constant + xlogy(cases, mean / (mean + SIZE)) - SIZE * jnp.log1p(mean / SIZE)


def to_search(theta: Numbers) -> Numbers:
    return {"beta": jnp.log(theta["beta"]), "eta": logit(theta["eta"]), "rho": logit(theta["rho"])}


def from_search(theta: Numbers) -> Numbers:
    return {"beta": jnp.exp(theta["beta"]), "eta": jax.nn.sigmoid(theta["eta"]), "rho": jax.nn.sigmoid(theta["rho"])}


@cache
def model_of(cases: tuple[float, ...], start: tuple[tuple[str, float], ...]) -> Any:
    reports = pd.DataFrame({"cases": cases}, index=[float(week + 1) for week in range(len(cases))])
    return pp.Pomp(
        ys=reports,
        theta=pp.PompParameters(dict(start)),
        statenames=["S", "I", "H"],
        t0=0.0,
        rinit=rinit,
        rproc=rproc,
        dmeas=dmeas,
        nstep=7,
        accumvars=["H"],
        par_trans=pp.ParTrans(to_est=to_search, from_est=from_search),
    )


for seed, line in enumerate(sys.stdin):
    _, scene = json.loads(line)
    method, start = scene["method"], {name: scene["model"]["parameters"][name] for name in ["beta", "eta", "rho"]}
    model, theta = model_of(tuple(scene["data"]["values"]), tuple(start.items())), pp.PompParameters(start)
    started, key = time.perf_counter(), jax.random.key(seed)
    if method.get("name") == "if2":
        steps = pp.RWSigma(dict.fromkeys(start, 0.02), init_names=["eta"])
        model.mif(J=method["particles"], M=method["iterations"], rw_sd=steps, key=key, theta=theta)
    else:
        model.pfilter(J=method["particles"], key=key, theta=theta)
    estimate = float(model.results()["logLik"].iloc[0])
    print(json.dumps({"milliseconds": 1000 * (time.perf_counter() - started), "estimates": [estimate]}), flush=True)
