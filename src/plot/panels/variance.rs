//! The variance estimates from one run, with the exact values drawn in.

use super::cloud::column_width;
use crate::VarianceEstimate;
use crate::film::Extent;
use crate::numeric::{NORMAL_95, largest};
use crate::plot::draw::{Axis, ChartSpec, Glyph, Key, Pen};
use crate::plot::{Function, Sheet, Shot};
use crate::text::{NO_NUMBER, brief};

/// About zero, reaching a round number past `reach`, so that a small change leaves the axis where it is.
pub fn symmetric(reach: f64) -> Extent {
    let reach = round_up(reach);
    Extent::new(-reach, reach).padded(0.04)
}

fn round_up(value: f64) -> f64 {
    if !(value.is_normal() && value > 1e-12) {
        return 1.0;
    }
    let power = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|leading| leading * power >= value).unwrap_or(10.0) * power
}

impl<'a> Shot<'a> {
    pub fn estimate_at(&self, frame: usize) -> Option<&'a VarianceEstimate> {
        Some(self.options.function.pick(self.take.film.frames.get(frame)?.variance.as_ref()?))
    }

    /// For multinomial resampling, whatever the scheme. With a threshold the generations differ, and there are none.
    pub fn exact_terms_at(&self, frame: usize) -> Option<&'a [f64]> {
        let terms = self
            .take
            .answers
            .terms
            .get(&frame)
            .filter(|_| self.take.problem.filter_settings().ess_threshold == 1.0)?;
        Some(self.options.function.pick(terms).as_slice())
    }

    /// The mean number of particles, by which V is scaled to compare with the terms.
    pub fn mean_count(&self) -> f64 {
        self.take.problem.filter_settings().particles.mean()
    }

    /// Σ v_{p,n}/c_p, where c_p is N_p over the mean of them.
    pub fn total_of(&self, terms: &[f64]) -> f64 {
        let particles = &self.take.problem.filter_settings().particles;
        self.mean_count()
            * terms
                .iter()
                .enumerate()
                .map(|(frame, term)| term / particles.at(self.schedule().step_of(frame)) as f64)
                .sum::<f64>()
    }

    /// The chosen estimate at a frame, and its exact value. The likelihood is in logs.
    pub fn estimate_and_exact(&self, frame: usize) -> (f64, Option<f64>) {
        let (held, exact) = (&self.take.film.frames[frame], self.take.exact().get(frame));
        match self.options.function {
            Function::Likelihood => (held.log_likelihood, exact.map(|exact| exact.moments.log_likelihood)),
            Function::Mean => (held.varied_mean, exact.and_then(|exact| exact.varied_mean)),
        }
    }

    /// Half the width of the 95% interval. A negative V gives none.
    pub fn margin_at(&self, frame: usize) -> Option<f64> {
        self.estimate_at(frame)
            .filter(|estimate| estimate.total >= 0.0)
            .map(|estimate| NORMAL_95 * estimate.total.sqrt())
    }
}

/// The greatest of something over the exact terms at every frame, or failing those over the estimated ones.
fn greatest(shot: &Shot, measure: impl Fn(&Shot, &[f64]) -> f64) -> f64 {
    let of_run = |run: Shot| {
        let frames = 0..run.schedule().frames();
        let exact: Vec<f64> =
            frames.clone().filter_map(|frame| Some(measure(&run, run.exact_terms_at(frame)?))).collect();
        let estimated = || {
            frames.filter_map(|frame| Some(measure(&run, &run.estimate_at(frame)?.terms))).collect::<Vec<_>>()
        };
        largest(&if exact.is_empty() { estimated() } else { exact })
    };
    Some(largest(&shot.each_run().map(of_run).collect::<Vec<_>>()))
        .filter(|&most| most > 1e-12)
        .unwrap_or(1.0)
}

fn subject(shot: &Shot) -> &'static str {
    match shot.options.function {
        Function::Likelihood => "likelihood",
        Function::Mean => "mean",
    }
}

