// Made by src/typescript.rs. To update it, run the engine's tests with UPDATE_TYPES=1.

export type Model =
  | { name: "linear-gaussian"; rho: number; stateSd: number; obsSd: number; initialMean: number; initialSd: number; coarseScale?: number; coarseBias?: number }
  | { name: "stochastic-volatility"; variant: "basic" | "student-t" | "leverage" | "skew" | "ar2"; rho?: number; rho1?: number; rho2?: number; sigma: number; beta: number; degrees?: number; leverage?: number; skew?: number }
  | { name: "growth"; stateSd: number; obsSd: number; initialSd: number }
  | { name: "tracking"; sensor: "position" | "bearings" | "bearing"; accelerationSd: number; obsSd?: number; bearingSd?: number; initialSd: number }
  | { name: "lotka-volterra"; c1: number; c2: number; c3: number; obsSd: number; prey: number; predators: number; eulerSteps: number }
  | { name: "terrain"; heights: number[]; obsSd: number; stateSd: number; speed: number }
  | { name: "robot"; plan: "house" | "twins" | "room"; rangeSd: number; kidnapChance: number; reach: number; moveSd: number; turnSd: number; strayChance: number }
  | { name: "many-dimensions"; dimension: number; obsSd: number; stateSd: number; rho: number; initialSd: number }
  | { name: "tempered-mixture"; moves: number }
  | { name: "ar1-decay"; alpha: number; sigma: number }
  | { name: "big-data"; dimension: number; stateSd: number; fitScale?: boolean }
  | { name: "beam"; mesh: number; obsSd: number; stateSd: number; start: number; regression?: boolean; coarseNoise?: number }
  | { name: "custom"; initial: string; transition: string; observation: string; proposal?: string; lookAhead?: string; coarseObservation?: string; parameters: Record<string, number>; ranges?: Record<string, [number | null, number | null]>; focus?: string[] }
  | { name: "target"; shape: Shape; logDensity?: string; parameters: Record<string, number>; startMean: number; startSd: number; startTails: Tails };

export type Shape = "normal" | "heavy-tailed" | "humps" | "needle" | "banana" | "ring" | "funnel" | "modes" | "typed";

export type Data = { inputs?: Record<string, (number | null)[]>; times?: number[]; start?: number; timeUnit?: string } & (
  | { values: (number | null | (number | null)[])[]; truth?: number[][]; labels?: string[]; name?: string }
  | { builtin: Builtin; last?: number }
  | { simulate: { steps?: number; seed?: number; jumps?: { step: number; state: number[] }[] } }
);

/** For each unknown parameter, one family with its two numbers. */
export type Priors = Record<string, Partial<Record<PriorFamily, [number, number]>>>;

type Twisting = { lookAhead: number | "all"; refits: number };
type Resampled = { particles: number; resampling: Resampling; essThreshold: number };

/** A filter that reduces its variance, alone or inside PMMH. */
export type ReducedFilter =
  | ({ name: "rao-blackwell" } & Resampled)
  | ({ name: "twisted" } & Resampled & Twisting)
  | { name: "sqmc"; particles: number }
  | (Extract<Method, { name: "pmmh" }> & { filter: "rao-blackwell" | "twisted" | "sqmc" } & Partial<Twisting>);

/** A scene with every default filled in. A recorded run that was given no model has neither `model` nor `data`. */
export type Scene = {
  version: 1;
  model: Model;
  data: Data;
  method: Method | ReducedFilter;
  variance?: VarianceSettings;
  seed: number;
  replicates: number;
  firstReplicate?: number;
  exact: boolean;
  diagnostics?: boolean;
  forecast?: { steps: number; inputs?: Record<string, number | number[]>; times?: number[] };
};

/** A scene may ask for the best proposal and for default priors. The result names what was chosen. */
type WithRequests<Settings> = {
  [Field in keyof Settings]?: Field extends "proposal"
    ? Settings[Field] | "auto"
    : Field extends "priors"
      ? Record<string, Priors[string] | "default">
      : Settings[Field];
};

