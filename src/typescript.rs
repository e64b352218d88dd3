//! The declarations in www/types, made from the Rust types and the model catalogue. A test keeps them current.

use crate::app::{self, lesson};
use crate::display;
use models::CATALOGUE;
use models::ModelEntry;
use models::parameters::{Kind, Parameter};
use serde_json::json;
use std::collections::BTreeMap;
use ts_rs::{TS, TypeVisitor};

/// By name: each type that is visited, and all that it mentions.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let is_derived = T::output_path().is_some();
        if is_derived && self.0.insert(T::ident(), format!("export {}\n", T::decl())).is_none() {
            T::visit_dependencies(self);
        }
    }
}

macro_rules! declarations {
    ($($root:ty),+ $(,)?) => {{
        let mut found = Declarations::default();
        $(found.visit::<$root>();)+
        found.0.into_values().collect::<Vec<_>>().join("\n")
    }};
}

const HEADING: &str =
    "// Made by src/typescript.rs. To update it, run the engine's tests with UPDATE_TYPES=1.\n\n";

const CUSTOM: &str = r#"
  | { name: "custom"; initial: string; transition: string; observation: string; proposal?: string; lookAhead?: string; coarseObservation?: string; parameters: Record<string, number>; ranges?: Record<string, [number | null, number | null]>; focus?: string[] }
  | { name: "target"; shape: Shape; logDensity?: string; parameters: Record<string, number>; startMean: number; startSd: number; startTails: Tails }"#;

const SCENE: &str = r#"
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
"#;

fn model_type(entry: &ModelEntry) -> String {
    let field = |parameter: &Parameter| {
        let kind = match parameter.kind {
            Kind::Number { .. } => "number".to_owned(),
            Kind::Switch => "boolean".to_owned(),
            Kind::List { .. } => "number[]".to_owned(),
            Kind::Choice(choices) => {
                choices.iter().map(|(name, _)| format!("{name:?}")).collect::<Vec<_>>().join(" | ")
            }
        };
        let is_always = parameter.applies == models::parameters::Applies::Always;
        format!("; {}{}: {kind}", parameter.name, if is_always { "" } else { "?" })
    };
    format!("\n  | {{ name: {:?}{} }}", entry.name, entry.parameters.iter().map(field).collect::<String>())
}

const STORED: &str = r#"/** A file may leave out any field but the required ones. It may have further fields, which Rust checks. */
type Stored<Fields, Required extends keyof Fields = never> = Pick<Fields, Required> & {
  [Name in keyof Fields]?: Fields[Name] | undefined;
} & Record<string, unknown>;
"#;

/// Declares `T` as a lesson's file stores it. `required` is the TypeScript type of the names of its required fields.
fn stored<T: TS>(required: &str) -> String {
    format!("export type {} = Stored<{}, {required}>;\n", T::ident(), T::inline())
}

fn lesson_types() -> String {
    [
        STORED.to_owned(),
        stored::<lesson::Lesson>(r#""steps""#),
        stored::<lesson::Step>("never"),
        stored::<lesson::Prediction>(r#""choices""#),
        stored::<lesson::Exercise>("never"),
        stored::<lesson::Condition>(r#""reading""#),
        stored::<display::Stage>("never"),
        stored::<display::Callout>("never"),
        declarations![display::Anchor, display::Placement],
    ]
    .join("\n")
}

fn constants() -> String {
    let constants = [
        ("The number of phases in one step of the playhead.", "PHASES", json!(display::PHASES)),
        (
            "The names of the colours that a lesson's words can take.",
            "COLOUR_TAGS",
            json!(lesson::COLOUR_TAGS),
        ),
        (
            "The fields of a lesson's step that describe its picture.",
            "PICTURE_FIELDS",
            json!(app::PICTURE_FIELDS),
        ),
    ];
    constants
        .map(|(about, name, value)| format!("/** {about} */\nexport const {name} = {value};\n"))
        .join("\n")
}

/// Returns each file's name and text.
pub fn files() -> [(&'static str, String); 4] {
    let models: String = CATALOGUE.iter().map(|entry| model_type(entry)).collect();
    let shapes: String = models::target::SHAPES.iter().map(|shape| format!("{:?} | ", shape.name)).collect();
    // Besides the method and the result, what the text above names.
    let scene = declarations![
        scene::Method,
        scene::result::RunResult,
        models::datasets::Builtin,
        engine::inference::PriorFamily,
        models::target::Tails,
        engine::variance::VarianceSettings,
    ];
    let page = declarations![
        app::Page,
        app::Names,
        app::Keyword,
        app::EditorDiagnostic,
        app::PlaybackState,
        app::StageToggles,
        app::GalleryEntry,
        app::Status,
        app::Link,
        app::Work,
        app::StepContent,
        lesson::LessonSummary,
        app::Hover,
        display::Layout,
        display::Report,
        display::Table,
    ];
    [
        (
            "scene.ts",
            format!(
                "{HEADING}export type Model ={models}{CUSTOM};\n\nexport type Shape = {shapes}\"typed\";\n{SCENE}\n{scene}"
            ),
        ),
        ("page.ts", format!("{HEADING}{page}")),
        ("lesson.ts", format!("{HEADING}{}", lesson_types())),
        ("constants.ts", format!("{HEADING}{}", constants())),
    ]
}