pub fn draw_terms(shot: &Shot, sheet: &mut Sheet) {
    let (theme, frame, Some(held)) = (sheet.theme, shot.moment().frame, shot.frame()) else { return };
    let (estimate, exact) = (shot.estimate_at(frame), shot.exact_terms_at(frame));
    let top = 1.2 * greatest(shot, |_, terms| largest(terms));
    let is_multinomial = shot.take.problem.filter_settings().has_exact_terms();
    let last = held.step + estimate.map_or(0, |estimate| estimate.terms.len() - frame - 1);
    let title = format!("Where the variance of the {} came from, at n = {last}", subject(shot));
    let mut chart = ChartSpec::new(
        shot.title(&title),
        shot.time_axis_of_terms(),
        Axis::linear(Extent::new(-0.18 * top, top), "v_{p,n}"),
    )
    .key(Key::patch(theme.estimate.faded(0.8), "v_{p,n} from this one run"))
    .key(Key::patch(theme.negative, "a negative estimate"))
    .key(shot.exact_terms_at(shot.schedule().frames() - 1).map(|_| {
        Key::glyph(Glyph::Cross, theme.ink, if is_multinomial { "exact" } else { "exact, if multinomial" })
    }))
    .key(
        (shot.schedule().stride > 1)
            .then(|| Key::note(format!("each bar adds up {} steps", shot.schedule().stride))),
    )
    .tall()
    .draw(sheet);
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let column = column_width(shot, &chart);
    let half = shot.schedule().stride as f64 * if column > 4.0 { 0.38 } else { 0.5 };
    let shown = |terms: &[f64]| {
        (shot.window().start..terms.len())
            .map(|frame| (shot.time_of(frame), terms[frame]))
            .collect::<Vec<_>>()
    };
    for (time, term) in estimate.map(|estimate| shown(&estimate.terms)).unwrap_or_default() {
        chart.bar(
            (time - half, 0.0),
            (time + half, term),
            if term < 0.0 { theme.negative } else { theme.estimate.faded(0.8) },
        );
    }
    chart.glyphs(
        Glyph::Cross,
        theme.ink,
        (0.32 * column).clamp(1.0, 4.0),
        exact.map(shown).unwrap_or_default(),
    );
    let Some(estimate) = estimate else {
        return chart.sheet.message("The estimate is too large to hold in a number. Use more particles.");
    };
    if held.eves == 1 && estimate.terms.iter().all(|&term| term == 0.0) {
        chart.remark("one Eve is left, and every bar has collapsed to 0");
    }
    let hovered =
        chart.pointer_value().map(|(time, _)| (time / shot.schedule().stride as f64).round() as usize);
    if let Some(bar) = hovered.filter(|&bar| bar < estimate.terms.len()) {
        let exact = exact.and_then(|exact| exact.get(bar)).map_or(NO_NUMBER.to_owned(), |&term| brief(term));
        chart.tell_at(
            shot.time_of(bar),
            format!("p = {}\nestimate {}\nexact {exact}", shot.time_of(bar), brief(estimate.terms[bar])),
        );
    }
}

impl Shot<'_> {
    fn time_axis_of_terms(&self) -> Axis {
        let axis = self.time_axis();
        if self.take.problem.data.labels.is_some() { axis } else { axis.labelled("step p") }
    }
}

