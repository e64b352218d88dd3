//! wasm-bindgen's test runner. It only talks to loopback, so it is built without TLS.

fn main() -> anyhow::Result<()> {
    wasm_bindgen_cli::wasm_bindgen_test_runner::run_cli_with_args(std::env::args_os())
}
