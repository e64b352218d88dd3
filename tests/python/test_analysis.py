import numpy as np
import pytest

import particlescope as ps

MODEL = {
    "name": "custom",
    "initial": "level = mean",
    "transition": "level = mean",
    "observation": "flow ~ Normal(level, 2)",
    "parameters": {"mean": 0.5},
}
DATA = np.array([4.0, 7.5, np.nan, 5.0, 3.5, 6.0])


def fit(unknowns, **fields):
    return ps.run({"model": MODEL, "method": {"name": "if2", "unknowns": unknowns}, **fields}, data=DATA)


def test_a_fit_finds_the_sample_mean_and_forecasts_from_it():
    result = fit(["mean"], diagnostics=True, forecast={"steps": 3})
    assert result.estimate["mean"] == pytest.approx(np.nanmean(DATA), abs=0.1)
    assert np.isnan(result.pit).ravel().tolist() == np.isnan(DATA).tolist()
    assert np.ravel(result.forecast.observation.sd) == pytest.approx([2, 2, 2], abs=0.1)


def test_models_are_compared_by_aic():
    table = ps.compare({"free": fit(["mean"]), "fixed": fit([])})
    gain = (np.nansum((DATA - 0.5) ** 2) - np.nansum((DATA - np.nanmean(DATA)) ** 2)) / 4
    assert table.difference.tolist() == pytest.approx([0, gain - 2], abs=0.05)
    assert "free" in table.attrs["verdict"]
    with pytest.raises(ValueError, match="dict of results"):
        ps.compare([fit([])])


def test_simulations_have_a_row_for_each_replicate_and_step():
    table = ps.simulate({"model": MODEL, "replicates": 500}, data=DATA)
    assert list(table.columns) == ["replicate", "step", "level", "flow"]
    assert len(table) == 3000
    assert table.flow.std() == pytest.approx(2, abs=0.1)


def test_a_sweep_of_a_parameter_gives_the_likelihood():
    table = ps.sweep({"model": MODEL}, data=DATA, over={"model.parameters.mean": [4, 5]})
    expected = (np.nansum((DATA - 4) ** 2) - np.nansum((DATA - 5) ** 2)) / 8
    assert table.logLikelihood.diff().iloc[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    "method",
    [
        {"name": "smc2", "thetaParticles": 60, "particles": 20},
        {"name": "pmmh", "chains": 3, "iterations": 50, "burnIn": 20, "filter": "sqmc"},
    ],
)
@pytest.mark.filterwarnings("ignore::particlescope.ParticlescopeWarning")
def test_threads_that_share_one_run_do_not_change_it(method):
    alone, shared = (ps.run({"method": method}, data=DATA, jobs=jobs) for jobs in (1, 3))
    assert alone.to_dict() == shared.to_dict()
    assert shared.to_arviz().posterior["rho"].shape[0] == method.get("chains", 1)


@pytest.mark.parametrize("name", ["rao-blackwell", "twisted"])
# Four particles give poor means, although the likelihood is exact.
@pytest.mark.filterwarnings("ignore:.*far-from-exact")
def test_a_reduction_gives_the_exact_likelihood_of_a_linear_model(name):
    result = ps.run({"method": {"name": name, "particles": 4}}, data=DATA)
    assert result.log_likelihood == pytest.approx(result.exact.log_likelihood)
