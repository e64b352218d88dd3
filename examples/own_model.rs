//! Defines a model, runs one filter on it, and prints its estimates with error bars from that run alone.
//!
//!     cargo run --release --example own_model

use particlescope::{Cloud, FeynmanKac, Filter, Genealogy, Phase, Random, Resampling};

const COUNTS: [u32; 12] = [2, 1, 4, 3, 6, 9, 7, 12, 8, 5, 6, 3];

/// Poisson counts whose log rate takes a random walk.
struct DriftingCounts {
    step_sd: f64,
}

impl FeynmanKac for DriftingCounts {
    fn propagate(
        &self,
        step: usize,
        parents: Option<&Cloud>,
        states: &mut Cloud,
        log_potentials: &mut [f64],
        random: &mut Random,
    ) {
        let count = f64::from(COUNTS[step]);
        let log_factorial: f64 = (1..=COUNTS[step]).map(|factor| f64::from(factor).ln()).sum();
        for (particle, log_rate) in states.component_mut(0).iter_mut().enumerate() {
            *log_rate = match parents {
                Some(parents) => parents.component(0)[particle] + self.step_sd * random.normal(),
                None => 1.0 + random.normal(),
            };
            log_potentials[particle] = count * *log_rate - log_rate.exp() - log_factorial;
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = DriftingCounts { step_sd: 0.3 };
    let mut filter = Filter::new(&[50_000], Resampling::Multinomial, 1.0)?;
    let (mut genealogy, mut random) = (Genealogy::default(), Random::new(1, 0));
    loop {
        let phase = filter.advance(&model, &mut random)?;
        genealogy.observe(&filter, phase);
        if phase == Phase::Weighted && filter.time() + 1 == COUNTS.len() {
            break;
        }
    }

    let rates: Vec<f64> = filter.states().component(0).iter().map(|log_rate| log_rate.exp()).collect();
    let rate: f64 = rates.iter().zip(filter.weights()).map(|(rate, weight)| rate * weight).sum();
    let margin = |function: &dyn Fn(usize) -> f64| {
        let variance = genealogy.estimate(&filter, function).map(|estimate| estimate.total);
        variance
            .filter(|&variance| variance >= 0.0)
            .map(|variance| 1.96 * variance.sqrt())
            .ok_or("too few Eves are left for an error bar")
    };
    println!("log-likelihood {:.3} ± {:.3}", filter.log_likelihood(), margin(&|_| 1.0)?);
    println!("last rate {rate:.3} ± {:.3}", margin(&|particle| rates[particle] - rate)?);
    Ok(())
}