pub fn draw_total(shot: &Shot, sheet: &mut Sheet) {
    let theme = sheet.theme;
    let top = 1.4 * greatest(shot, |run, terms| run.total_of(terms));
    let exact = shot.series(|frame| Some(shot.total_of(shot.exact_terms_at(frame)?)));
    let exact_pen = Pen::solid(theme.ink, 1.1);
    let mut chart = ChartSpec::new(
        shot.title("All the bars together"),
        shot.time_axis(),
        Axis::linear(Extent::new(-0.18 * top, top), "N × variance"),
    )
    .key(Key::line(Pen::solid(shot.colour(theme), 2.0), "N·V"))
    .key(exact.iter().any(|(_, total)| total.is_finite()).then(|| Key::line(exact_pen, "exact sum")))
    .tall()
    .draw(sheet);
    chart.level(0.0, Pen::solid(theme.muted, 1.0));
    let scaled = |frame| Some(shot.mean_count() * shot.estimate_at(frame)?.total);
    chart.leading_line(&shot.series(scaled), shot.colour(theme));
    chart.line(&exact, exact_pen);
    if let Some(frame) = shot.hovered_frame(&chart) {
        let [estimate, exact] = [scaled(frame), shot.exact_terms_at(frame).map(|terms| shot.total_of(terms))]
            .map(|total| brief(total.unwrap_or(f64::NAN)));
        chart.tell_at(
            shot.time_of(frame),
            format!("{}\nN·V {estimate}\nexact {exact}", shot.frame_name(frame)),
        );
    }
}

pub fn draw_error_bars(shot: &Shot, sheet: &mut Sheet) {
    let theme = sheet.theme;
    let frames = 0..shot.take.film.frames.len();
    let has_exact = frames.clone().next().is_some_and(|first| shot.estimate_and_exact(first).1.is_some());
    let error = |frame| {
        let (estimate, exact) = shot.estimate_and_exact(frame);
        exact.map_or(0.0, |exact| estimate - exact)
    };
    let reach = largest(
        &frames.map(|frame| error(frame).abs() + shot.margin_at(frame).unwrap_or(0.0)).collect::<Vec<_>>(),
    );
    let name = if shot.options.function == Function::Likelihood { "log-likelihood" } else { "mean" };
    let title = if has_exact { format!("Error of the {name}") } else { format!("Error bars on the {name}") };
    let exact_pen = Pen::solid(theme.ink, 1.0);
    let mut chart = ChartSpec::new(
        shot.title(&title),
        shot.time_axis(),
        Axis::linear(Extent::new(-reach, reach).padded(0.05), ""),
    )
    .key(Key::glyph(Glyph::Dot, theme.estimate, "estimate ± 1.96 √V"))
    .key(has_exact.then(|| Key::glyph(Glyph::Down, theme.negative, "misses the exact value")))
    .key(has_exact.then(|| Key::line(exact_pen, "exact")))
    .draw(sheet);
    let column = column_width(shot, &chart);
    let misses = |frame: usize| {
        has_exact && shot.margin_at(frame).is_none_or(|margin| error(frame).abs() > margin + 1e-12)
    };
    for (glyph, colour, is_miss) in [(Glyph::Dot, theme.estimate, false), (Glyph::Down, theme.negative, true)]
    {
        let frames = shot.past().filter(|&frame| misses(frame) == is_miss);
        let ends = |frame| {
            [-1.0, 1.0]
                .map(|side| {
                    chart.place((
                        shot.time_of(frame),
                        error(frame) + side * shot.margin_at(frame).unwrap_or(0.0),
                    ))
                })
                .to_vec()
        };
        let bars = frames
            .clone()
            .map(ends)
            .filter(|ends| ends.iter().all(|&end| chart.area.contains(end)))
            .collect();
        chart.sheet.lines(bars, Pen::solid(colour.faded(0.5), (0.25 * column).clamp(0.6, 2.0)));
        chart.glyphs(
            glyph,
            colour,
            (0.25 * column).clamp(0.8, 3.0),
            frames.map(|frame| (shot.time_of(frame), error(frame))),
        );
    }
    if has_exact {
        chart.level(0.0, exact_pen);
    }
    if let Some(frame) = shot.hovered_frame(&chart) {
        let margin = shot.margin_at(frame).map_or("V is negative: no error bar".to_owned(), |margin| {
            format!("error bar ± {}", brief(margin))
        });
        let error = if has_exact { format!("error {}\n", brief(error(frame))) } else { String::new() };
        chart.tell_at(shot.time_of(frame), format!("{}\n{error}{margin}", shot.frame_name(frame)));
    }
}
