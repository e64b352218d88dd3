// Builds and inspects the commands that the engine carries out.
import type { Command, Edit, Field } from "./types/page.ts";

export function set(field: Field, value: unknown): Command {
  return { edit: { set: [field, value ?? null] } };
}

/** Returns the edit that a command makes, unless the command is of another kind or the edit carries no value. */
export function editOf(command: Command): Exclude<Edit, string> | undefined {
  const edit = typeof command === "object" && "edit" in command ? command.edit : undefined;
  return typeof edit === "object" ? edit : undefined;
}

/** Returns the value that a command gives to the scene's field at `path`, or undefined if it does not set that field. */
export function valueSetAt(command: Command, path: string): unknown {
  const edit = editOf(command);
  if (!edit || !("set" in edit)) return undefined;
  const [field, value] = edit.set;
  return "scene" in field && field.scene === path ? value : undefined;
}

/** Returns whether a command replaces the whole setup with another one. */
export function replacesSetup(command: Command): boolean {
  if (typeof command === "string") return command === "fitModel";
  return (
    "openView" in command ||
    "runMethod" in command ||
    "openExample" in command ||
    "openGalleryEntry" in command ||
    "restoreScene" in command
  );
}
