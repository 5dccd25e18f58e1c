//! What `hde-auto` promises beyond the other algorithms.

use std::ops::ControlFlow;

use frente_algorithms::Setup;
use frente_core::{Context, FnProblem, Problem, Shape};
use ndarray::array;

use crate::support::{line_problem, mixed_problem, run};

#[test]
fn units_that_differ_by_a_power_of_two_choose_the_same_designs() {
    let plain = mixed_problem();
    let rescaled = FnProblem::from_shape(plain.shape().clone(), |x, f, g| {
        plain.evaluate(x, f, g, &Context::default()).unwrap();
        f[0] *= (1u64 << 40) as f64;
        f[2] /= (1u64 << 30) as f64;
    });
    let [plain, rescaled] =
        [&plain, &rescaled].map(|problem| run("hde-auto", problem, 6000).solve().unwrap());
    assert_eq!(
        plain.solutions().variables(),
        rescaled.solutions().variables()
    );
}

#[test]
fn memory_stays_bounded_when_every_point_is_on_the_front() {
    let problem =
        FnProblem::new(&[(0.0, 1.0)], 2, |x, f| f.copy_from_slice(&[x[0], -x[0]])).unwrap();
    let mut long = run("hde-auto", &problem, 30_000);
    long.advance(|_| ControlFlow::Continue(())).unwrap();
    // Keeping everything would take 720,000 bytes.
    assert!(long.checkpoint().unwrap().to_bytes().len() < 60_000);
}

#[test]
fn the_answer_on_a_line_is_nearly_the_evenly_spaced_optimum() {
    let outcome = run("hde-auto", &line_problem(), 8000).solve().unwrap();
    let volume =
        frente_indicators::hypervolume(outcome.solutions().objectives(), &[1.1, 1.1]).unwrap();
    let optimum = 1.21 - 0.5 - 0.5 / 35.0;
    assert!(volume > 0.998 * optimum, "{volume}");
}

/// The box is that of Tanabe and Ishibuchi's best known front. In it, pymoo's SMS-EMOA reaches
/// 1.0439, and a search that misses the front's ends 1.041.
#[test]
fn the_thin_ends_of_re34_are_found() {
    let problem = frente_problems::by_name("re34", &Default::default()).unwrap();
    let ideal = array![1661.7078, 6.1428, 0.0394];
    let range = array![1695.2002, 10.7454, 0.264] - &ideal;
    let mut volumes = [1, 2, 3, 4, 5].map(|seed| {
        let setup = Setup::new("hde-auto").with_population(100);
        let algorithm = setup.with_evaluations(10_000).build(&*problem).unwrap();
        let run = frente_algorithms::Run::new(&*problem, algorithm, seed).unwrap();
        let scaled = (&run.solve().unwrap().solutions().objectives() - &ideal) / &range;
        frente_indicators::hypervolume(scaled.view(), &[1.1; 3]).unwrap()
    });
    volumes.sort_by(f64::total_cmp);
    assert!(volumes[2] > 1.0439, "{volumes:?}");
}

#[test]
fn scouts_cross_an_infeasible_band() {
    let shape = Shape::real(&[(0.0, 1.0); 12], 2)
        .unwrap()
        .with_constraints(1)
        .unwrap();
    let problem = FnProblem::from_shape(shape, |x, f, g| {
        let distance: f64 = x[1..].iter().map(|x| (x - 0.2).abs()).sum();
        f.copy_from_slice(&[x[0] + distance, 1.0 - x[0] + distance]);
        g[0] = 1.0 - (distance - 1.3).abs();
    });
    let least_sum = |scouts| {
        let setup = Setup::new("hde-auto")
            .with_setting("scouts", scouts)
            .with_evaluations(10_000);
        let run = frente_algorithms::Run::new(&problem, setup.build(&problem).unwrap(), 1).unwrap();
        run.solve().unwrap().solutions().objectives().row(0).sum()
    };
    assert!(least_sum("on") < 1.6 && least_sum("off") > 5.0);
}

#[test]
fn the_default_sizes_itself_by_the_budget() {
    let problem = line_problem();
    let sized = |evaluations| {
        let built = Setup::default()
            .with_evaluations(evaluations)
            .build(&problem)
            .unwrap();
        assert_eq!(built.name(), "hde-auto");
        built.population_size()
    };
    assert_eq!([50, 400, 10_000, u64::MAX].map(sized), [8, 24, 104, 120]);
}
