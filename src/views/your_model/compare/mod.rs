//! The step Compare: the kept models and the current one, each fitted to the same data.

mod candidates;

use super::controls::add_keep;
use super::data::still_run;
use super::options::{KeptModel, Options};
use super::{Analysis, Step};
use crate::display::{Controls, Group, Input, Panel, Report, Run, Table, extends, panels};
use crate::jobs::Jobs;
use crate::runs::{LOG, Statistic, read_in};
use candidates::Candidate;
use chart::{Axis, ChartSpec, DisplayList, Key, Pen, Point};
use engine::fitting::comparison::{Comparison, Criterion, Score};
use numbers::Extent;
use numbers::text::{count, fixed};
use scene::{Effort, Problem};

pub struct CompareStep {
    run: Run,
    candidates: Vec<Candidate>,
}

pub struct ComparisonSnapshot<'a> {
    base: Analysis<'a>,
    /// The names of the models that have been scored.
    names: Vec<&'a str>,
    comparison: Comparison<'a>,
}

extends!(ComparisonSnapshot: Analysis);

impl ComparisonSnapshot<'_> {
    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(|&model| model != self.comparison.best)
    }

    fn table(&self) -> Table {
        let (comparison, is_aic) = (&self.comparison, self.comparison.criterion == Criterion::Aic);
        let with_error = |value: f64, error: f64| format!("{} ± {}", fixed(value, 2), fixed(error, 2));
        let header: &[&str] = match is_aic {
            true => &["Model", "unknowns", "log-likelihood", "AIC", "behind the best"],
            false => &["Model", "unknowns", "log evidence", "behind the best"],
        };
        (0..self.names.len()).fold(Table::new(header), |table, model| {
            let (Score { unknowns, log, error, .. }, standing) =
                (comparison.scores[model], comparison.standing(model));
            let difference = match with_error(standing.difference, standing.difference_error) {
                _ if model == comparison.best => "best".to_owned(),
                amount if standing.is_within_error => format!("{amount}, within error"),
                amount => amount,
            };
            let aic = is_aic.then(|| with_error(standing.value, standing.error));
            table.row(
                self.names[model],
                [count(*unknowns), with_error(*log, *error)].into_iter().chain(aic).chain([difference]),
            )
        })
    }
}

fn draw_differences(snapshot: &ComparisonSnapshot, display: &mut DisplayList) {
    let (theme, comparison) = (display.theme, &snapshot.comparison);
    if snapshot.names.len() < 2 {
        return display
            .message("To compare models, keep this one, and then change its text or its unknowns.");
    }
    let colour = |model: usize| {
        [theme.estimate, theme.rival, theme.pinned, theme.truth]
            .get(model)
            .copied()
            .unwrap_or(theme.family(model as u32))
    };
    let pen = |model: usize| Pen::solid(colour(model), 2.2);
    let line = |model: usize| {
        let differences = comparison.running_difference(model);
        snapshot.series(|frame| differences.get(snapshot.schedule().step_of(frame)).copied())
    };
    let lines: Vec<(usize, Vec<Point>)> = snapshot.others().map(|model| (model, line(model))).collect();
    let extent = Extent::of(lines.iter().flat_map(|(_, line)| line).map(|point| point.1))
        .including([-1.0, 1.0])
        .padded(0.06);
    let quantity = if comparison.criterion == Criterion::Aic { "log-likelihood" } else { "log evidence" };
    let y = Axis::linear(extent, format!("difference in {quantity} so far"));
    let best_pen = Pen::dashed(colour(comparison.best), 1.6);
    let mut chart = ChartSpec::new("Where the models differ", snapshot.time_axis(), y)
        .key(Key::line(best_pen, format!("{} (best)", snapshot.names[comparison.best])))
        .keys(snapshot.others().map(|model| Key::line(pen(model), snapshot.names[model])))
        .draw(display);
    chart.level(0.0, best_pen);
    lines.iter().for_each(|(model, line)| chart.line(line, pen(*model)));
    snapshot.add_tooltip(&mut chart, |step| {
        let value = |(model, line): &(usize, Vec<Point>)| {
            format!("{}: {}", snapshot.names[*model], fixed(line[snapshot.schedule().frame_of(step)].1, 2))
        };
        Some(lines.iter().map(value).collect::<Vec<_>>().join("\n"))
    });
}

panels! {
    ComparisonSnapshot:
    DIFFERENCES = "model-differences", Large "Differences", draw_differences, "The log-likelihood of each model so far, less that of the best model";
}

type Read = fn(&ComparisonSnapshot) -> Option<f64>;

