// Made by src/typescript.rs. To update it, run the engine's tests with UPDATE_TYPES=1.

export type Area = { columns: { start: number, end: number, }, rows: { start: number, end: number, }, };

export type Cell = { panel: Panel, area: Area, isPinned: boolean, 
/**
 * Whether the cell holds the pinned run's picture beside the current run's.
 */
hasBoth: boolean, };

export type Choice = { label: string, };

export type CodeLine = { text: string, depth: number, isLit: boolean, };

export type Command = { "edit": Edit } | { "openView": string } | { "openExample": string } | { "openGalleryEntry": string } | { "restoreScene": number } | { "restoreModel": number } | { "restoreSeries": number } | "fitModel" | { "runMethod": unknown } | "useBestSettings" | { "showPanel": [string, boolean] } | { "showLayer": [string, boolean] } | { "showEverything": boolean } | { "featurePanels": Array<string> } | { "setCallouts": unknown } | { "startSweep": string } | { "compareInSweep": string | null } | { "openSweepRun": [number, number] } | "returnToSweep" | "closeSweep" | "openEditor" | "openImporter";

export type Control = { 
/**
 * The name by which links, stages, lessons and sweeps refer to the control.
 */
path: string, 
/**
 * The field that a number or a text is entered into.
 */
field: Field, 
/**
 * The command of a button or a switch, or one command for each choice of a menu. The app fills these in.
 */
commands: Array<Command>, label: string, group: Group, input: Input, hint: string | null, canSweep: boolean, };

export type Edit = { "set": [Field, unknown] } | { "pin": boolean } | { "setFullSize": boolean } | "keepData" | { "importData": unknown };

export type EditorDiagnostic = { field: string, 
/**
 * The start of the place, in UTF-16 units, which is how JavaScript counts.
 */
from: number, to: number, message: string, 
/**
 * The text that the user probably meant to write there.
 */
fix: string | null, 
/**
 * Whether the model cannot run. A model that has only warnings still runs.
 */
isError: boolean, };

export type Equation = { tex: string, 
/**
 * How many repeats and loops it is inside.
 */
depth: number, };

export type ExerciseStatus = { goals: Array<GoalStatus>, 
/**
 * The paths of the controls that the exercise asks the reader to change.
 */
free: Array<string>, 
/**
 * The name of something that the exercise holds fixed, and that has been changed.
 */
offLimits: string | null, 
/**
 * The closing text, which is present only when the exercise is done.
 */
moral: string | null, hasSolution: boolean, };

export type Field = { "scene": string } | { "option": string } | { "sweep": string };

export type FreeName = { name: string, isInput: boolean, 
/**
 * A description of the first line that reads the name.
 */
readBy: string, };

export type GalleryEntry = { 
/**
 * The name by which the example is opened and its thumbnail is found.
 */
name: string, view: string, title: string, about: string, 
/**
 * The idea that the example shows, or the paper whose figure it reproduces.
 */
group: string, isFromPaper: boolean, 
/**
 * Further words by which a search finds the example.
 */
keywords: string, };

export type GoalStatus = { label: string, value: string, isMet: boolean, };

export type Group = "example" | "method" | "unknowns" | "model" | "parameters" | "data" | "more" | "display" | "tools";

export type Hover = { tip: string | null, canChoose: boolean, canDrag: boolean, 
/**
 * Whether the mark is dragged from side to side.
 */
slides: boolean, 
/**
 * Whether the run should continue to play when the mark is released.
 */
playsOn: boolean, };

export type Input = { "kind": "number", value: number, whole: boolean, slider: Slider | null, } | { "kind": "choice", chosen: number | null, choices: Array<Choice>, } | { "kind": "switch", value: boolean, } | { "kind": "line", value: string, equations: Array<Equation>, isInUse: boolean, } | { "kind": "expression", value: string, tex: string, } | { "kind": "text", value: string, placeholder: string, isFixed: boolean, } | { "kind": "button", pressed: boolean | null, };

export type Keyword = { signature: string, 
/**
 * A short explanation of a distribution. A function has none.
 */
note: string | null, };

export type Layout = { 
/**
 * The relative sizes of the columns. `rows` has those of the rows.
 */
columns: Array<number>, rows: Array<number>, panels: Array<Cell>, 
/**
 * The place of the tables, if they show.
 */
notes: Area | null, 
/**
 * Whether a stage chose the panels.
 */
isStaged: boolean, };

export type LessonSummary = { name: string, track: string, title: string, summary: string, minutes: number, 
/**
 * The names of the lessons to do first.
 */
needs: Array<string>, 
/**
 * The indices of the steps that have an exercise.
 */
exercises: Array<number>, };

export type Link = { fragment: string, 
/**
 * If the fragment could not hold everything, this is the JSON that `open` takes.
 */
overflow: string | null, };

export type Names = { 
/**
 * The number of values that the model observes at each step.
 */
width: number, states: Array<string>, series: Array<string>, free: Array<FreeName>, 
/**
 * The names by which the model reads the times of its steps.
 */
timeWords: Array<string>, };

