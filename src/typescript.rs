//! The declarations in www/types, made from the Rust types and the model catalogue. A test keeps them current.

use crate::model::CATALOGUE;
use crate::model::parameters::{Kind, ModelEntry, Parameter};
use crate::scene::result::*;
use crate::{filter, model, scene, variance, viewer};
use ts_rs::TS;

macro_rules! declarations {
    ($($kind:ty),+ $(,)?) => {
        [$(<$kind>::decl()),+].map(|declaration| format!("export {declaration}\n")).join("\n")
    };
}

const HEADING: &str =
    "// Made by src/typescript.rs. To update it, run the engine's tests with UPDATE_TYPES=1.\n\n";

const CUSTOM: &str = r#"
  | { name: "custom"; initial: string; transition: string; observation: string; coarseObservation?: string; parameters: Record<string, number> }"#;

const SCENE: &str = r#"
export type Data =
  | { values: (number | null | (number | null)[])[]; truth?: number[][]; labels?: string[]; name?: string }
  | { builtin: Builtin; last?: number }
  | { simulate: { steps?: number; seed?: number } };

/** For each unknown parameter, one family with its two numbers. */
export type Priors = Record<string, Partial<Record<PriorFamily, [number, number]>>>;

/** A scene with every default filled in. */
export type Scene = {
  version: 1;
  model: Model;
  data: Data;
  method: Method;
  variance?: VarianceSettings;
  seed: number;
  replicates: number;
  exact: boolean;
};

/** Every field has a default. */
export type SceneInput = Partial<Omit<Scene, "model" | "method" | "variance">> & {
  model?: Partial<Model>;
  method?: Partial<Method>;
  variance?: Partial<VarianceSettings>;
};
"#;

fn model_type(entry: &ModelEntry) -> String {
    let field = |parameter: &Parameter| {
        let kind = match parameter.kind {
            Kind::Number { .. } => "number".to_owned(),
            Kind::Switch => "boolean".to_owned(),
            Kind::Choice(choices) => {
                choices.iter().map(|(name, _)| format!("{name:?}")).collect::<Vec<_>>().join(" | ")
            }
        };
        let is_always = parameter.applies == model::parameters::Applies::Always;
        format!("; {}{}: {kind}", parameter.name, if is_always { "" } else { "?" })
    };
    format!("\n  | {{ name: {:?}{} }}", entry.name, entry.parameters.iter().map(field).collect::<String>())
}

/// Each file's name and text.
pub fn files() -> [(&'static str, String); 2] {
    let models: String = CATALOGUE.iter().map(|entry| model_type(entry)).collect();
    let scene = declarations![
        crate::data::Builtin,
        model::Proposal,
        filter::Resampling,
        variance::Form,
        variance::TestFunction,
        variance::VarianceSettings,
        scene::Particles,
        scene::FilterSettings,
        scene::PairsSettings,
        scene::MultilevelSettings,
        scene::PmmhSettings,
        scene::Smc2Settings,
        scene::Method,
        crate::inference::PriorFamily,
        crate::Moments,
        crate::Mixing,
        RunResult,
        Estimates,
        Exact,
        ExactTerms,
        ExactFunction,
        variance::FunctionEstimates,
        Warning,
        crate::multilevel::SignedLog,
        filter::Stopped,
        variance::ForBoth<()>,
        variance::VarianceEstimate,
    ];
    let page = declarations![
        viewer::View,
        viewer::Page,
        viewer::Control,
        viewer::Group,
        viewer::Input,
        viewer::Choice,
        model::parameters::Slider,
        viewer::Layout,
        viewer::Cell,
        viewer::Area,
        viewer::Status,
        viewer::Misfit,
        viewer::Cue,
        viewer::Link,
        viewer::Card,
        viewer::Question,
        viewer::Task,
        viewer::Goal,
        viewer::Hover,
        viewer::Report,
        viewer::Table,
        viewer::CodeLine,
    ];
    [
        ("scene.ts", format!("{HEADING}export type Model ={models}{CUSTOM};\n{SCENE}\n{scene}")),
        ("page.ts", format!("{HEADING}{page}")),
    ]
}
