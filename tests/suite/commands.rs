//! The fields and the findings of `estimate` and `curve`.

use crate::support::*;

#[test]
fn estimate_gives_each_method_in_the_order_asked() {
    let folder = Folder::new();
    folder.ok("generate fgn --hurst 0.7 --length 32768 -o in.csv");
    let found =
        folder.json("estimate in.csv --method periodogram,rs,aggvar --textbook --scales 8,64,512");
    assert_eq!(found["input"]["format"], "csv");
    assert_eq!(found["input"]["length"], 32768);
    for (at, method) in ["periodogram", "rs", "aggvar"].into_iter().enumerate() {
        let estimate = &found["estimates"][at];
        assert_eq!(estimate["method"], method);
        assert_eq!(estimate["scale_min"], 8.0);
        assert_eq!(estimate["scale_max"], 512.0);
        assert_near(number(&estimate["h"]), 0.7, 0.05);
        assert!(estimate["se"].is_null() && estimate["error"].is_null());
    }
}

#[test]
fn one_method_may_fail_while_another_succeeds() {
    let folder = Folder::new();
    folder.ok("generate fgn --hurst 0.7 --length 50 -o in.csv");
    let found = &folder.json("estimate in.csv --method rs,periodogram --textbook")["estimates"];
    assert!(found[0]["h"].is_number() && found[1]["h"].is_null());
    assert!(found[1]["error"].as_str().unwrap().contains("too short"));
    folder.fails(
        "estimate in.csv --method periodogram --textbook",
        1,
        &["too short"],
    );
}

/// Lozhkovskyi and Levenberg (2017) found 0.78.
#[test]
fn the_curve_is_nearer_the_power_law() {
    let folder = Folder::new();
    let found = folder.json("curve --reps 12 --seed 3 --plot curve.svg");
    for fit in items(&found["fits"]) {
        assert!(number(&fit["rmse_power"]) < number(&fit["rmse_linear"]));
        let exponent = number(&fit["exponent"]);
        assert!(number(&fit["ci_low"]) < exponent && exponent < number(&fit["ci_high"]));
        if fit["method"] == "rs" || fit["method"] == "periodogram" {
            assert_near(exponent, 0.78, 0.08);
        }
    }
    assert_eq!(items(&found["points"]).len(), 40);
    assert_eq!(found["points"][39]["linear"], 0.5);
    assert!(folder.text("curve.svg").contains("shape a"));
}

#[test]
fn the_curve_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    let on = |threads| {
        let mut command = folder.command("curve --reps 4 --length 2048 --json");
        let output = command.env("RAYON_NUM_THREADS", threads).output().unwrap();
        assert!(output.status.success());
        output.stdout
    };
    assert_eq!(on("1"), on("3"));
}

/// Intervals of finite variance have H = 0.5 at large scales.
#[test]
fn curves_of_other_laws() {
    let folder = Folder::new();
    let point = |flags: &str| {
        folder.json(&format!("curve {flags} --reps 8 --method periodogram"))["points"][0].clone()
    };
    let weibull = point("--law weibull --shapes 0.8");
    let gamma = point("--law gamma --cv 2");
    assert_eq!(weibull["weibull"], 0.6);
    assert_eq!(gamma["shape"], 0.25);
    assert!(weibull["power"].is_null());
    assert_near(number(&weibull["h"]), 0.5, 0.02);
    assert_near(number(&gamma["h"]), 0.5, 0.02);
    assert_near(number(&point("--law onoff --shapes 1.2")["h"]), 0.9, 0.06);
}