pub static STATISTICS: &[Statistic<Read>] = &[("modelDifference", LOG, |snapshot| {
    snapshot.others().map(|model| snapshot.comparison.standing(model).difference).reduce(f64::min)
})];

impl CompareStep {
    pub fn request(problem: Problem, options: &Options, jobs: &mut Jobs) -> Self {
        let (run, current) =
            (still_run(problem.clone(), jobs), KeptModel::of(&problem.scene, options.current_name()));
        let same = options.kept.iter().position(|kept| kept.is_same_model(&current));
        let request = |index: usize| match options.kept.get(index) {
            Some(kept) if same != Some(index) => Candidate::of_kept(kept, &problem, options.criterion, jobs),
            kept => Candidate::request(
                kept.unwrap_or(&current).name.clone(),
                problem.clone(),
                options.criterion,
                jobs,
            ),
        };
        Self { run, candidates: (0..options.kept.len() + usize::from(same.is_none())).map(request).collect() }
    }

    /// Calls `read` with the models that have been scored so far, if there are any.
    fn with_snapshot<T>(&self, base: Analysis, read: impl FnOnce(&ComparisonSnapshot) -> T) -> Option<T> {
        let scored = self
            .candidates
            .iter()
            .filter_map(|candidate| Some((candidate.name.as_str(), candidate.score(base.jobs)?)));
        let (names, scores): (Vec<&str>, Vec<Score>) = scored.unzip();
        Some(read(&ComparisonSnapshot {
            base,
            names,
            comparison: Comparison::new(base.options.criterion, scores.iter().collect())?,
        }))
    }

    fn is_finished(&self, jobs: &Jobs) -> bool {
        self.trials(jobs).is_some_and(|(done, planned)| done == planned)
    }
}

impl Step for CompareStep {
    fn run(&self) -> &Run {
        &self.run
    }

    fn pictures(&self) -> Vec<Panel> {
        vec![DIFFERENCES]
    }

    fn add_controls(&self, options: &Options, controls: &mut Controls) {
        let criteria = [(Criterion::Aic, "AIC"), (Criterion::Evidence, "Evidence")];
        controls.add(
            Group::Display,
            "options.criterion",
            "Criterion",
            Input::choice(options.criterion, criteria),
        );
        let name =
            Input::Text { value: options.name.clone(), placeholder: options.current_name(), is_fixed: false };
        controls.add(Group::Tools, "options.name", "Name", name);
        add_keep(controls);
        for (path, label) in [("kept.open", "Open"), ("kept.remove", "Remove")]
            .into_iter()
            .filter(|_| !options.kept.is_empty())
        {
            let models = options.kept.iter().map(|kept| &kept.name).enumerate();
            controls.add(Group::Tools, path, label, Input::choice(usize::MAX, models));
        }
    }

    fn draw(&self, panel: &str, analysis: Analysis, display: &mut DisplayList) {
        if self.is_finished(analysis.jobs) || self.candidates.len() == 1 {
            self.with_snapshot(analysis, |snapshot| draw_panel(panel, snapshot, display));
        }
    }

    fn report(&self, analysis: Analysis) -> Report {
        let is_finished = self.is_finished(analysis.jobs);
        let report = self.with_snapshot(analysis, |snapshot| {
            let verdict = snapshot
                .comparison
                .verdict(&snapshot.names, |step| snapshot.step_name(step))
                .filter(|_| is_finished);
            Report::saying(verdict.unwrap_or_default(), [snapshot.table()])
        });
        self.candidates.iter().fold(report.unwrap_or_default(), |report, candidate| {
            let sentences: Vec<String> = candidate
                .warnings(analysis.jobs)
                .into_iter()
                .chain(candidate.evidence_note.clone())
                .collect();
            report.warn(
                (!sentences.is_empty()).then(|| format!("“{}”: {}", candidate.name, sentences.join(" "))),
            )
        })
    }

    fn statistic(&self, name: &str, analysis: Analysis) -> Option<f64> {
        self.with_snapshot(analysis, |snapshot| read_in(STATISTICS, name, snapshot))?
    }

    fn effort(&self, of_fit: Effort) -> Effort {
        of_fit.times(self.candidates.len())
    }

    fn is_long(&self) -> bool {
        true
    }

    fn trials(&self, jobs: &Jobs) -> Option<(usize, usize)> {
        let each = self.candidates.iter().map(|candidate| candidate.progress(jobs));
        Some(each.fold((0, 0), |(done, planned), (more, to_do)| (done + more, planned + to_do)))
    }

    fn advance(&mut self, jobs: &mut Jobs) {
        self.candidates.iter_mut().for_each(|candidate| candidate.advance(jobs));
    }
}
