//! Runs what the README and the manual show. In a `console` block a line after `$ ` is a command,
//! and each line under it must be in its output; `...` stands for lines that are left out.

#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Output};

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each command of a page, with the lines that are shown under it.
fn examples(page: &str) -> Vec<(&str, &str)> {
    let mut examples = Vec::new();
    for rest in page.split("```console").skip(1) {
        let (block, _) = rest.split_once("```").unwrap();
        for example in block.split("\n$ ").skip(1) {
            examples.push(example.split_once('\n').unwrap_or((example, "")));
        }
    }
    examples
}

/// Runs `command` in a shell that finds the binary, with its messages among its output.
fn in_shell(command: &str, folder: &Folder) -> Output {
    let command = command.replace("cargo run --release --", "hurstkit");
    let binaries = Path::new(BINARY).parent().unwrap().display();
    let search_path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    Command::new("bash")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .current_dir(folder.path(""))
        .env("PATH", search_path)
        .output()
        .unwrap()
}

/// Returns the number of commands that it ran.
fn check_page(page: &Path) -> usize {
    let folder = Folder::new();
    std::os::unix::fs::symlink(Path::new(ROOT).join("data"), folder.path("data")).unwrap();
    let text = std::fs::read_to_string(page).unwrap();
    let examples = examples(&text);
    for (command, shown) in &examples {
        let ran = in_shell(command, &folder);
        let output = String::from_utf8(ran.stdout).unwrap();
        let context = format!("{}: {command}\n{output}", page.display());
        assert_eq!(
            ran.status.success(),
            !shown.starts_with("error"),
            "{context}"
        );
        for line in shown.lines() {
            let line = line.trim_end_matches("...").trim_end();
            assert!(output.contains(line), "no {line:?} in {context}");
        }
    }
    examples.len()
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let root = Path::new(ROOT);
    let mut commands = check_page(&root.join("README.md"));
    for entry in root.join("docs").read_dir().unwrap() {
        let page = entry.unwrap().path();
        if page.extension() == Some("md".as_ref()) {
            commands += check_page(&page);
        }
    }
    assert!(commands >= 8);
}
