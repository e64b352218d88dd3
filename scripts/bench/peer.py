"""Times the Python library `particles` on scenes read as JSON lines, and answers each with its milliseconds."""

import json
import sys
import time
from typing import Any

import numpy as np
import particles
from particles import distributions, kalman, mcmc, state_space_models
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


class UnitNoise(kalman.LinearGauss):
    def __init__(self, rho: float, sigmaX: float) -> None:
        super().__init__(rho=rho, sigmaX=sigmaX, sigmaY=1.0, sigma0=1.0)


def run_pmmh(scene: dict[str, Any]) -> None:
    priors = scene["method"]["priors"]
    laws = {"rho": distributions.Uniform(*priors["rho"]["uniform"]), "sigmaX": distributions.Uniform(*priors["stateSd"]["uniform"])}
    mcmc.PMMH(
        ssm_cls=UnitNoise,
        prior=distributions.StructDist(laws),
        data=scene["data"]["values"],
        Nx=scene["method"]["particles"],
        niter=scene["method"]["iterations"],
        smc_options={"ESSrmin": 1.0},
    ).run()


for line in sys.stdin:
    request = json.loads(line)
    start = time.perf_counter()
    (run_pmmh if request["method"].get("name") == "pmmh" else run_filter)(request)
    print(1000 * (time.perf_counter() - start), flush=True)
