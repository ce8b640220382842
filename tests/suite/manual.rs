//! Runs what the README and the manual show. In a `console` block a line after `$ ` is a command, and
//! each line under it must be in its output; `...` stands for lines that are left out.

#![cfg(unix)]

use std::path::Path;
use std::process::Command;

use crate::support::*;

fn check_page(page: &Path) -> usize {
    let (text, folder) = (std::fs::read_to_string(page).unwrap(), Folder::new());
    std::os::unix::fs::symlink(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("data"),
        folder.path("data"),
    )
    .unwrap();
    let search_path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let blocks = text
        .split("```console")
        .skip(1)
        .map(|block| block.split("```").next().unwrap());
    let examples: Vec<&str> = blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .collect();
    for example in &examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let command = command.replace("cargo run --release --", "hurstkit");
        let mut shell = Command::new("bash");
        let ran = shell
            .args(["-c", &format!("exec 2>&1; {command}")])
            .current_dir(folder.path(""))
            .env("PATH", &search_path)
            .output()
            .unwrap();
        let output = String::from_utf8(ran.stdout).unwrap();
        assert_eq!(
            ran.status.success(),
            !shown.starts_with("error"),
            "{}: {command}\n{output}",
            page.display()
        );
        let absent = shown
            .lines()
            .find(|line| !output.contains(line.trim_end_matches("...").trim_end()));
        assert_eq!(absent, None, "{}: {command}\n{output}", page.display());
    }
    examples.len()
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let commands: usize = pages
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
        .map(|page| check_page(&page))
        .sum();
    assert!(commands >= 8);
}
