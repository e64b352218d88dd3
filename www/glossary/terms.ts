// The glossary. It gives the book's glossary page, the explanations in the laboratory, and the synonyms of the search.

export interface Term {
  name: string;
  /** Abbreviations, other names in the literature, and related terms that should find this entry. */
  otherNames?: string[];
  /** The spellings that the laboratory underlines and explains in its own text. */
  marked?: string[];
  /** The chapter that treats the term. */
  chapter: string;
  meaning: string;
}

export const TERMS: Term[] = [
  {
    name: "Particle filter",
    otherNames: ["sequential Monte Carlo", "SMC", "particle filtering"],
    marked: ["particle filter"],
    chapter: "start-here",
    meaning:
      "A method that estimates a hidden state from noisy observations, with many weighted random samples called particles.",
  },
  {
    name: "Particle",
    chapter: "start-here",
    meaning: "One random sample of the hidden state, with a weight.",
  },
  {
    name: "Observation",
    otherNames: ["measurement"],
    chapter: "hidden-states",
    meaning: "A value that is measured at one step, and that depends on the hidden state at that step.",
  },
  {
    name: "Missing observation",
    otherNames: ["missing observations", "missing data", "missing values"],
    chapter: "resampling",
    meaning:
      "A step with no observation. The filter moves its particles as usual, and leaves their weights and log Z unchanged.",
  },
  {
    name: "Hidden state",
    otherNames: ["latent state", "latent variable"],
    chapter: "hidden-states",
    meaning: "The quantity that changes over time and cannot be measured directly.",
  },
  {
    name: "True state",
    otherNames: ["ground truth"],
    marked: ["true state"],
    chapter: "hidden-states",
    meaning:
      "The value that the hidden state really had. It is known only for simulated data, and the filter never sees it.",
  },
  {
    name: "State-space model",
    otherNames: ["SSM", "hidden Markov model", "HMM", "partially observed Markov process", "POMP"],
    marked: ["state-space model"],
    chapter: "hidden-states",
    meaning: "A model in which a hidden Markov chain produces one noisy observation at each step.",
  },
  {
    name: "Markov chain",
    otherNames: ["Markov process", "Markov property"],
    marked: ["Markov chain"],
    chapter: "hidden-states",
    meaning: "A random sequence in which the next value depends on the past only through the current value.",
  },
  {
    name: "Initial distribution",
    otherNames: ["initial density"],
    marked: ["initial distribution"],
    chapter: "hidden-states",
    meaning: "The distribution of the hidden state at step 0, before any observation is used.",
  },
  {
    name: "Transition density",
    otherNames: ["transition kernel", "process model", "motion model", "state equation"],
    marked: ["transition density", "transition"],
    chapter: "hidden-states",
    meaning: "The density f of the next hidden state, given the current one.",
  },
  {
    name: "Observation density",
    otherNames: ["measurement model", "observation model", "emission density", "sensor model"],
    marked: ["observation density"],
    chapter: "hidden-states",
    meaning: "The density g of an observation, given the hidden state at the same step.",
  },
  {
    name: "Likelihood",
    marked: ["likelihood"],
    chapter: "hidden-states",
    meaning:
      "The observation density g as a function of the state. It says how well a state explains an observation.",
  },
  {
    name: "Marginal likelihood",
    otherNames: ["log marginal likelihood", "log-likelihood", "log Z"],
    marked: ["marginal likelihood", "log marginal likelihood"],
    chapter: "convergence",
    meaning:
      "The probability density Z that the model gives to all the observations. A higher value means a better fit.",
  },
  {
    name: "Normalising constant",
    otherNames: ["partition function"],
    marked: ["normalising constant"],
    chapter: "monte-carlo",
    meaning: "The number Z by which a non-negative function is divided to make it a probability density.",
  },
  {
    name: "Prior",
    marked: ["prior"],
    chapter: "start-here",
    meaning: "The distribution of an unknown quantity before an observation is used.",
  },
  {
    name: "Posterior",
    marked: ["posterior"],
    chapter: "start-here",
    meaning:
      "The distribution of an unknown quantity after an observation is used. It is proportional to the prior times the likelihood.",
  },
  {
    name: "Bayes’ rule",
    otherNames: ["Bayes’ theorem", "Bayesian update"],
    chapter: "start-here",
    meaning: "The rule that the posterior is proportional to the prior times the likelihood.",
  },
  {
    name: "Filtering distribution",
    otherNames: ["filtering density"],
    marked: ["filtering distribution"],
    chapter: "hidden-states",
    meaning: "The distribution of the current hidden state, given all the observations so far.",
  },
  {
    name: "Predictive distribution",
    otherNames: ["prediction step", "Chapman–Kolmogorov equation"],
    marked: ["predictive distribution"],
    chapter: "hidden-states",
    meaning: "The distribution of the current hidden state, given only the earlier observations.",
  },
  {
    name: "Exact answer",
    marked: ["exact answer", "exact filter"],
    chapter: "hidden-states",
    meaning:
      "The value that an estimate approaches as the number of particles grows. It is not the true state.",
  },
  {
    name: "Gaussian distribution",
    otherNames: ["normal distribution", "Gaussian"],
    chapter: "hidden-states",
    meaning:
      "The symmetric distribution that is fixed by its mean and its variance, and that sums of many small errors approach.",
  },
  {
    name: "Linear Gaussian model",
    otherNames: ["dynamic linear model", "DLM", "LGSSM"],
    chapter: "hidden-states",
    meaning: "A state-space model whose equations are linear and whose noise is Gaussian.",
  },
  {
    name: "Kalman filter",
    otherNames: ["KF"],
    marked: ["Kalman filter"],
    chapter: "hidden-states",
    meaning: "The algorithm that computes the exact filtering distribution of a linear Gaussian model.",
  },
  {
    name: "Extended Kalman filter",
    otherNames: ["EKF"],
    marked: ["extended Kalman filter", "EKF"],
    chapter: "extended-kalman",
    meaning:
      "A Kalman filter for a linear approximation of a nonlinear model. It keeps one Gaussian distribution, and it is not exact.",
  },
  {
    name: "Forward algorithm",
    otherNames: ["forward filter"],
    chapter: "hidden-states",
    meaning:
      "The algorithm that computes the exact filtering distribution of a model with finitely many states.",
  },
  {
    name: "Stochastic volatility",
    otherNames: ["SV model"],
    chapter: "proposals",
    meaning:
      "A model of financial returns in which the hidden state is the logarithm of their variance, up to a constant.",
  },
  {
    name: "Covariate",
    otherNames: ["exogenous input", "explanatory variable"],
    marked: ["covariate", "covariates"],
    chapter: "own-model",
    meaning: "A known series, such as temperature, that the model uses but does not explain.",
  },
  {
    name: "Compartment model",
    otherNames: ["SIR model", "epidemic model", "compartmental model"],
    chapter: "own-model",
    meaning:
      "A model that counts the individuals in each of a few classes, such as susceptible, infected and recovered.",
  },
  {
    name: "Monte Carlo method",
    otherNames: ["Monte Carlo integration"],
    chapter: "monte-carlo",
    meaning: "A method that estimates an expectation by an average over random samples.",
  },
  {
    name: "Monte Carlo error",
    otherNames: ["sampling error", "simulation error"],
    marked: ["Monte Carlo error"],
    chapter: "monte-carlo",
    meaning: "The difference between an estimate and the exact answer, which changes with the seed.",
  },
  {
    name: "Law of large numbers",
    otherNames: ["LLN"],
    chapter: "monte-carlo",
    meaning: "The theorem that an average of many samples approaches the expectation.",
  },
  {
    name: "Central limit theorem",
    otherNames: ["CLT", "asymptotic normality"],
    marked: ["central limit theorem"],
    chapter: "convergence",
    meaning:
      "The theorem that the error of an estimate from N samples, multiplied by √N, approaches a Gaussian distribution.",
  },
  {
    name: "Asymptotic variance",
    marked: ["asymptotic variance"],
    chapter: "convergence",
    meaning:
      "The variance of the Gaussian distribution in a central limit theorem. For large N, an estimate’s variance is about this number divided by N.",
  },
  {
    name: "Unbiased estimate",
    otherNames: ["unbiasedness", "unbiased"],
    marked: ["unbiased"],
    chapter: "convergence",
    meaning: "An estimate whose average over all possible runs equals the exact answer.",
  },
  {
    name: "Root mean square error",
    otherNames: ["RMSE", "RMS error"],
    marked: ["RMSE"],
    chapter: "monte-carlo",
    meaning:
      "The root mean square error (RMSE) is the square root of the average squared error of an estimate.",
  },
  {
    name: "Standard deviation",
    otherNames: ["sd"],
    marked: ["sd"],
    chapter: "monte-carlo",
    meaning:
      "The standard deviation (sd) is the square root of the variance. It measures the spread of a distribution.",
  },
  {
    name: "Standard error",
    chapter: "monte-carlo",
    meaning: "An estimate of the standard deviation that an estimate has over repeated runs.",
  },
  {
    name: "Error bar",
    otherNames: ["confidence interval"],
    chapter: "error-bars",
    meaning:
      "An interval around an estimate that should contain the exact answer in a stated share of runs. Its half-width is a multiple of the standard error.",
  },
  {
    name: "Coverage",
    marked: ["coverage"],
    chapter: "error-bars",
    meaning: "The share of error bars that contain the exact answer.",
  },
  {
    name: "Test function",
    marked: ["test function"],
    chapter: "convergence",
    meaning:
      "The function φ of the state whose expectation is estimated. Without normalising, φ = 1 gives the marginal likelihood.",
  },
  {
    name: "Importance sampling",
    otherNames: ["importance weight"],
    marked: ["importance sampling"],
    chapter: "monte-carlo",
    meaning:
      "A method that draws from one distribution, and weights the draws so that they represent another.",
  },
  {
    name: "Self-normalised importance sampling",
    otherNames: ["SNIS", "auto-normalised importance sampling"],
    chapter: "monte-carlo",
    meaning:
      "Importance sampling in which the weights are divided by their sum, so the normalising constant need not be known.",
  },
  {
    name: "Target distribution",
    chapter: "monte-carlo",
    meaning: "The distribution that a sampling method is meant to represent.",
  },
  {
    name: "Proposal distribution",
    otherNames: ["proposal", "importance distribution", "importance density", "instrumental distribution"],
    marked: ["proposal", "proposals"],
    chapter: "proposals",
    meaning:
      "The distribution q from which a method draws its candidates. A weight or an acceptance step then corrects for it.",
  },
  {
    name: "Effective sample size",
    otherNames: ["ESS", "effective number of particles", "Neff"],
    marked: ["ESS", "effective sample size"],
    chapter: "monte-carlo",
    meaning:
      "The effective sample size (ESS) is a rough estimate of how many independent draws from the target would be as accurate as these.",
  },
  {
    name: "Log-sum-exp",
    otherNames: ["logsumexp", "log-weights"],
    chapter: "monte-carlo",
    meaning:
      "A way to add numbers that are stored as logarithms, which subtracts the largest first so that the sum does not underflow.",
  },
  {
    name: "Sequential importance sampling",
    otherNames: ["SIS"],
    chapter: "weight-collapse",
    meaning: "A particle filter that never resamples, so each weight is a product over all the steps.",
  },
  {
    name: "Weight degeneracy",
    otherNames: ["weight collapse", "particle degeneracy"],
    marked: ["weight degeneracy"],
    chapter: "weight-collapse",
    meaning: "The situation in which a few particles have almost all the weight.",
  },
  {
    name: "Resampling",
    otherNames: ["selection step"],
    marked: ["resampling", "resampled", "resample", "resamples"],
    chapter: "resampling",
    meaning:
      "Drawing a new set of equally weighted particles from the old set, with probabilities proportional to the weights.",
  },
  {
    name: "Bootstrap filter",
    otherNames: [
      "bootstrap particle filter",
      "sequential importance resampling",
      "sampling importance resampling",
      "SIR filter",
      "condensation",
    ],
    marked: ["bootstrap"],
    chapter: "resampling",
    meaning:
      "The particle filter that moves particles by the transition density and weights them by the observation density.",
  },
  {
    name: "Multinomial resampling",
    otherNames: ["roulette wheel selection"],
    marked: ["multinomial"],
    chapter: "resampling",
    meaning:
      "Resampling in which each offspring chooses its parent independently, with probability equal to the parent’s normalised weight.",
  },
  {
    name: "Stratified resampling",
    marked: ["stratified"],
    chapter: "resampling",
    meaning:
      "Resampling that cuts the cumulative weight into N equal parts, and draws one offspring from each part.",
  },
  {
    name: "Systematic resampling",
    otherNames: ["low variance sampling", "stochastic universal sampling"],
    marked: ["systematic"],
    chapter: "resampling",
    meaning:
      "Resampling with N evenly spaced points in the cumulative weight, which one random number places.",
  },
  {
    name: "Residual resampling",
    otherNames: ["remainder resampling"],
    marked: ["residual resampling"],
    chapter: "resampling",
    meaning:
      "Resampling that gives each particle the whole part of its expected number of offspring, and draws the rest at random.",
  },
  {
    name: "Adaptive resampling",
    otherNames: ["ESS threshold", "resampling threshold"],
    chapter: "resampling",
    meaning: "Resampling only at the steps where the effective sample size is below a threshold.",
  },
  {
    name: "Sample impoverishment",
    otherNames: ["particle depletion", "particle deprivation"],
    chapter: "resampling",
    meaning:
      "The loss of distinct particles that resampling causes, above all when the state has little noise.",
  },
  {
    name: "Offspring",
    otherNames: ["children"],
    marked: ["offspring"],
    chapter: "resampling",
    meaning: "The copies of a particle that resampling makes.",
  },
  {
    name: "Guided filter",
    otherNames: ["guided particle filter"],
    chapter: "proposals",
    meaning: "A particle filter whose proposal uses the new observation.",
  },
  {
    name: "Optimal proposal",
    otherNames: ["locally optimal proposal", "optimal importance distribution"],
    marked: ["optimal proposal"],
    chapter: "proposals",
    meaning:
      "The distribution of the new state given the previous state and the new observation. Given the parent, its weight has no variance.",
  },
  {
    name: "Auxiliary particle filter",
    otherNames: ["APF", "look-ahead"],
    chapter: "proposals",
    meaning: "A particle filter that uses the next observation when it chooses parents.",
  },
  {
    name: "Fully adapted filter",
    otherNames: ["perfect adaptation"],
    marked: ["fully adapted"],
    chapter: "proposals",
    meaning:
      "A filter that chooses parents by how well they predict the next observation, and then uses the optimal proposal.",
  },
  {
    name: "Curse of dimensionality",
    otherNames: ["curse of dimension", "high dimension"],
    chapter: "dimension",
    meaning:
      "The need for a number of particles that grows exponentially with the dimension of the observations.",
  },
  {
    name: "Genealogy",
    otherNames: ["ancestor tree", "family tree", "ancestral lineage", "ancestry"],
    marked: ["genealogy"],
    chapter: "ancestors",
    meaning: "The tree that joins each particle to its parent at the previous step.",
  },
  {
    name: "Eve index",
    otherNames: ["Eve"],
    marked: ["Eve", "Eves", "colour by Eve"],
    chapter: "ancestors",
    meaning: "A particle’s Eve is its ancestor at step 0. The particles that have the same Eve are a family.",
  },
  {
    name: "Coalescence",
    otherNames: ["coalescent", "coalesce"],
    marked: ["coalesce"],
    chapter: "ancestors",
    meaning: "Two lineages coalesce at the latest step at which they have the same ancestor.",
  },
  {
    name: "Most recent common ancestor",
    otherNames: ["MRCA"],
    chapter: "ancestors",
    meaning: "The latest particle from which all the current particles descend.",
  },
  {
    name: "Path degeneracy",
    otherNames: ["ancestral degeneracy", "genealogical degeneracy"],
    marked: ["path degeneracy"],
    chapter: "ancestors",
    meaning: "The loss of distinct paths at early steps, which happens because lineages coalesce.",
  },
  {
    name: "Smoothing",
    otherNames: ["smoother"],
    chapter: "smoothing",
    meaning: "Estimating a past hidden state from all the observations, including later ones.",
  },
  {
    name: "Fixed lag",
    marked: ["fixed lag", "fixed-lag"],
    chapter: "smoothing",
    meaning: "A method that looks a fixed number of steps back in the genealogy, and not back to step 0.",
  },
  {
    name: "Backward sampling",
    otherNames: ["FFBS", "FFBSi", "forward filtering backward sampling", "backward simulation"],
    marked: ["backward sampling"],
    chapter: "smoothing",
    meaning:
      "A smoother that draws each path from the last step to the first, and chooses every parent again with the transition density.",
  },
  {
    name: "Rauch–Tung–Striebel smoother",
    otherNames: ["RTS smoother", "Kalman smoother"],
    chapter: "smoothing",
    meaning: "The algorithm that computes the exact smoothing distributions of a linear Gaussian model.",
  },
  {
    name: "Markov chain Monte Carlo",
    otherNames: ["MCMC"],
    marked: ["MCMC"],
    chapter: "parameters",
    meaning:
      "Markov chain Monte Carlo (MCMC) samples a target by running a Markov chain that has the target as its stationary distribution.",
  },
  {
    name: "Metropolis–Hastings",
    otherNames: ["Metropolis", "MH", "random walk Metropolis"],
    marked: ["Metropolis"],
    chapter: "tempering",
    meaning:
      "A random move that is accepted or rejected with a probability that leaves the target distribution unchanged.",
  },
  {
    name: "Tempering",
    otherNames: ["annealing", "likelihood tempering"],
    marked: ["tempering"],
    chapter: "tempering",
    meaning:
      "Reaching a difficult distribution through a sequence of easier ones, by raising an exponent from 0 to 1.",
  },
  {
    name: "SMC sampler",
    otherNames: ["sequential Monte Carlo sampler"],
    chapter: "tempering",
    meaning:
      "A method that weights, resamples and moves particles through a sequence of distributions on one space.",
  },
  {
    name: "Resample-move",
    otherNames: ["rejuvenation"],
    chapter: "tempering",
    meaning:
      "Applying Markov chain moves to the particles after resampling, so that the copies become different.",
  },
  {
    name: "Particle marginal Metropolis–Hastings",
    otherNames: ["PMMH"],
    marked: ["PMMH"],
    chapter: "parameters",
    meaning:
      "Particle marginal Metropolis–Hastings (PMMH) is a Markov chain over parameters that uses a filter’s estimate of the marginal likelihood.",
  },
  {
    name: "Particle Markov chain Monte Carlo",
    otherNames: ["particle MCMC", "PMCMC"],
    chapter: "parameters",
    meaning:
      "Markov chain Monte Carlo that runs a particle filter in each iteration. PMMH and particle Gibbs are its main forms.",
  },
  {
    name: "Pseudo-marginal method",
    otherNames: ["pseudo-marginal", "exact approximation"],
    chapter: "parameters",
    meaning:
      "Metropolis–Hastings with a non-negative unbiased estimate in place of the target density. Its stationary distribution is still exact.",
  },
  {
    name: "SMC²",
    otherNames: ["SMC squared"],
    marked: ["SMC²"],
    chapter: "parameters",
    meaning: "An SMC sampler over parameter values, in which each value has a particle filter of its own.",
  },
  {
    name: "Evidence",
    otherNames: ["model evidence"],
    marked: ["evidence"],
    chapter: "parameters",
    meaning:
      "The marginal likelihood averaged over the prior of the parameters. It is used to compare models.",
  },
  {
    name: "Burn-in",
    otherNames: ["warm-up"],
    marked: ["burn-in"],
    chapter: "parameters",
    meaning:
      "The first iterations of a chain, which are dropped because they depend on where the chain started.",
  },
  {
    name: "R̂",
    otherNames: ["R-hat", "Rhat", "Gelman–Rubin diagnostic"],
    marked: ["R̂"],
    chapter: "parameters",
    meaning:
      "A measure of how much the two halves of a chain disagree. A value well above 1 shows that the chain has not converged.",
  },
  {
    name: "Conditional SMC",
    otherNames: ["CSMC", "conditional particle filter", "CPF"],
    marked: ["conditional SMC"],
    chapter: "particle-gibbs",
    meaning:
      "A particle filter in which one particle is held to a given path, which is called the reference path.",
  },
  {
    name: "Particle Gibbs",
    marked: ["particle Gibbs"],
    chapter: "particle-gibbs",
    meaning:
      "A Markov chain that alternates conditional SMC for the path with an update of the parameters given the path.",
  },
  {
    name: "Ancestor sampling",
    otherNames: ["PGAS"],
    marked: ["ancestor sampling"],
    chapter: "particle-gibbs",
    meaning:
      "A step of conditional SMC that draws a new parent for the reference particle, so that early states can change.",
  },
  {
    name: "Maximum likelihood",
    otherNames: ["MLE"],
    chapter: "maximum-likelihood",
    meaning:
      "The choice of the parameters under which the data has the highest marginal likelihood. The log of that likelihood is the log-likelihood.",
  },
  {
    name: "Iterated filtering",
    otherNames: ["IF2", "mif2"],
    marked: ["iterated filtering"],
    chapter: "maximum-likelihood",
    meaning:
      "A search for the maximum likelihood, in which each particle carries parameters that take smaller random steps at each pass over the data.",
  },
  {
    name: "Profile likelihood",
    marked: ["profile likelihood"],
    chapter: "maximum-likelihood",
    meaning:
      "The highest likelihood at each value of one parameter, when the other parameters are fitted again. A slice holds them fixed instead.",
  },
  {
    name: "Log-mean-exp",
    marked: ["log-mean-exp"],
    chapter: "maximum-likelihood",
    meaning:
      "The log of the mean of several likelihoods that are given by their logs. The mean of the logs would be too low.",
  },
  {
    name: "Akaike’s information criterion",
    otherNames: ["AIC"],
    marked: ["AIC"],
    chapter: "maximum-likelihood",
    meaning:
      "Twice the number of fitted parameters, minus twice the maximum of the log-likelihood. A lower value is better.",
  },
  {
    name: "Conditional log-likelihood",
    chapter: "checking",
    meaning:
      "The log of the density of one observation, given the earlier ones. These values add up to the log-likelihood.",
  },
  {
    name: "Probability integral transform",
    otherNames: ["PIT", "quantile residual"],
    marked: ["PIT"],
    chapter: "checking",
    meaning:
      "The predicted probability of a value below the one that was observed. It is uniform under the true model, and its normal quantile is a residual.",
  },
  {
    name: "Forecast",
    otherNames: ["fan chart"],
    chapter: "checking",
    meaning:
      "The distribution of later states or observations, given the data up to a step that is called the origin.",
  },
  {
    name: "Feynman–Kac model",
    otherNames: ["Feynman–Kac formula", "Feynman–Kac"],
    marked: ["Feynman–Kac model"],
    chapter: "feynman-kac",
    meaning:
      "A Markov chain together with a potential at each step. Every particle filter approximates such a model.",
  },
  {
    name: "Potential",
    otherNames: ["potential function", "incremental weight"],
    marked: ["potential", "potentials"],
    chapter: "feynman-kac",
    meaning:
      "The factor G by which a step multiplies a particle’s weight. In the bootstrap filter it is the observation density.",
  },
  {
    name: "Lee–Whiteley estimator",
    otherNames: ["single-run variance estimator"],
    chapter: "error-bars",
    meaning:
      "The estimate V of a filter’s variance from one run, which compares the families of different Eves.",
  },
  {
    name: "The factor N/(N − 1)",
    otherNames: ["N/(N-1)"],
    chapter: "error-bars",
    meaning:
      "The correction in V for the pairs that would use one particle twice. There is one for each step, as the section “Where each factor comes from” explains.",
  },
  {
    name: "Variance term",
    otherNames: ["v_{p,n}"],
    marked: ["variance term", "variance terms"],
    chapter: "allocation",
    meaning:
      "The part of an estimate’s asymptotic variance at step n that comes from the sampling at step p.",
  },
  {
    name: "Particle allocation",
    otherNames: ["optimal allocation"],
    chapter: "allocation",
    meaning:
      "Choosing a different number of particles for each step, to reduce the variance at the same total cost.",
  },
  {
    name: "Pairs algorithm",
    chapter: "pairs",
    meaning:
      "An algorithm that estimates the second moment of the marginal likelihood estimate, at a cost that does not depend on N.",
  },
  {
    name: "Multilevel particle filter",
    otherNames: ["multilevel bootstrap particle filter", "MLBPF", "multilevel Monte Carlo", "MLMC"],
    chapter: "multilevel",
    meaning:
      "Heine and Burrows’s filter, which gives most particles a cheap approximate observation density, and corrects the error with a few expensive evaluations.",
  },
  {
    name: "Telescoping sum",
    otherNames: ["telescopic sum"],
    marked: ["telescoping sum"],
    chapter: "multilevel",
    meaning:
      "The identity that writes the most accurate level as the coarsest level plus the differences between neighbouring levels.",
  },
  {
    name: "Negative particle",
    otherNames: ["negative weight", "signed particle", "signed weight"],
    marked: ["negative particles"],
    chapter: "multilevel",
    meaning:
      "A particle of the multilevel filter whose parent had a negative weight. Its own weight is multiplied by −1.",
  },
  {
    name: "Net mass",
    marked: ["net mass"],
    chapter: "multilevel",
    meaning:
      "The positive weight minus the negative weight, as a share of all the weight. The multilevel filter’s estimates divide by it.",
  },
  {
    name: "Rao-Blackwellisation",
    otherNames: ["marginalised particle filter", "mixture Kalman filter"],
    marked: ["Rao-Blackwellisation"],
    chapter: "rao-blackwell",
    meaning:
      "Computing part of the state exactly inside each particle, usually by a Kalman filter, so that only the rest is sampled.",
  },
  {
    name: "Twisting",
    otherNames: ["controlled SMC", "twisted filter"],
    marked: ["twist"],
    chapter: "twisting",
    meaning:
      "Moving the particles towards later observations, with weights that keep the estimate of the marginal likelihood unbiased.",
  },
  {
    name: "Sequential quasi-Monte Carlo",
    otherNames: ["SQMC", "QMC"],
    marked: ["SQMC"],
    chapter: "sqmc",
    meaning:
      "A particle filter that chooses its parents and moves with evenly spread points, in place of independent random numbers.",
  },
  {
    name: "Sobol points",
    otherNames: ["low-discrepancy sequence"],
    marked: ["Sobol"],
    chapter: "sqmc",
    meaning:
      "Points that cover a square or a cube more evenly than random points. Scrambling makes each one uniform, and keeps that property.",
  },
  {
    name: "Laboratory",
    chapter: "start-here",
    meaning:
      "The interactive part of this site, which runs the methods in your browser and draws their results.",
  },
  {
    name: "Scene",
    chapter: "start-here",
    meaning: "The settings of a run in the laboratory: the model, the data, the method and the seed.",
  },
  {
    name: "Seed",
    otherNames: ["random seed"],
    chapter: "monte-carlo",
    meaning: "The number that fixes a run’s random draws. The same settings and seed give the same result.",
  },
];