/** A list of numbers gives the elements of a parameter that is a vector. */
type WithLists<Given> = Given extends { name: "custom" }
  ? Omit<Given, "parameters"> & { parameters: Record<string, number | number[]> }
  : Given;

/** Every field has a default. */
export type SceneInput = Partial<Omit<Scene, "model" | "method" | "variance">> & {
  model?: Partial<WithLists<Model>>;
  method?: WithRequests<Method | ReducedFilter>;
  variance?: Partial<VarianceSettings>;
};

export type AdaptiveLag = { 
/**
 * The lag, in steps.
 */
lag: number, 
/**
 * The estimated variance.
 */
V: number, };

export type Builtin = "nile" | "pound-dollar" | "boarding-school";

export type CsmcSettings = { 
/**
 * The number of particles, including the reference particle.
 */
particles: number, 
/**
 * The number of iterations that are kept, after the burn-in.
 */
iterations: number, 
/**
 * The number of iterations that are discarded first.
 */
burnIn: number, 
/**
 * Whether the reference particle's parent is redrawn at each step (Lindsten, Jordan & Schön 2014).
 */
ancestorSampling: boolean, };

export type EkfSettings = object;

export type Estimates = { 
/**
 * The log marginal likelihood estimate. If the run stopped it is minus infinity, which JSON writes as null.
 */
logLikelihood?: number | null, 
/**
 * The filter mean, by step and component. A multilevel mean is null where the net mass is exactly 0.
 */
mean?: Array<Array<number | null>>, 
/**
 * The standard deviation of the filter, by step and component.
 */
sd?: Array<Array<number>>, 
/**
 * The effective sample size after weighting.
 */
ess?: Array<number>, 
/**
 * The number of distinct Eve indices.
 */
eves?: Array<number>, 
/**
 * The variance estimates at the last step.
 */
variance?: ForBoth<VarianceEstimate>, 
/**
 * The test function's estimates at the last step. They come with `variance`.
 */
testFunction?: FunctionEstimates, 
/**
 * The log of the Pairs estimate of E[(Z^N)²] at each step.
 */
logSecondMoment?: Array<number>, 
/**
 * The multilevel mean from the resampled particles.
 */
meanAfterResampling?: Array<Array<number | null>>, 
/**
 * The share of negative particles after resampling.
 */
negativeFraction?: Array<number>, 
/**
 * The sum of the signed weights over the sum of their sizes, before resampling.
 */
netMass?: Array<number>, 
/**
 * Whether the negative mass was cancelled at each step.
 */
cancelled?: Array<boolean>, 
/**
 * The multilevel estimate of the likelihood, which can be negative. Absent if a net mass was exactly 0.
 */
signedLikelihood?: SignedLog, 
/**
 * PMMH's kept iterations, for each unknown parameter.
 */
chain?: { [key in string]?: Array<number> }, 
/**
 * The posterior moments of each unknown parameter.
 */
posterior?: { [key in string]?: Moments }, 
/**
 * The chain's mixing diagnostics, for each unknown parameter.
 */
mixing?: { [key in string]?: Mixing }, 
/**
 * The share of PMMH's kept iterations that accepted their proposal.
 */
acceptanceRate?: number, 
/**
 * SMC²'s estimate of the log of the likelihood averaged over the prior.
 */
logEvidence?: number, 
/**
 * Why `logEvidence` should not be used to compare models, if a prior is a default one.
 */
evidenceNote?: string, 
/**
 * SMC²'s final θ-particles, for each unknown parameter.
 */
draws?: { [key in string]?: Array<number> }, 
/**
 * The weights of `draws`, which sum to 1.
 */
weights?: Array<number>, 
/**
 * SMC²'s N_x after each step.
 */
particles?: Array<number>, 
/**
 * The number of stages in which SMC² took each observation.
 */
stages?: Array<number>, 
/**
 * The mean given all the data, by step and component.
 */
smoothedMean?: Array<Array<number>>, 
/**
 * The standard deviation that goes with `smoothedMean`.
 */
smoothedSd?: Array<Array<number>>, 
/**
 * For each step, the share of a chain's kept iterations in which its state changed.
 */
updateRate?: Array<number>, 
/**
 * A sampler's exponents, from 0 to 1. The run's lists have an entry for each.
 */
exponents?: Array<number>, 
/**
 * log p(y_t | the earlier observations) at each step. It comes with `diagnostics`, a fit and SMC².
 */
conditionalLogLikelihood?: Array<number>, 
/**
 * The filter's quantiles at 2.5, 25, 50, 75 and 97.5%, by step and component.
 */
quantiles?: Array<Array<[number, number, number, number, number]>>, 
/**
 * The probability integral transform, by step and series. It is null where the series is missing.
 */
pit?: Array<Array<number | null>>, 
/**
 * The distribution of each series given the earlier observations, by step.
 */
predictive?: Marginals, 
/**
 * The distributions at the steps after the data.
 */
forecast?: Forecast, 
/**
 * The maximum likelihood estimate of each unknown parameter.
 */
estimate?: { [key in string]?: number }, 
/**
 * The profile likelihood of each parameter that the method's `profile` lists.
 */
profile?: { [key in string]?: Profile }, 
/**
 * The Monte Carlo standard error of a fit's `logLikelihood`.
 */
logLikelihoodError?: number | null, 
/**
 * Akaike's information criterion: twice the number of unknowns, less twice `logLikelihood`.
 */
aic?: number, 
/**
 * Where each search of a fit started and ended.
 */
searches?: Array<Search>, 
/**
 * The log-likelihood along each unknown, with the others at their estimates.
 */
slice?: { [key in string]?: Profile }, 
/**
 * The components that the Kalman filters of a Rao-Blackwellised filter carry.
 */
integrated?: Array<string>, 
/**
 * Why some of these numbers should not be trusted.
 */
warning?: Warning, 
/**
 * Why the run ended early.
 */
stopped?: Stopped, };

