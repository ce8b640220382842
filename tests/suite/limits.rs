//! Work that outgrows memory ends in a refusal that names the limit, and never in an abort.

use crate::forms::xlsx;
use crate::support::*;

/// Runs the binary with 2 GB of address space, on two threads whatever the machine has.
#[cfg(target_os = "linux")]
fn in_two_gigabytes(folder: &Folder, arguments: &str) -> Ran {
    let output = std::process::Command::new("sh")
        .args(["-c", r#"ulimit -v 2000000 && exec "$0" "$@""#, BINARY])
        .args(arguments.split_whitespace())
        .env("RAYON_NUM_THREADS", "2")
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    Ran {
        status: output.status.code().expect("no signal ends it"),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

#[cfg(target_os = "linux")]
#[track_caller]
fn assert_refused(folder: &Folder, arguments: &str, remedy: &str) {
    let ran = in_two_gigabytes(folder, arguments);
    assert_ne!(ran.status, 0);
    assert_eq!(ran.out, "");
    assert_says(&ran.err, &["limit on memory", remedy]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_generator_refuses_what_it_cannot_hold() {
    for model in [
        "fgn --hurst 0.8 --length 134217728",
        "renewal --law exp --hurst 0.8 --length 134217728",
        "renewal --law exp --length 1000000000000 --json",
        "onoff --shape 1.5 --length 1000000000000 --json",
    ] {
        assert_refused(&Folder::new(), &format!("generate {model}"), "--length");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn sparse_groups_are_refused_before_their_bins_are_made() {
    let log = lines("link,time,size\n", 0..2000_u64, |_, row| {
        format!("l{},{}.{:03},60", row % 200, row * 43, row * row % 997)
    });
    let batch = "batch in --by link --kind events --bin 1ms";
    assert_refused(&Folder::with(log), batch, "--bin");
}

#[test]
#[cfg(target_os = "linux")]
fn too_many_rows_are_refused_before_the_first_is_made() {
    let folder = Folder::with(pcap(&packets(2000, 1), false, false));
    assert_refused(&folder, "batch in --bin 1us --window 32 --step 1", "--step");
}

#[test]
#[cfg(target_os = "linux")]
fn a_series_that_fits_is_refused_if_its_estimates_do_not() {
    let folder = Folder::with("time\n0\n0.5\n40.1\n");
    assert_refused(&folder, "estimate in --bin 1us", "wider bins");
}

#[test]
fn a_window_too_short_for_any_method_is_one_error() {
    let folder = Folder::with(pcap(&packets(500, 1), false, false));
    folder.fails("batch in --bin 1ms --window 1", 1, &["32", "--window"]);
    assert!(!folder.run("batch in --window 31").err.contains("rows"));
}

/// A note in the last column of a sheet is 16,383 columns from the first.
#[test]
#[cfg(target_os = "linux")]
fn a_far_cell_does_not_make_a_sheet_wide() {
    let values: Vec<f64> = (0..6000).map(|row| f64::from(row * row % 997)).collect();
    let sheet = column(&format!("value{}note\n", ",".repeat(16_383)), values);
    let (_, workbook) = xlsx(&sheet).remove(0);
    let ran = in_two_gigabytes(&Folder::with(workbook), "info in");
    assert_says(&ran.out, &["6,000 values"]);
}
