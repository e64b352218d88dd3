//! The shape of the code: which folder may use which, and the declarations that are made from it.

use std::path::Path;

fn source_of(path: &Path) -> String {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_of(&entry.unwrap().path())).collect(),
        Err(_) => std::fs::read_to_string(path)
            .or_else(|_| std::fs::read_to_string(path.with_extension("rs")))
            .unwrap(),
    }
}

/// In the order in which the file declares them.
fn modules_of(path: &Path) -> Vec<String> {
    let name = |line: &str| Some(line.strip_prefix("pub mod ")?.trim_end_matches(';').to_owned());
    source_of(path).lines().filter_map(name).collect()
}

#[test]
fn a_folder_uses_only_those_declared_before_it() {
    for root in ["src", "crates/engine/src"].map(|root| Path::new(env!("CARGO_MANIFEST_DIR")).join(root)) {
        let modules = modules_of(&root.join("lib.rs"));
        assert!(modules.len() > 5);
        for (place, module) in modules.iter().enumerate() {
            let source = source_of(&root.join(module));
            for later in &modules[place + 1..] {
                assert!(!source.contains(&format!("crate::{later}::")), "{module} uses {later}");
            }
        }
    }
}

#[test]
fn no_view_uses_another_and_the_app_names_none() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let views = modules_of(&root.join("views/mod.rs"));
    assert_eq!(views.len(), particlescope::views::VIEWS.len());
    for view in &views {
        let others = views.iter().filter(|&other| other != view).map(|other| format!("views/{other}"));
        for folder in others.chain(["app".to_owned()]) {
            assert!(
                !source_of(&root.join(&folder)).contains(&format!("views::{view}")),
                "{folder} uses {view}"
            );
        }
    }
}

#[cfg(feature = "typescript")]
#[test]
fn the_typescript_declarations_are_current() {
    for (name, text) in particlescope::typescript::files() {
        let path = format!("{}/www/types/{name}", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_TYPES").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert_eq!(
            std::fs::read_to_string(path).unwrap().replace('\r', ""),
            text,
            "run again with UPDATE_TYPES=1"
        );
    }
}
