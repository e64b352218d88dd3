//! What the multilevel filter costs, and what that buys.

use super::CostSnapshot;
use super::design::{KINDS, OWN, SAME_ERROR, SAME_TIME, SCALES};
use crate::display::{Report, Table};
use numbers::sample_moments;
use numbers::text::{NO_NUMBER, amount, brief, counts, percent, plain};

const TIMING: &str = "Times are medians, measured on this machine while other runs share it.";

pub fn matched(snapshot: &CostSnapshot) -> Report {
    let evidence = snapshot.evidence();
    let table = |(arm, title): (usize, &str)| {
        let contender = evidence.contender(arm)?;
        let table = Table::new(&[title, ""])
            .row("Particles", [counts(contender.particles)])
            .row("Time in ms", [amount(contender.milliseconds)]);
        Some(
            table
                .row("Median RMSE", [brief(contender.error)])
                .row("Mean RMSE", [brief(sample_moments(&contender.errors).0)]),
        )
    };
    let mut tables: Vec<Table> =
        [(OWN, "Multilevel"), (SAME_TIME, "Bootstrap, same time"), (SAME_ERROR, "Bootstrap, same error")]
            .into_iter()
            .filter_map(table)
            .collect();
    let last = tables.pop().map(|table| table.row(TIMING, []));
    let caption = match evidence.contender(OWN).zip(evidence.contender(SAME_ERROR)) {
        // The match is never perfect, and the bootstrap filter's error falls as the root of its time.
        Some((own, rival)) => format!("For the same median error, the multilevel filter takes {} of the bootstrap filter's time.", percent(own.milliseconds / rival.milliseconds * (own.error / rival.error).powi(2))),
        None => "First the multilevel filter and a small bootstrap filter are timed. Their results set the two matching bootstrap filters.".to_owned(),
    };
    Report::saying(caption, tables.into_iter().chain(last))
}

pub fn sweep(snapshot: &CostSnapshot) -> Report {
    let table =
        snapshot.evidence().splits().fold(Table::new(&["Particles", "ms", "RMSE"]), |table, (_, split)| {
            table.row(&counts(split.particles), [amount(split.milliseconds), brief(split.error)])
        });
    let caption = match snapshot.evidence().best_split() {
        Some((_, best)) => format!(
            "The best split is {}, with a median RMSE of {}. Too few fine particles correct level 0 noisily; too many starve it.",
            counts(best.particles),
            brief(best.error)
        ),
        None => {
            "First the levels are timed, to find the splits that fit the present filter's time.".to_owned()
        }
    };
    Report::saying(caption, [table.row(TIMING, [])])
}

pub fn scaling(snapshot: &CostSnapshot) -> Report {
    let error = |arm: usize| {
        snapshot.evidence().contender(arm).map_or(NO_NUMBER.to_owned(), |contender| brief(contender.error))
    };
    let table = SCALES.iter().enumerate().fold(
        Table::new(&["s", "multilevel", "bootstrap", "level 0"]),
        |table, (rung, &scale)| {
            table.row(&plain(scale), (0..KINDS.len()).map(|kind| error(rung * KINDS.len() + kind)))
        },
    );
    let caption = "Level 0 alone converges to the wrong filter, so its error levels off. The multilevel filter converges as the bootstrap filter does.";
    let caution =
        if snapshot.settings.cancel { " With cancelling, that is tested and not proved." } else { "" };
    Report::saying(
        caption.to_owned() + caution,
        [table.row("Median RMSE. The bootstrap filter has as many particles as the finest level.", [])],
    )
}
