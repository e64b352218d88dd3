//! Writes the JavaScript bindings of a wasm file: `bind WASM FOLDER keep-names|strip-names`.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let [wasm, folder, names] = args.as_slice() else {
        bail!("Usage: bind WASM FOLDER keep-names|strip-names");
    };
    let is_stripped = names == "strip-names";
    Bindgen::new()
        .input_path(wasm)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(is_stripped)
        .remove_producers_section(is_stripped)
        .generate(folder)
}
