//! The Filter view: the cloud of particles as it follows the data.

mod by_hand;
mod convergence;
mod dimensions;
mod ekf;
mod panels;
mod pseudocode;
mod report;
mod scenes;
mod step;

use crate::display::{
    Controls, Edit, Edited, Group, Input, Layout, Opened, PHASES, Pace, Panel, Press, Report, Run, Setup,
    View, ViewEntry, ViewOptions, Viewpoint, observations, options_of,
};
use crate::filter_run::is_filter_of_data;
use crate::filter_run::strips::{self, ESS, EVES, LIKELIHOOD, WEIGHTS};
use crate::filter_run::{FilterRuns, PARTICLE, add_pin, finish_report};
use crate::jobs::{Job, Jobs};
use crate::runs;
use crate::runs::ekf::RecordEkf;
use crate::runs::filter::{FILTER_STATISTICS, RecordFilter};
use crate::runs::format_in;
use crate::runs::{RecordedRun, read_in};
use chart::{DisplayList, Handle, Point};
use ekf::EkfSnapshot;
use ekf::panels::{ERRORS, GAUSSIAN};
use engine::reduction::Reduction;
use engine::{Phase, named_choices};
use models::ekf::EkfSettings;
use panels::{CLOUD, EXACT_HEAT, GAUSSIANS, HEAT, OBSERVATIONS, PLANE, POINTS, SLICE, STEP};
use scene::fields::Fields;
use scene::{Method, Problem, SceneError};
use scenes::ModelPicture;
use serde::Serialize;

pub static ENTRY: ViewEntry = ViewEntry {
    name: "Filter",
    examples: include_str!("examples.json"),
    panels: &[
        panels::PANELS,
        scenes::PANELS,
        by_hand::PANELS,
        strips::PANELS,
        ekf::panels::PANELS,
        &[ekf::KALMAN],
        convergence::panels::PANELS,
        dimensions::panels::PANELS,
    ],

    shows: |method| is_filter_of_data(method) || matches!(method, Method::Ekf(_) | Method::Recorded(_)),
    read_options: options_of::<Options>,
    tasks: &[convergence::TASK, dimensions::TASK],
    statistic_format: |name| {
        format_in(FILTER_STATISTICS, name)
            .or(format_in(convergence::STATISTICS, name))
            .or(format_in(runs::ekf::STATISTICS, name))
            .or(format_in(by_hand::STATISTICS, name))
    },
    open,
    edit: |draft, path, value| match path {
        "repeat" => Ok(draft.repeat(Study::Convergence, 1000, value)),
        dimensions::SWITCH => Ok(draft.repeat(Study::Dimensions, 12, value)),
        scenes::DRIVE => scenes::check_drive(draft.problem, value).map(|()| {
            draft.scene["data"] = value.clone();
            Edited::Scene
        }),
        _ => Ok(Edited::Nothing),
    },
    ..ViewEntry::PLAIN
};

