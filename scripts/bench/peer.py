"""Times the Python library `particles`, or a filter by hand, on scenes read as JSON lines, and answers each with its milliseconds and estimates."""

import json
import sys
import time
from typing import Any

import by_hand
import numpy as np
import particles
from particles import distributions, kalman, mcmc, smc_samplers, state_space_models
from particles.collectors import Moments


def run_filter(scene: dict[str, Any]) -> None:
    if scene["model"]["name"] == "linear-gaussian":
        model = kalman.LinearGauss(rho=0.9, sigmaX=1.0, sigmaY=1.0, sigma0=1.0)
    else:
        # Its state is ours plus 2 log(beta).
        model = state_space_models.StochVol(mu=2 * np.log(0.5), rho=0.95, sigma=0.25)
    for _ in range(scene["replicates"]):
        particles.SMC(
            fk=state_space_models.Bootstrap(ssm=model, data=scene["data"]["values"]),
            N=scene["method"]["particles"],
            resampling=scene["method"]["resampling"],
            ESSrmin=1.0,
            collect=[Moments()],
        ).run()


def run_by_hand(scene: dict[str, Any]) -> list[float]:
    data, method, generator = np.array(scene["data"]["values"]), scene["method"], np.random.default_rng()
    choices = scene["model"]["name"] == "linear-gaussian", method["resampling"] == "systematic"
    return [by_hand.run_filter(data, method["particles"], *choices, generator)[0] for _ in range(scene["replicates"])]


class UnitNoise(kalman.LinearGauss):
    def __init__(self, rho: float, sigmaX: float) -> None:
        super().__init__(rho=rho, sigmaX=sigmaX, sigmaY=1.0, sigma0=1.0)


def run_pmmh(scene: dict[str, Any]) -> None:
    priors = scene["method"]["priors"]
    marginals = {"rho": distributions.Uniform(*priors["rho"]["uniform"]), "sigmaX": distributions.Uniform(*priors["stateSd"]["uniform"])}
    mcmc.PMMH(
        ssm_cls=UnitNoise,
        prior=distributions.StructDist(marginals),
        data=scene["data"]["values"],
        Nx=scene["method"]["particles"],
        niter=scene["method"]["iterations"],
        smc_options={"ESSrmin": 1.0},
    ).run()


def run_smoother(scene: dict[str, Any]) -> list[float]:
    model = kalman.LinearGauss(rho=0.9, sigmaX=1.0, sigmaY=1.0, sigma0=1.0)
    count = scene["method"]["particles"]
    fk = state_space_models.Bootstrap(ssm=model, data=scene["data"]["values"])
    run = particles.SMC(fk=fk, N=count, resampling="systematic", ESSrmin=1.0, store_history=True)
    run.run()
    return [float(np.mean(states)) for states in run.hist.backward_sampling_mcmc(count, nsteps=1)]


class Banana(smc_samplers.TemperingBridge):
    def logtarget(self, theta: Any) -> Any:
        return -theta["x"] ** 2 / 8 - 3 * (theta["y"] + 2 - 0.25 * theta["x"] ** 2) ** 2


def run_sampler(scene: dict[str, Any]) -> list[float]:
    start = distributions.StructDist({name: distributions.Normal(scale=3.0) for name in "xy"})
    # A chain of length 6 is a particle and its five moves.
    fk = smc_samplers.AdaptiveTempering(model=Banana(base_dist=start), wastefree=False, len_chain=6, ESSrmin=0.5)
    run = particles.SMC(fk=fk, N=scene["method"]["particles"], resampling="systematic")
    run.run()
    return [float(run.logLt)]


def run_sqmc(scene: dict[str, Any]) -> list[float]:
    model = kalman.LinearGauss(rho=0.9, sigmaX=1.0, sigmaY=1.0, sigma0=1.0)
    fk = state_space_models.Bootstrap(ssm=model, data=scene["data"]["values"])
    run = particles.SMC(fk=fk, N=scene["method"]["particles"], qmc=True)
    run.run()
    return [float(run.logLt)]


def run_our_package(scene: dict[str, Any]) -> None:
    # Only the benchmark of the filter installs the package.
    import particlescope

    particlescope.run(scene, jobs=1)


LIBRARIES = {"numba": run_by_hand, "particlescope": run_our_package}
RUNNERS = {"sqmc": run_sqmc, "sampler": run_sampler, "filter": run_filter, "pmmh": run_pmmh, "smoother": run_smoother}

for line in sys.stdin:
    library, scene = json.loads(line)
    runner = LIBRARIES.get(library) or RUNNERS[scene["method"].get("name", "filter")]
    start = time.perf_counter()
    estimates = runner(scene)
    print(json.dumps({"milliseconds": 1000 * (time.perf_counter() - start), "estimates": estimates or []}), flush=True)