export type Exact = { 
/**
 * The log marginal likelihood of all the observations.
 */
logLikelihood: number, 
/**
 * The filter mean, by step and component.
 */
mean: Array<Array<number>>, 
/**
 * The standard deviation of the filter, by step and component.
 */
sd: Array<Array<number>>, 
/**
 * The exact v_{p,n}, for a scalar state with multinomial resampling at every step.
 */
variance?: ForBoth<ExactTerms>, 
/**
 * The test function's mean and bias. They come with `variance`.
 */
testFunction?: ExactFunction, 
/**
 * The posterior moments of one or two unknown parameters. The fields above are then at the model's own values.
 */
posterior?: { [key in string]?: Moments }, 
/**
 * The log evidence. It comes with `posterior`.
 */
logEvidence?: number, 
/**
 * Why a method that learns parameters has no `posterior`, in a sentence.
 */
noPosterior?: string, 
/**
 * The log of E[(Z^N)²] at each step, for the Pairs method and a scalar state.
 */
logSecondMoment?: Array<number>, 
/**
 * The exponents of a sampler at which `mean` and `sd` are given. An entry of those is empty if the variance is infinite.
 */
exponents?: Array<number>, 
/**
 * The mean given all the data, for a method that smooths. With unknown parameters it is averaged over their posterior.
 */
smoothedMean?: Array<Array<number>>, 
/**
 * The standard deviation that goes with `smoothedMean`.
 */
smoothedSd?: Array<Array<number>>, 
/**
 * Why a method that smooths has no `smoothedMean`, in a sentence.
 */
noSmoother?: string, 
/**
 * log p(y_t | the earlier observations) at each step. It comes with `diagnostics`, a fit and SMC².
 */
conditionalLogLikelihood?: Array<number>, 
/**
 * The filter's quantiles at 2.5, 25, 50, 75 and 97.5%, by step and component.
 */
quantiles?: Array<Array<[number, number, number, number, number]>>, 
/**
 * The probability integral transform, by step and series. It is null where the series is missing.
 */
pit?: Array<Array<number | null>>, 
/**
 * The distribution of each series given the earlier observations, by step.
 */
predictive?: Marginals, 
/**
 * The distributions at the steps after the data.
 */
forecast?: Forecast, 
/**
 * The maximum likelihood estimate of each unknown parameter.
 */
estimate?: { [key in string]?: number }, 
/**
 * The profile likelihood of each parameter that the method's `profile` lists.
 */
profile?: { [key in string]?: Profile }, 
/**
 * The log-likelihood at `estimate`. The other fields are then at `estimate` too.
 */
maximum?: number, 
/**
 * Why a fit has no `maximum`, in a sentence.
 */
noMaximum?: string, };

