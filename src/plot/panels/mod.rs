//! The pictures. Each panel is one function from a shot to marks on a sheet.

mod cloud;
mod convergence;
mod density;
mod families;
mod learning;
mod multilevel;
mod observations;
mod pairs;
mod plane;
mod resampling;
mod ridges;
mod slice;
mod strips;
mod swarm;
mod tree;
mod variance;

use super::{Sheet, Shot};

#[derive(Clone, Copy, serde::Serialize)]
pub struct Panel {
    pub name: &'static str,
    /// What it shows, for those who cannot see it.
    pub summary: &'static str,
    #[serde(skip)]
    pub draw: fn(&Shot, &mut Sheet),
}

macro_rules! panels {
    ($($constant:ident = $name:literal, $draw:path, $summary:literal;)+) => {
        impl Panel {
            $(pub const $constant: Self = Self { name: $name, summary: $summary, draw: $draw };)+
        }
    };
}

panels! {
    CLOUD = "cloud", cloud::draw, "The particles over time, with the observations and the exact filter";
    PLANE = "plane", plane::draw, "The particles in the plane, with their trails";
    HEAT = "heat", density::draw_estimated, "The particles' density over time, as a heat map";
    EXACT_HEAT = "exact-heat", density::draw_exact, "The exact filter's density over time, as a heat map";
    SLICE = "slice", slice::draw, "This step's weighted histogram over the exact density";
    OBSERVATIONS = "observations", observations::draw_strip, "The observations over time";
    ESS = "ess", strips::draw_ess, "The effective sample size over time, with the times of resampling";
    LIKELIHOOD = "likelihood", strips::draw_likelihood, "The estimated log-likelihood against the exact one";
    WEIGHTS = "weights", strips::draw_weight_variance, "The variance of the weights over time";
    EVES = "eves", strips::draw_eves, "The number of Eves over time";
    TREE = "tree", tree::draw, "The ancestor tree, coloured by Eve";
    FAMILIES = "families", families::draw_history, "The size of each Eve's family over time";
    FAMILIES_NOW = "families-now", families::draw_largest, "The largest families at this step";
    TERMS = "terms", variance::bars::draw_terms, "The variance that entered at each step, estimated and exact";
    TOTAL = "total", variance::totals::draw_total, "The whole variance as the run goes on, estimated and exact";
    BY_LAG = "by-lag", variance::totals::draw_by_lag, "The fixed-lag estimate of the variance against its lag";
    ERROR_BARS = "error-bars", variance::totals::draw_error_bars, "The error of the estimate, with error bars from this run";
    THRESHOLD = "threshold", variance::threshold::draw, "The filter at this step, cut by the indicator's threshold";
    MEETINGS = "meetings", variance::meetings::draw, "The tree, with the pairs of lineages behind the chosen bar lit";
    ESTIMATORS = "estimators", variance::estimators::draw_against_particles, "The variance estimators against N, beside the sample variance";
    COVERAGE = "coverage", variance::estimators::draw_coverage, "How often a run's 95% interval covers the truth, against N";
    MEAN_BARS = "mean-bars", variance::estimators::draw_bars, "The mean and spread of each step's estimated variance over many runs";
    POOLED = "pooled", variance::estimators::draw_pooled, "The pooled estimate and the sample variance against the number of runs";
    BIAS = "bias", variance::estimators::draw_bias, "The estimated, measured and exact bias against N";
    PILOT = "pilot", variance::allocation::draw_pilot, "A pilot run's estimate of the variance that entered at each step";
    PLAN = "plan", variance::allocation::draw_plan, "The number of particles given to each step";
    GAIN = "gain", variance::allocation::draw_gain, "The variance under constant, estimated and optimal allocation";
    ROUNDS = "rounds", variance::adaptive::draw_rounds, "The estimated variance in each round of doubling";
    ACHIEVED = "achieved", variance::adaptive::draw_achieved, "The variance achieved against the variance asked for";
    ADAPTIVE_COST = "adaptive-cost", variance::adaptive::draw_cost, "The particles used against the variance asked for";
    PAIRS = "pairs", pairs::run::draw_plane, "The pairs, in the plane of their two members";
    SECOND_MOMENT = "second-moment", pairs::run::draw_moment, "The second moment of the likelihood estimate over time";
    COALESCENCE = "coalescence", pairs::run::draw_coalescence, "The share of pairs that coalesce at each step";
    PATHS = "paths", pairs::study::draw_paths, "The errors of Pairs and of independent replicates over time";
    BOXES = "boxes", pairs::study::draw_boxes, "Box plots of the errors of Pairs and of independent replicates";
    MEAN_LIKELIHOODS = "mean-likelihoods", pairs::study::draw_likelihoods, "Box plots of the mean likelihood estimate";
    STRATEGIES = "strategies", pairs::study::draw_variances, "Box plots of the two strategies' estimates of its variance";
    STRATEGY_DENSITY = "strategy-density", pairs::study::draw_density, "The density of each strategy's last estimate";
    STRATEGY_TAILS = "strategy-tails", pairs::study::draw_tails, "The density of each strategy's last estimate, on a log scale";
    OFFSPRING = "offspring", resampling::draw_weights, "The weights, and each particle's children under each scheme";
    UNIFORMS = "uniforms", resampling::draw_uniforms, "Uniforms falling onto the cumulative weights, for each scheme";
    INVERSE = "inverse", resampling::draw_inverse, "Multinomial resampling as the inverse of a distribution function";
    REPEATS = "repeats", resampling::draw_repeats, "The mean and spread of each particle's children over many repeats";
    LEVEL_LIKELIHOODS = "level-likelihoods", multilevel::measures::draw_likelihoods, "The likelihood of each level, and their difference";
    LEVELS = "levels", multilevel::particles::draw, "The positive and negative particles of each level";
    SIGNED_MASS = "signed-mass", multilevel::measures::draw_mass, "Positive, negative and net mass over the exact density";
    SIGNED_ESTIMATE = "signed-estimate", multilevel::history::draw_estimate, "The multilevel estimate against the exact mean and level 0 alone";
    NEGATIVE_SHARE = "negative-share", multilevel::history::draw_negative_share, "The share of negative particles over time";
    TELESCOPE = "telescope", multilevel::measures::draw_telescope, "Each level's signed measure, and their sum over the exact density";
    NET_MASS = "net-mass", multilevel::history::draw_net_mass, "The net mass over time";
    SIGNED_LIKELIHOOD = "signed-likelihood", multilevel::history::draw_likelihood, "The signed likelihood estimate over the exact likelihood";
    BEAM = "beam", multilevel::beam::draw, "The bent beam, its load, its two sensors and the particles along it";
    MATCHED = "matched", multilevel::cost::draw_matched, "The multilevel filter beside bootstrap filters of the same time and the same error";
    SWEEP = "sweep", multilevel::cost::draw_sweep, "The error for each way of sharing the time among the levels";
    SCALING = "scaling", multilevel::cost::draw_scaling, "The error as every level is scaled up";
    CHAIN = "chain", learning::chain::draw, "The chain and its latest proposal, over the exact posterior";
    FIRST_TRACE = "first-trace", learning::chain::draw_trace::<0>, "The first unknown at each iteration";
    SECOND_TRACE = "second-trace", learning::chain::draw_trace::<1>, "The second unknown at each iteration";
    AUTOCORRELATION = "autocorrelation", learning::chain::draw_autocorrelation, "The chain's autocorrelation";
    FIRST_MARGINAL = "first-marginal", learning::marginal::draw::<0>, "The first unknown's histogram over its exact posterior";
    SECOND_MARGINAL = "second-marginal", learning::marginal::draw::<1>, "The second unknown's histogram over its exact posterior";
    INNER_FILTER = "inner-filter", learning::inner::draw, "The filter for one value of the parameters";
    THETAS = "thetas", learning::cloud::draw, "The cloud of parameters, over the exact posterior";
    THETA_ESS = "theta-ess", learning::cloud::draw_ess, "The effective size of the cloud of parameters over time";
    ACCEPTANCE = "acceptance", learning::cloud::draw_acceptance, "The share of moves accepted, and the times that the filters doubled";
    EVIDENCE = "evidence", learning::cloud::draw_evidence, "The log evidence over time, against the exact value";
    PROFILE = "profile", learning::profile::draw, "Estimates of the log-likelihood along one parameter, over the exact curve";
    NOISE = "noise", learning::profile::draw_noise, "The standard deviation of the log-likelihood estimate against N";
    RATIOS = "ratios", convergence::draw_ratios, "The likelihood estimates of many runs";
    LOG_RATIOS = "log-ratios", convergence::draw_log_ratios, "The log-likelihood estimates of many runs";
    RATE = "rate", convergence::draw_rate, "The root mean square error against the number of particles";
    LIMIT = "limit", convergence::draw_limit, "The scaled errors of many runs against their limiting normal";
}
