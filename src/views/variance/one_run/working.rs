//! Where one bar comes from, and V worked out from the Eves' families.

use crate::display::{Report, Table};
use crate::views::variance::snapshot::VarianceSnapshot;
use numbers::text::{brief, count, counted, plain};

pub fn report(snapshot: &VarianceSnapshot) -> Option<Report> {
    let (index, generation) = (snapshot.moment().frame, snapshot.chosen_generation()?);
    let (estimate, pedigree) = (snapshot.estimate_at(index)?, snapshot.pedigree()?);
    let (bar, term) = (generation.start, brief(estimate.terms[generation.start]));
    let pairs = pedigree.column_of(&generation).map(|column| pedigree.pairs_meeting_in(column));
    let caption = match pairs.filter(|_| snapshot.schedule().stride == 1) {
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
    let warning =
        super::report::warning(snapshot, snapshot.frame()?).filter(|_| snapshot.mean_count() > 32.0);
    Some(Report { warning, ..Report::saying(caption, working(snapshot)?) })
}

fn working(snapshot: &VarianceSnapshot) -> Option<Vec<Table>> {
    let (assessment, total) = (
        snapshot.assessment_at(snapshot.moment().frame)?,
        snapshot.estimate_at(snapshot.moment().frame)?.total,
    );
    if assessment.families.is_empty() {
        let table = Table::new(&["This run", ""])
            .row("V", [brief(total)])
            .row("Eves left", [count(snapshot.frame()?.eves)]);
        return Some(vec![
            table.row("With six Eves or fewer, V is worked out here from their families.", []),
        ]);
    }
    let sums: Vec<f64> =
        assessment.families.iter().map(|family| *snapshot.options.function.pick(&family.sums)).collect();
    let families = assessment.families.iter().zip(&sums).fold(
        Table::new(&["Family", "S = Σ W φ", "S²"]),
        |table, (family, sum)| {
            table.row(&format!("Eve {}", count(family.eve + 1)), [*sum, sum * sum].map(tidy))
        },
    );
    let (sum, squares) = (numbers::sum(&sums), numbers::dot(&sums, &sums));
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