export type ExactFunction = { 
/**
 * Its mean at the last step.
 */
mean: number, 
/**
 * The leading term of the bias of that mean's estimate.
 */
bias: number, };

export type ExactTerms = { 
/**
 * v_{p,n} for each step p.
 */
terms: Array<number>, };

export type FilterSettings = { 
/**
 * The number of particles.
 */
particles: Particles, 
/**
 * The distribution that each particle is drawn from.
 */
proposal: Proposal, 
/**
 * The resampling scheme.
 */
resampling: Resampling, 
/**
 * The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
 */
essThreshold: number, };

export type ForBoth<T> = { 
/**
 * The value for φ = 1: the likelihood, relative to its true value.
 */
likelihood: T, 
/**
 * The value for the scene's test function, which by default is the first state component less its mean.
 */
mean: T, };

export type Forecast = { 
/**
 * The hidden state.
 */
state: Marginals, 
/**
 * The observed series.
 */
observation: Marginals, };

export type Form = "filter" | "predictive";

export type FunctionEstimates = { 
/**
 * The weighted mean of φ.
 */
mean: number, 
/**
 * The standard error of that mean: from V while there are enough Eves, and then from the adaptive lag. It is null
 * if neither can be trusted.
 */
standardError: number | null, 
/**
 * The leading term of that mean's bias, which is of order 1/N.
 */
bias: number, 
/**
 * Chan & Lai's estimate of that mean's variance.
 */
chanLai: number, 
/**
 * Entry k is Olsson & Douc's estimate of it with a lag of k steps, for k up to 100.
 */
fixedLag: Array<number>, 
/**
 * The adaptive-lag estimate, if the scene asks for it.
 */
adaptiveLag?: AdaptiveLag, };

export type GibbsSettings = { 
/**
 * The unknown parameters.
 */
priors: Priors, 
/**
 * The number of particles, including the reference particle.
 */
particles: number, 
/**
 * The number of iterations that are kept, after the burn-in.
 */
iterations: number, 
/**
 * The number of iterations that are discarded first.
 */
burnIn: number, 
/**
 * Whether the reference particle's parent is redrawn at each step (Lindsten, Jordan & Schön 2014).
 */
ancestorSampling: boolean, };

export type Growth = "conditional" | "exchange";

export type If2Settings = { 
/**
 * The parameters to estimate. The others keep their values.
 */
unknowns: Array<string>, 
/**
 * The number of passes over the data in each search.
 */
iterations: number, 
/**
 * The number of searches. The first starts from the model's own values.
 */
starts: number, 
/**
 * The unknowns whose profile likelihood is wanted.
 */
profile: Array<string>, 
/**
 * The priors that the user has chosen for the Bayesian steps of an analysis. The fit does not use them.
 */
priors: Priors | undefined, 
/**
 * The number of particles.
 */
particles: Particles, 
/**
 * The distribution that each particle is drawn from.
 */
proposal: Proposal, 
/**
 * The resampling scheme.
 */
resampling: Resampling, 
/**
 * The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
 */
essThreshold: number, };

export type ImportanceSettings = { particles: number, };

export type Marginals = { 
/**
 * The means.
 */
mean: Array<Array<number | null>>, 
/**
 * The standard deviations.
 */
sd: Array<Array<number | null>>, 
/**
 * The quantiles at 2.5, 25, 50, 75 and 97.5%.
 */
quantiles: Array<Array<[number, number, number, number, number] | null>>, };

