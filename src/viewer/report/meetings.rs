//! Where one bar comes from, and V worked out from the Eves' families.

use super::{Report, Table};
use crate::plot::Shot;
use crate::text::{brief, count, counted, plain};

pub fn report(shot: &Shot) -> Option<Report> {
    let (index, generation) = (shot.moment().frame, shot.chosen_generation()?);
    let (estimate, pedigree) = (shot.estimate_at(index)?, shot.pedigree()?);
    let (bar, term) = (generation.start, brief(estimate.terms[generation.start]));
    let pairs = pedigree.column_of(&generation).map(|column| pedigree.pairs_meeting_in(column));
    let caption = match pairs.filter(|_| shot.schedule().stride == 1) {
        _ if generation.end == estimate.terms.len() => format!(
            "The last bar, {term}, sets each particle paired with itself against the pairs that never meet."
        ),
        None => format!("The bar at p = {bar} is {term}. The sample's tree does not show that step."),
        Some(pairs) if pairs.iter().all(|&pairs| pairs == 0) => format!(
            "No two of these lineages first meet at p = {bar}. With nothing to set against the pairs that never meet, its bar is {term}."
        ),
        Some(pairs) => format!(
            "Traced back, {} of {} first meet at p = {bar}, in {}. Their products, set against those of the pairs that never meet, make its bar {term}.",
            counted(pairs.iter().sum(), "pair"),
            if pedigree.is_whole { "today's particles" } else { "the sample's particles" },
            counted(pairs.iter().filter(|&&pairs| pairs > 0).count(), "ancestor"),
        ),
    };
    let warning = super::variance::warning(shot, shot.frame()?).filter(|_| shot.mean_count() > 32.0);
    Some(Report { warning, ..Report::saying(caption, working(shot)?) })
}

fn working(shot: &Shot) -> Option<Vec<Table>> {
    let (assessment, total) =
        (shot.assessment_at(shot.moment().frame)?, shot.estimate_at(shot.moment().frame)?.total);
    if assessment.families.is_empty() {
        let table = Table::new(&["This run", ""])
            .row("V", [brief(total)])
            .row("Eves left", [count(shot.frame()?.eves)]);
        return Some(vec![
            table.row("With six Eves or fewer, V is worked out here from their families.", []),
        ]);
    }
    let sums: Vec<f64> =
        assessment.families.iter().map(|family| *shot.options.function().pick(&family.sums)).collect();
    let families = assessment.families.iter().zip(&sums).fold(
        Table::new(&["Family", "S = Σ W φ", "S²"]),
        |table, (family, sum)| {
            table.row(&format!("Eve {}", count(family.eve + 1)), [*sum, sum * sum].map(tidy))
        },
    );
    let (sum, squares) = (crate::numeric::sum(&sums), crate::numeric::dot(&sums, &sums));
    let steps = Table::new(&["V, step by step", ""])
        .row("All pairs: (Σ S)²", [tidy(sum * sum)])
        .row("Same Eve: Σ S²", [tidy(squares)])
        .row("Different Eves: D", [tidy(sum * sum - squares)])
        .row("C = Π N_{p}/(N_{p} − 1)", [tidy(assessment.correction)])
        .row("V = (Σ S)² − C·D", [tidy(total)])
        .row("Pairs with different Eves are nearly independent, so C·D estimates the square of the true value.", []);
    Some(vec![families.row("Sum", [sum, squares].map(tidy)), steps])
}

/// A centred function's sums cancel only to within rounding.
fn tidy(value: f64) -> String {
    plain(if value.abs() < 1e-12 { 0.0 } else { value })
}