named_choices! {
    pub enum Study {
        /// The spread of the marginal likelihood estimate and the mean, and the error against N.
        Convergence = "convergence",
        /// The ESS and the error against the dimension.
        Dimensions = "dimensions",
    }
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Options {
    by_hand: Option<by_hand::Work>,

    pseudocode: bool,
}

impl ViewOptions for Options {
    fn read(fields: &mut Fields) -> Result<Self, SceneError> {
        Ok(Self { by_hand: by_hand::Work::read(fields)?, pseudocode: fields.switch("pseudocode", false)? })
    }

    fn forget_scene(&mut self) {
        self.by_hand = None;
    }
}

struct FilterView {
    runs: FilterRuns,
    options: Options,
    /// Whether the stage features the heat map, and whether it features the variance of the weights.
    features_heat: bool,
    features_weights: bool,
    model_picture: Option<&'static ModelPicture>,
    shows_model_picture: bool,
    /// The job is requested only if a layer or panel needs it.
    ekf_job: Option<Job<Vec<runs::ekf::EkfFrame>>>,
    /// The one-step picture already includes a chosen particle's arithmetic.
    shows_step: bool,
    /// False if the stage has only the data and the exact filter. The caption then omits the particles.
    shows_particles: bool,
}

fn open(setup: &Setup, problem: Problem, jobs: &mut Jobs) -> Opened {
    let Ok(settings) = setup.settings() else {
        return setup.settings::<EkfSettings>().and_then(|_| ekf::open(setup, problem, jobs));
    };
    match setup.options.study() {
        Some(Study::Convergence) => return convergence::open(problem, settings, jobs),
        Some(Study::Dimensions) if settings.reduction == Reduction::None => {
            return dimensions::open(problem, settings, jobs);
        }
        _ => {}
    }
    let mut options = setup.options.of_view::<Options>().clone();
    let is_recorded = problem.scene.recorded().is_some();
    let is_plain = !is_recorded && settings.reduction == Reduction::None;
    options.pseudocode &= is_plain;
    if let Some(work) = options.by_hand.take().filter(|_| is_plain) {
        return by_hand::open(work, problem, settings, jobs);
    }
    let (model_picture, stage) = (scenes::model_picture(&problem), &setup.stage);
    let wants_ekf = stage.shows(&ekf::LAYER) || ekf::panels::PANELS.iter().any(|&panel| stage.lists(panel));
    let ekf_job =
        (wants_ekf && models::ekf::suits(&problem.model)).then(|| RecordEkf::request(&problem, jobs));
    let task =
        RecordFilter { crowd: model_picture.is_some_and(|picture| picture.crowd), ..RecordFilter::PLAIN };
    let runs = FilterRuns::request(problem, settings, setup.pinned.as_ref(), task, jobs)?;
    let is_of_run = |name: &String| name != EXACT_HEAT.name && name != OBSERVATIONS.name;
    let shows_particles = setup.stage.panels.as_ref().is_none_or(|names| names.iter().any(is_of_run));
    let shows_step = setup.stage.lists(STEP) && is_plain && !runs.run().problem.description.planar;

    let mut view = FilterView {
        runs,
        options,
        features_heat: stage.features(HEAT),
        features_weights: stage.features(WEIGHTS) || !setup.scene.has_log_weights(),
        model_picture,
        shows_model_picture: false,
        ekf_job,
        shows_step,
        shows_particles,
    };
    let first = stage
        .panels
        .iter()
        .flatten()
        .next()
        .and_then(|name| view.panels().into_iter().find(|panel| panel.name == name));
    view.shows_model_picture = model_picture
        .is_some_and(|picture| picture.panel == first.unwrap_or_else(|| view.layout().panels[0].panel));
    Ok(Box::new(view))
}

impl FilterView {
    /// Adds the menus of the full layout. The value of each choice is the list of panels that the stage then features.
    fn add_layout_menus(&self, controls: &mut Controls) {
        let featured = |heat: bool, weights: bool| -> Vec<&str> {
            heat.then_some(HEAT.name).into_iter().chain(weights.then_some(WEIGHTS.name)).collect()
        };
        let (heat, weights) = (self.features_heat, self.features_weights);
        let menu = |choices: [(Vec<&'static str>, &str); 2]| Input::choice(featured(heat, weights), choices);
        if !self.run().problem.description.planar {
            let pictures = [(featured(false, weights), "Cloud"), (featured(true, weights), "Heat map")];
            controls.add(Group::Display, "options.picture", "Picture", menu(pictures));
        }
        if self.run().problem.scene.has_log_weights() {
            let strips = [(featured(heat, false), "log Z"), (featured(heat, true), "Weight variance")];
            controls.add(Group::Display, "options.strip", "Strip", menu(strips));
        }
    }

    fn ekf<'a>(&'a self, at: &Viewpoint<'a>) -> Option<EkfSnapshot<'a>> {
        Some(EkfSnapshot::new(self.runs.snapshot(at), self.ekf_job.as_ref()?, at))
    }
}

impl View for FilterView {
    fn run(&self) -> &Run {
        self.runs.run()
    }

    fn pinned(&self) -> Option<&Run> {
        self.runs.pinned()
    }

    fn run_names(&self) -> Option<&[String; 2]> {
        self.runs.names()
    }

    fn outlying(&self, jobs: &Jobs) -> Vec<Point> {
        let frames = self
            .ekf_job
            .iter()
            .filter(|_| self.run().problem.description.planar)
            .flat_map(|job| jobs.recording(job));
        frames.map(|frame| (frame.moments.mean[0], frame.moments.mean[1])).collect()
    }

    fn pace(&self) -> Pace {
        Pace::PHASED
    }

    fn add_controls(&self, setup: &Setup, controls: &mut Controls) {
        self.runs.add_controls(controls);
        controls.add_plane(&self.run().problem);
        if setup.stage.panels.is_none() {
            self.add_layout_menus(controls);
        }
        controls.add_time_axis(setup);
        add_pin(controls, setup);
        if setup.scene.recorded().is_some() {
            return;
        }
        let is_plain = self.run().problem.reduction() == Reduction::None;
        if setup.stage.panels.is_none() && is_plain {
            controls.add(
                Group::Tools,
                "options.pseudocode",
                "Pseudocode",
                Input::toggle(self.options.pseudocode),
            );
        }
        controls.add_repeat("Repeat", setup);
        if is_plain {
            dimensions::add_switch(controls, &self.run().problem, setup);
        }
    }

    fn layout(&self) -> Layout {
        let (options, description) = (&self.options, &self.run().problem.description);
        let chosen = if self.features_weights { WEIGHTS } else { LIKELIHOOD };
        let is_heat = self.features_heat && !description.planar;
        let main = if let Some(picture) = self.model_picture.filter(|_| !is_heat) {
            picture.panel
        } else if description.planar {
            PLANE
        } else if is_heat {
            HEAT
        } else {
            CLOUD
        };
        let series_in_main = if description.observes_state && description.few_values().is_none() {
            1 + usize::from(description.planar)
        } else {
            0
        };
        let shows_data = description.has_data && description.observations.len() > series_in_main;
        let side_width = if options.pseudocode { 1.5 } else { 1.08 };
        if self.pinned().is_some() {
            let (strip, corner) = if chosen == WEIGHTS { (chosen, ESS) } else { (ESS, chosen) };
            Layout::comparison(main, strip, corner)
        } else if is_heat {
            let strip = if self.features_weights || !shows_data { chosen } else { OBSERVATIONS };
            let panels = [(main, 0, 0..1), (SLICE, 1, 0..1), (EXACT_HEAT, 0, 1..2), (strip, 0, 2..3)];
            Layout::new(&[3.0, side_width], &[2.2, 2.2, 1.0], (1, 1..3), panels)
        } else if self.model_picture.is_some() {
            // A model's picture has no axis for a neighbour to share.
            Layout::new(&[3.0, side_width], &[4.6, 1.0], (1, 0..2), [(main, 0, 0..1), (ESS, 0, 1..2)])
        } else if !shows_data {
            Layout::standard(main, SLICE, &[ESS, chosen], side_width, &[3.7, 0.85, 1.0])
        } else {
            Layout::standard(main, SLICE, &[OBSERVATIONS, ESS, chosen], side_width, &[3.5, 1.0, 0.8, 1.0])
        }
    }

    fn panels(&self) -> Vec<Panel> {
        let description = &self.run().problem.description;
        let pictures = if description.planar { vec![PLANE] } else { vec![CLOUD, STEP, HEAT, EXACT_HEAT] };
        let data = Some(OBSERVATIONS).filter(|_| description.has_data);
        let ekf_panels = [GAUSSIAN, ERRORS]
            .into_iter()
            .filter(|&panel| self.ekf_job.is_some() && !(panel == GAUSSIAN && description.planar));
        let pictures =
            self.model_picture.map(|picture| picture.panel).into_iter().chain(pictures).chain(ekf_panels);
        let scene = &self.run().problem.scene;
        // The picture of one step needs the proposal, which a recorded run does not have.
        let reduction = self.run().problem.reduction();
        let applies = |&panel: &Panel| match panel {
            _ if panel == STEP => scene.recorded().is_none() && reduction == Reduction::None,
            _ if panel == GAUSSIANS => reduction == Reduction::RaoBlackwell,
            _ if panel == POINTS => reduction == Reduction::Sqmc,
            _ => panel != LIKELIHOOD || scene.has_log_weights(),
        };
        pictures
            .chain([GAUSSIANS, POINTS, SLICE])
            .chain(data)
            .chain([ESS, WEIGHTS, LIKELIHOOD, EVES])
            .filter(applies)
            .collect()
    }

    fn lacks(&self, panel: Panel, at: &Viewpoint) -> bool {
        panel == EXACT_HEAT && at.snapshot(self.run()).lacks_exact()
    }

    fn draw(&self, panel: &str, at: &Viewpoint, display: &mut DisplayList) {
        let snapshot = self.runs.snapshot(at);
        panels::draw_panel(panel, &snapshot, display);
        scenes::draw_panel(panel, &snapshot, display);
        strips::draw_panel(panel, &snapshot, display);
        let Some(ekf) = self.ekf(at) else { return };
        ekf::panels::draw_panel(panel, &ekf, display);
        if [CLOUD.name, PLANE.name].contains(&panel) {
            ekf::panels::overlay(&ekf, display);
        }
    }

    fn report(&self, at: &Viewpoint) -> Report {
        let snapshot = self.runs.snapshot(at);
        let code = if self.options.pseudocode { pseudocode::lines(&snapshot) } else { Vec::new() };
        let mut report = report::report(&snapshot, &code, self.shows_particles);
        if let (Some(report), Some(picture), Some(frame)) =
            (&mut report, self.model_picture.filter(|_| self.shows_model_picture), snapshot.frame())
        {
            report.caption = (picture.caption)(&snapshot, frame);
        }
        if let Some(ekf) = self.ekf(at) {
            let caption = ekf
                .caption()
                .filter(|_| snapshot.moment().phase == Phase::Weighted && !self.shows_model_picture);
            report = report.map(|report| {
                Report { caption: caption.unwrap_or(report.caption.clone()), ..report }.warn(ekf.warning())
            });
        }
        let report = finish_report(&snapshot, true, report);
        Report { code, is_asked_for: report.is_asked_for && !self.shows_step, ..report }
    }

    /// A model's own picture says in its caption when the filter is lost.
    fn shows_diagnostics(&self) -> bool {
        self.shows_particles && !self.shows_model_picture
    }

    fn statistic(&self, name: &str, at: &Viewpoint) -> Option<f64> {
        self.runs
            .recorded(at.is_pinned)
            .statistic(name, at.jobs)
            .or_else(|| read_in(runs::ekf::STATISTICS, name, &self.ekf(at)?.ekf))
    }

    fn recorded(&self, is_pinned: bool) -> Option<&dyn RecordedRun> {
        Some(self.runs.recorded(is_pinned))
    }

    /// A press on a particle moves the playhead to that particle's step, where its arithmetic is shown.
    fn press(&self, handle: Handle, at: &Viewpoint) -> Press {
        if let Some(press) =
            self.model_picture.and_then(|picture| (picture.press)(handle, &self.runs.snapshot(at)))
        {
            return press;
        }
        let now = at.playhead.ceil();
        Press::pausing_at(match handle.among(PARTICLE) {
            Some([frame, _]) if frame != now as usize / PHASES => (PHASES * frame + 1) as f64,
            _ => now,
        })
    }

    fn wheel(&self, panel: &str) -> Option<Handle> {
        self.model_picture
            .filter(|picture| picture.panel.name == panel)
            .and_then(|picture| (picture.wheel)(&self.run().problem))
    }

    fn drag(&self, handle: Handle, to: Option<Point>, latest: &Problem) -> Option<Edit> {
        observations::dragged(handle, to, latest).or_else(|| (self.model_picture?.drag)(handle, to?, latest))
    }
}