export type Method = { "name": "filter" } & FilterSettings | { "name": "pairs" } & PairsSettings | { "name": "multilevel" } & MultilevelSettings | { "name": "pmmh" } & PmmhSettings | { "name": "smc2" } & Smc2Settings | { "name": "ekf" } & EkfSettings | { "name": "smoother" } & SmootherSettings | { "name": "csmc" } & CsmcSettings | { "name": "particle-gibbs" } & GibbsSettings | { "name": "if2" } & If2Settings | { "name": "importance" } & ImportanceSettings | { "name": "sampler" } & SamplerSettings | { "name": "recorded" } & RecordedRun;

export type Mixing = { 
/**
 * The effective sample size.
 */
ess: number, 
/**
 * Split R̂, which is near 1 if the halves of all the chains agree. It is `None` if no half moved.
 */
rHat: number | null, };

export type Moments = { 
/**
 * The mean.
 */
mean: number, 
/**
 * The standard deviation.
 */
sd: number, };

export type MultilevelSettings = { 
/**
 * The number of particles of each level, coarsest first.
 */
particles: Array<number>, 
/**
 * The accuracy of each level but the finest. The model defines its unit.
 */
accuracy: Array<number>, resampling: Resampling, cancel: boolean | "auto", 
/**
 * Whether to sample from the signed marginal mixture, equation (39) of Heine & Burrows.
 */
marginal: boolean, };

export type PairsSettings = { 
/**
 * N, the number of particles of the filter whose second moment is wanted.
 */
particles: number, 
/**
 * M, the number of pairs.
 */
pairs: number, proposal: Proposal, };

export type Particles = number | Array<number>;

export type PmmhSettings = { 
/**
 * The number of iterations that are kept, after the burn-in.
 */
iterations: number, 
/**
 * The number of iterations that are discarded first.
 */
burnIn: number, 
/**
 * The random walk's sd, as a share of the prior's. With `adapt`, this is only the initial value.
 */
stepSize: number, 
/**
 * Whether the random walk is fitted to the chain during the burn-in.
 */
adapt: boolean, 
/**
 * Whether a path of the state is kept with each θ.
 */
paths?: boolean, 
/**
 * The number of chains. The first starts from the model's own values, and the others from draws of the prior.
 */
chains?: number, 
/**
 * The unknown parameters.
 */
priors: Priors, 
/**
 * The number of particles.
 */
particles: Particles, 
/**
 * The distribution that each particle is drawn from.
 */
proposal: Proposal, 
/**
 * The resampling scheme.
 */
resampling: Resampling, 
/**
 * The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
 */
essThreshold: number, };

export type PriorFamily = "uniform" | "normal" | "logNormal" | "gamma" | "inverseGamma" | "beta";

export type Profile = { 
/**
 * The parameter's values, in increasing order.
 */
values: Array<number>, 
/**
 * The log-likelihood at each, or null if its estimate is 0.
 */
logLikelihood: Array<number | null>, 
/**
 * A profile's 95% interval. An end is null if the log-likelihood does not fall enough on that side.
 */
interval?: [number | null, number | null], };

export type Proposal = "bootstrap" | "optimal" | "linearised" | "laplace" | "fully-adapted" | "bridge" | "typed";

export type RecordedRun = { proposal: Proposal, resampling: Resampling, states?: (number | number[])[][], logWeights?: (number | "-Infinity")[][], weights?: Array<Array<number>>, ancestors?: Array<Array<number> | null>, resampled?: Array<boolean>, resamplingWeights?: Array<Array<number> | null>, 
/**
 * The name of a large run, in place of its arrays.
 */
arrays?: string, };

export type Resampling = "multinomial" | "stratified" | "systematic" | "residual";

export type RunResult = { 
/**
 * The scene, with every default filled in.
 */
scene: Scene, 
/**
 * The estimates of each replicate.
 */
runs: Array<Estimates>, 
/**
 * The exact answers, unless the scene skips them or there are none.
 */
exact?: Exact, 
/**
 * Why there is no `exact`, in a sentence, unless the scene skips it.
 */
noExact?: string, };

