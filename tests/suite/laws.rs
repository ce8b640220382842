//! Every law against its own definitions: each function is the integral, or the inverse, of
//! another.

use hurstkit::law::Law;

use crate::support::*;

const CONTINUOUS: [&str; 12] = [
    "exp",
    "uniform",
    "pareto:shape=1.5",
    "pareto:shape=6",
    "lomax:shape=1.5",
    "lomax:shape=7",
    "weibull:shape=0.8",
    "weibull:cv=0.3",
    "gamma:cv=2",
    "lognormal:cv=1",
    "hyperexp:cv=2",
    "beta:u=0.5,v=2",
];

fn each_law() -> impl Iterator<Item = Law> {
    CONTINUOUS
        .iter()
        .map(|text| text.parse::<Law>().unwrap().with_mean(3.0).unwrap())
}

/// E[term(X)] by the midpoint rule over the logit of the probability.
fn expectation(law: &Law, term: impl Fn(f64) -> f64) -> f64 {
    let at = |step: i32| {
        let chance = (1.0 + (-0.02 * f64::from(step)).exp()).recip();
        0.02 * chance * (1.0 - chance) * term(law.quantile(chance).unwrap())
    };
    (-1500..=1500).map(at).sum()
}

#[test]
fn the_density_is_the_slope_of_the_cdf_and_the_quantile_its_inverse() {
    for law in each_law() {
        for chance in [0.001, 0.2, 0.5, 0.9, 0.999] {
            let x = law.quantile(chance).unwrap();
            assert_near(law.cdf(x), chance, 1e-9);
            let slope = (law.cdf(x * (1.0 + 1e-6)) - law.cdf(x * (1.0 - 1e-6))) / (2e-6 * x);
            assert_near(law.density(x) / slope, 1.0, 1e-4);
        }
        assert_eq!(law.cdf(-1.0), 0.0);
        assert_eq!(law.density(-1.0), 0.0);
        assert_eq!(law.cdf(f64::INFINITY), 1.0);
    }
}

#[test]
fn moments_entropy_and_transform_are_their_integrals() {
    for law in each_law() {
        assert_near(expectation(&law, |x| x), 3.0, 1e-3);
        for order in 2..=4 {
            let has_power_tail = matches!(law.name(), "pareto" | "lomax");
            let is_infinite = has_power_tail && law.parameters()[0].1 <= f64::from(order);
            assert_eq!(law.moment(order).is_infinite(), is_infinite, "{law}");
            if !is_infinite {
                let moment = expectation(&law, |x| x.powi(order as i32));
                assert_near(moment / law.moment(order), 1.0, 1e-3);
            }
        }
        let entropy = expectation(&law, |x| -law.density(x).ln());
        assert_near(entropy, law.entropy(), 1e-6);
        for s in [0.0, 0.1, 4.0] {
            let transform = expectation(&law, |x| (-s * x).exp());
            assert_near(transform, law.laplace(s).unwrap(), 1e-9);
        }
    }
}

#[test]
fn draws_follow_the_cdf() {
    for law in each_law() {
        assert_follows(law.draws(1).take(20_000).collect(), |x| law.cdf(x), 1.0);
    }
}

#[test]
fn laws_without_a_density() {
    let constant = Law::det().with_mean(2.0).unwrap();
    assert_eq!(constant.cdf(1.9), 0.0);
    assert_eq!(constant.cdf(2.0), 1.0);
    assert_eq!(constant.cv(), 0.0);
    assert_eq!(constant.draws(0).next(), Some(2.0));
    assert_near(constant.laplace(1.5).unwrap(), (-3.0_f64).exp(), 1e-15);

    let sample = Law::empirical(&[4.0, 1.0, 1.0, 2.0]).unwrap();
    assert_eq!(sample.mean(), 2.0);
    assert_eq!(sample.moment(2), 5.5);
    assert_eq!(sample.cdf(1.0), 0.5);
    assert_eq!(sample.quantile(0.6), Some(2.0));
    let total: f64 = sample.draws(0).take(40_000).sum();
    assert_near(total / 40_000.0, 2.0, 0.03);

    let error = Law::empirical(&[1.0, f64::NAN]).unwrap_err();
    assert!(error.to_string().contains("index 1"));
}

/// Table 1 of Samouylov and others (2020), whose 49.17 is 49.31.
#[test]
fn skewness_and_kurtosis_at_a_cv_of_2() {
    for (name, skewness, kurtosis) in [
        ("gamma", 4.0, 24.0),
        ("weibull", 5.58, 57.75),
        ("hyperexp", 5.875, 49.31),
    ] {
        let law: Law = format!("{name}:cv=2").parse().unwrap();
        assert_near(law.cv(), 2.0, 1e-9);
        assert_near(law.skewness().unwrap(), skewness, 0.006);
        assert_near(law.kurtosis().unwrap(), kurtosis, 0.006);
    }
}

#[test]
fn a_law_reads_back_and_a_bad_one_is_shown_a_good_one() {
    for law in each_law() {
        assert_eq!(
            law.to_string().parse::<Law>().unwrap().parameters(),
            law.parameters()
        );
    }
    for bad in [
        "pareto",
        "pareto:1.5",
        "pareto:shape=-1",
        "pareto:shape=x",
        "pareto:shape=2,cv=1",
        "paretto",
    ] {
        let error = bad.parse::<Law>().unwrap_err();
        assert!(error.to_string().contains("pareto:shape=1.5"), "{bad}");
    }
    let error = Law::lomax(1.0).unwrap().with_mean(1.0).unwrap_err();
    assert!(error.to_string().contains("no finite mean"));
}

#[test]
fn a_constructor_gives_the_law_of_its_spec_or_the_same_error() {
    let laws = [
        (Ok(Law::exp()), "exp"),
        (Ok(Law::det()), "det"),
        (Law::uniform().with_scale(4.0), "uniform:scale=4"),
        (Law::pareto(1.5), "pareto:shape=1.5"),
        (Law::lomax(2.5), "lomax:shape=2.5"),
        (Law::weibull(0.8), "weibull:shape=0.8"),
        (Law::gamma(3.0), "gamma:shape=3"),
        (Law::lognormal(1.2), "lognormal:shape=1.2"),
        (Law::hyperexp(2.0), "hyperexp:cv=2"),
        (Law::beta(0.5, 2.0), "beta:u=0.5,v=2"),
    ];
    for (law, spec) in laws {
        assert_eq!(law.unwrap().to_string(), spec);
    }
    let refused = [
        (Law::pareto(-1.0), "pareto:shape=-1"),
        (Law::gamma(f64::NAN), "gamma:shape=NaN"),
        (Law::beta(1.0, 0.0), "beta:u=1,v=0"),
    ];
    for (law, spec) in refused {
        assert_eq!(law.unwrap_err(), spec.parse::<Law>().unwrap_err());
    }
    assert!(Law::exp().with_scale(0.0).is_err());
}
