//! Output under a signal, into a stream, and as a capture that other tools must accept.

#![cfg(unix)]

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::*;

const NOISE: &str = "generate fgn --hurst 0.7 --length 50";

fn file_count(folder: &Folder) -> usize {
    folder.path("").read_dir().unwrap().count()
}

/// Sends a signal once the child has started its draft, beside the one file that was there.
fn signal_at_draft(folder: &Folder, child: &mut Child, signal: i32) {
    while file_count(folder) < 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    let kill = format!("kill -{signal} {}", child.id());
    let sent = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(sent.success());
}

/// SIGTERM stands for all, since a test that runs in the background inherits an ignored Ctrl-C.
#[test]
fn a_signal_leaves_the_old_file_and_no_draft() {
    const SIGTERM: i32 = 15;
    for (command, name) in [("bin - -o", "a.csv"), ("estimate - --plot", "a.svg")] {
        let folder = Folder::new();
        folder.write(name, "old");
        let mut child = folder
            .command(&format!("{command} {name}"))
            .spawn()
            .unwrap();
        signal_at_draft(&folder, &mut child, SIGTERM);
        // Waiting closes the child's input, as the end of a whole pipeline does.
        assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
        assert_eq!(file_count(&folder), 1);
        assert_eq!(folder.text(name), "old");
    }
}

#[test]
fn a_signal_that_the_caller_ignores_stays_ignored() {
    const SIGHUP: i32 = 1;
    let folder = Folder::with("v\n1\n2\n");
    let script = r#"trap '' HUP; exec "$0" bin - -o a.csv"#;
    let mut child = Command::new("sh")
        .args(["-c", script, BINARY])
        .current_dir(folder.path(""))
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    signal_at_draft(&folder, &mut child, SIGHUP);
    let mut input = File::open(folder.path("in")).unwrap();
    std::io::copy(&mut input, child.stdin.as_mut().unwrap()).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.text("a.csv"), "time,value\n0.0,1.0\n1.0,2.0\n");
}

#[test]
fn a_stream_needs_no_extension_and_is_not_replaced() {
    let folder = Folder::with("before\n");
    let table = folder.ok(NOISE);
    assert_eq!(folder.ok(&format!("{NOISE} -o /dev/stdout")), table);
    assert_eq!(folder.ok(&format!("{NOISE} -o /dev/fd/1")), table);
    assert_eq!(folder.run(&format!("{NOISE} -o /dev/stderr")).err, table);
    assert_eq!(folder.ok(&format!("{NOISE} -o /dev/null")), "");

    // As the shell's `>>` opens it.
    let log = File::options().append(true).open(folder.path("in"));
    let mut command = folder.command(&format!("{NOISE} -o /dev/stdout"));
    assert!(command.stdout(log.unwrap()).status().unwrap().success());
    assert_eq!(folder.text("in"), format!("before\n{table}"));

    std::os::unix::fs::symlink("/dev/stdout", folder.path("link.jsonl")).unwrap();
    let lines = folder.ok(&format!("{NOISE} -o link.jsonl"));
    assert!(lines.starts_with("{\"value\":"), "{lines}");
}

/// tshark 4.0 calls a frame under 14 bytes malformed, and tcpdump 4.99 one over 262,144 invalid.
#[test]
fn a_capture_holds_only_sizes_that_its_readers_accept() {
    let folder = Folder::new();
    let model = "generate renewal --law exp --sizes lognormal:cv=100 --mean-size 1e5 --length 999";
    let sizes = numbers(&folder.json(model)["size"]);
    let ran = folder.run(&format!("{model} -o a.pcap"));
    let small = sizes.iter().filter(|&&size| size < 14.0).count();
    let large = sizes.iter().filter(|&&size| size > 262_144.0).count();
    let counts = [format!(" {small} raised"), format!(" {large} lowered")];
    assert_says(&ran.err, &["[frame-size]", &counts[0], &counts[1]]);

    let capture = std::fs::read(folder.path("a.pcap")).unwrap();
    assert_eq!(capture.len(), 24 + 30 * sizes.len());
    for (record, size) in capture[24..].chunks(30).zip(sizes) {
        let wire = size.clamp(14.0, 262_144.0) as u32;
        assert_eq!(record[8..16], words(&[14, wire], false));
    }
}