export type SamplerSettings = { particles: number, resampling: Resampling, 
/**
 * The ESS that each adaptive step aims at, as a share of N.
 */
essShare: number, moves: number, 
/**
 * Fixed exponents, from 0 to 1. Without them, the exponents and the moves adapt to the particles.
 */
exponents?: Array<number>, };

export type Search = { 
/**
 * The value of each unknown at the start.
 */
start: { [key in string]?: number }, 
/**
 * The value of each unknown at the end.
 */
estimate: { [key in string]?: number }, 
/**
 * The log-likelihood at the end, or null if its estimate is 0.
 */
logLikelihood: number | null, 
/**
 * Its Monte Carlo standard error, or null if that is unknown.
 */
logLikelihoodError: number | null, };

export type SignedLog = { 
/**
 * The sign, 1 or −1.
 */
sign: number, 
/**
 * The log of the absolute value.
 */
logSize: number, };

export type Smc2Settings = { 
/**
 * The number of θ-particles.
 */
thetaParticles: number, 
/**
 * The PMMH moves after each resampling.
 */
moves: number, 
/**
 * N_x doubles when the acceptance rate of those moves is below this.
 */
exchangeBelow: number, 
/**
 * How the filters are doubled.
 */
grow: Growth, 
/**
 * An observation that would take the ESS below this share of the θ-particles is taken in stages. With 0, none is.
 */
temperBelow: number, 
/**
 * The unknown parameters.
 */
priors: Priors, 
/**
 * The number of particles.
 */
particles: Particles, 
/**
 * The distribution that each particle is drawn from.
 */
proposal: Proposal, 
/**
 * The resampling scheme.
 */
resampling: Resampling, 
/**
 * The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
 */
essThreshold: number, };

export type SmootherSettings = { 
/**
 * The backward pass.
 */
smoothing: Smoothing, 
/**
 * How many later steps the fixed-lag smoother uses.
 */
lag: number, 
/**
 * How many paths backward sampling draws.
 */
paths: number, 
/**
 * The number of particles.
 */
particles: Particles, 
/**
 * The distribution that each particle is drawn from.
 */
proposal: Proposal, 
/**
 * The resampling scheme.
 */
resampling: Resampling, 
/**
 * The filter resamples when the ESS is below this share of N. With 0 it never does, and with 1 it always does.
 */
essThreshold: number, };

export type Smoothing = "genealogy" | "fixed-lag" | "backward";

export type Stopped = { 
/**
 * The step that failed. Earlier ones stand.
 */
step: number, 
/**
 * The cause, in words.
 */
reason: string, };

export type Tails = "normal" | "heavy";

export type TestFunction = "x" | "square" | "indicator";

export type VarianceEstimate = { 
/**
 * The estimate V_n^N, which can be negative.
 */
V: number, 
/**
 * The term v_{p,n}^N for each step p. Steps between two resamplings form one generation, whose term stands at its
 * first step; the others hold 0.
 */
terms: Array<number>, };

export type VarianceSettings = { form: Form, function: TestFunction, threshold: number, 
/**
 * Whether φ is centred. If so, the variance is that of the mean of φ. If not, it is that of the mean times Z^N/Z.
 */
centred: boolean, adaptiveLag?: boolean, };

export type Warning = { 
/**
 * The first step affected.
 */
step: number, 
/**
 * Each problem, in full sentences.
 */
reason: string, 
/**
 * A short name for each problem.
 */
kinds: Array<WarningKind>, };

export type WarningKind = "stopped" | "collapse" | "earlier-collapse" | "invalid-particles" | "few-eves" | "rare-event" | "outside-theory" | "variance-overflow" | "infinite-variance" | "misleading-ess" | "low-net-mass" | "uninformed-ekf" | "poor-mixing" | "noisy-likelihood" | "stuck-path" | "prior-cuts-off" | "failed-filters" | "theta-collapse" | "particle-limit" | "searches-disagree" | "flat-profile" | "maximum-on-boundary" | "far-from-exact";