export type Page = { view: string, views: Array<string>, 
/**
 * An introductory sentence for a newcomer.
 */
lead: string | null, about: string, 
/**
 * The example's playback speed, in steps a second.
 */
speed: number | null, 
/**
 * The model's equations in TeX, one for each line.
 */
equations: Array<string>, names: Names, 
/**
 * Whether the pictures are of the scene's first run, and not of a study or of values that were set by hand.
 */
showsRun: boolean, isSweep: boolean, 
/**
 * Whether the model's editor and a table of its parameters take the place of the settings.
 */
isWorkbench: boolean, controls: Array<Control>, 
/**
 * The paths of the controls that the stage shows, in the stage's order. Without this list, all controls show.
 */
inSight: Array<string> | null, isEverything: boolean, };

export type Panel = { name: string, 
/**
 * A title of one or two words.
 */
title: string, 
/**
 * A description of the picture, for users who cannot see it.
 */
summary: string, };

export type PlaybackState = { 
/**
 * The position at which to pause. Without one, the run plays from the start.
 */
playhead: number | null, 
/**
 * The playback speed, in steps a second.
 */
speed: number | null, 
/**
 * The name of the panel that is enlarged.
 */
panel: string | null, 
/**
 * The paths of the controls to hide.
 */
hidden: Array<string>, };

export type Question = { text: string, choices: Array<string>, replies: Array<string>, answer: number, };

export type Report = { 
/**
 * A description of the playhead's position. It may hold a user's label, so it is plain text.
 */
moment: string, 
/**
 * A description of what has just happened.
 */
caption: string, 
/**
 * The reason why the picture should not be trusted.
 */
warning: string | null, 
/**
 * The reason why no exact answer is drawn.
 */
noExact: string | null, tables: Array<Table>, 
/**
 * Whether the tables are about something that was clicked, and so show even where the stage has none.
 */
isAskedFor: boolean, code: Array<CodeLine>, 
/**
 * Whether the numbers are incomplete, so that asking for the report again would continue their computation.
 */
isPartial: boolean, };

export type Slider = { low: number, high: number, logarithmic: boolean, };

export type StageToggle = { 
/**
 * The name of the toggle, such as `stage.panels.ess`.
 */
path: string, 
/**
 * The command that shows the panel or layer if it is hidden, and hides it if it is shown.
 */
command: Command, title: string, summary: string | null, isShown: boolean, 
/**
 * Whether this is the only picture, which cannot be removed.
 */
isNeeded: boolean, };

export type StageToggles = { panels: Array<StageToggle>, layers: Array<StageToggle>, };

export type Status = { 
/**
 * The playhead's last position.
 */
end: number, 
/**
 * The last position that has been computed.
 */
reached: number, 
/**
 * The phase of each step that is shown when phases are not played.
 */
rest: number, hasPhases: boolean, 
/**
 * Whether a newer setup is waiting to be shown.
 */
isChanging: boolean, 
/**
 * The numbers of trials done and planned, if a study is shown.
 */
trials: [number, number] | null, 
/**
 * Whether work was stopped before it was done.
 */
isCancelled: boolean, 
/**
 * Whether the work is long enough to need a Cancel button.
 */
canCancel: boolean, isHeld: boolean, 
/**
 * Whether the run was made elsewhere, and so has no seed.
 */
isRecorded: boolean, 
/**
 * A sentence that says how the user's data differs from the model's scale.
 */
scaleMismatch: string | null, 
/**
 * The jobs that should be running.
 */
jobs: Array<number>, };

export type StepContent = { 
/**
 * A key that identifies the step, and that stays the same while the numbers in its text change.
 */
key: string, lesson: string, 
/**
 * The lesson's name, if the lesson is built in.
 */
name: string | null, 
/**
 * The names of the built-in lessons before and after this one.
 */
neighbours: [string | null, string | null], 
/**
 * The index of the step, from 0.
 */
step: number, steps: number, title: string, text: string, derivation: string, 
/**
 * The part of the book that treats the step in full, as `chapter#section`.
 */
section: string | null, question: Question | null, task: ExerciseStatus | null, 
/**
 * Whether the reader has changed the step's scene, or how it is shown.
 */
isChanged: boolean, 
/**
 * Whether the picture now has another view, model or method than the one that the step's text describes.
 */
isOffSubject: boolean, 
/**
 * The end of the run, if the step is meant to be played. Such a step starts playing or gives a speed.
 */
playsTo: number | null, 
/**
 * The lesson's references, which only the last step has.
 */
references: Array<string>, };

export type Table = { 
/**
 * The title, and then a heading for each column of values.
 */
header: Array<string>, rows: Array<Array<string>>, };

export type Work = { 
/**
 * A number that stays the same during edits, and changes when the user's scene, model or series is replaced.
 */
number: number, 
/**
 * The model and the data, in words.
 */
title: string, 
/**
 * The view and the method, in words.
 */
detail: string, 
/**
 * Whether the work differs from the example or the lesson that it came from.
 */
isChanged: boolean, 
/**
 * Whether the work has a model, a series, priors or callouts that the user supplied.
 */
isAuthored: boolean, hasTypedModel: boolean, hasSeries: boolean, 
/**
 * The name of the recorded run, whose arrays the link may only name.
 */
run: string | null, 
/**
 * The setup, as a link of any length.
 */
link: string, 
/**
 * The JSON of what the setup does not hold: data that the editor set aside, and the settings of other methods.
 */
context: string, };
