use frente_core::Random;
use ndarray::{Array2, Axis, array, s};
use proptest::prelude::*;

use super::*;
use crate::testing::{grid, near_sphere, seeded};

const INFINITY: f64 = f64::INFINITY;

/// The first row of each distinct point.
fn distinct(points: &Array2<f64>) -> Vec<usize> {
    let is_first = |&row: &usize| (0..row).all(|earlier| points.row(earlier) != points.row(row));
    (0..points.nrows()).filter(is_first).collect()
}

fn range(points: &Array2<f64>, objective: usize) -> f64 {
    let column = points.column(objective);
    column.fold(-INFINITY, |a, &b| a.max(b)) - column.fold(INFINITY, |a, &b| a.min(b))
}

fn plain_crowding(points: &Array2<f64>, is_literal: bool) -> Vec<f64> {
    let mut scores = vec![0.0; points.nrows()];
    for objective in 0..points.ncols() {
        let range = range(points, objective);
        let value = |row: usize| points[[row, objective]];
        let key = |row: usize| (value(row), points.row(row).to_vec());
        let mut order = match (is_literal, range > 0.0) {
            (true, _) => (0..points.nrows()).collect(),
            (false, true) => distinct(points),
            (false, false) => continue,
        };
        order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap());
        for (place, &row) in order.iter().enumerate() {
            scores[row] += if place == 0 || place == order.len() - 1 {
                INFINITY
            } else if range == 0.0 {
                0.0
            } else {
                (value(order[place + 1]) - value(order[place - 1])) / range
            };
        }
    }
    scores
}

/// Minus DEP, straight from the formula.
fn plain_dep(points: &Array2<f64>) -> Vec<f64> {
    let rows = distinct(points);
    let ranges: Vec<(usize, f64)> = (0..points.ncols())
        .map(|j| (j, range(points, j)))
        .filter(|r| r.1 > 0.0)
        .collect();
    let distances = |a: usize| {
        let square = |b: usize, &(j, range): &(usize, f64)| {
            let difference = (points[[a, j]] - points[[b, j]]) / range;
            difference * difference
        };
        let others = rows.iter().filter(|&&b| b != a);
        let mut all: Vec<f64> = others
            .map(|&b| ranges.iter().map(|r| square(b, r)).sum::<f64>().sqrt())
            .collect();
        all.sort_by(f64::total_cmp);
        all
    };
    let all: Vec<f64> = rows.iter().flat_map(|&row| distances(row)).collect();
    let least = all.iter().copied().fold(INFINITY, f64::min);
    let spread = all.iter().copied().fold(0.0, f64::max) - least;
    let mut scores = vec![-INFINITY; points.nrows()];
    for &row in &rows {
        let own = distances(row);
        let variance =
            own.iter().map(|d| (d - spread) * (d - spread)).sum::<f64>() / own.len() as f64;
        let neighbours: f64 = own
            .iter()
            .take(points.ncols())
            .map(|d| spread / (d + least))
            .sum();
        scores[row] = if rows.len() <= points.ncols() {
            INFINITY
        } else {
            -variance.sqrt() - neighbours
        };
    }
    for &(j, _) in &ranges {
        let compare = |a: &&usize, b: &&usize| points[[**a, j]].total_cmp(&points[[**b, j]]);
        scores[*rows.iter().min_by(compare).unwrap()] = INFINITY;
        scores[*rows.iter().max_by(compare).unwrap()] = INFINITY;
    }
    scores
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| a == b || (a - b).abs() / b.abs().max(1.0) <= tolerance;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(close),
        "{found:?} is not {expected:?}"
    );
}

fn any_points() -> impl Strategy<Value = Array2<f64>> {
    (0..40usize, 1..6usize, any::<bool>(), any::<u64>()).prop_map(
        |(count, objectives, ties, seed)| {
            let random = &mut Random::new(seed);
            if ties {
                grid(count, objectives, random)
            } else {
                near_sphere(count, objectives, 0.1, random)
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn crowding_follows_its_definition(points in any_points()) {
        assert_eq!(Crowding::new().scores(points.view()).unwrap(), plain_crowding(&points, false));
        assert_eq!(Crowding::literal().scores(points.view()).unwrap(), plain_crowding(&points, true));
    }

    #[test]
    fn dep_follows_its_formula(points in any_points()) {
        assert_close(Dep::new().scores(points.view()).unwrap(), &plain_dep(&points), 1e-12);
    }

    #[test]
    fn crowding_prunes_as_if_scored_afresh(points in any_points(), count in 0..30usize) {
        let rows = distinct(&points);
        let expected = if rows.len() <= count {
            with_copies(&rows, points.nrows(), count)
        } else {
            prune_by_rescoring(&mut Crowding::new(), points.view(), rows, count).unwrap()
        };
        assert_eq!(Crowding::new().prune(points.view(), count).unwrap(), expected);
        let (mut literal, rows) = (Crowding::literal(), (0..points.nrows()).collect());
        let expected = prune_by_rescoring(&mut literal, points.view(), rows, count).unwrap();
        assert_eq!(literal.prune(points.view(), count).unwrap(), expected);
    }

    #[test]
    fn updated_dep_has_the_bits_of_a_fresh_one(pool in any_points(), seed: u64) {
        let mut random = Random::new(seed);
        let mut rows: Vec<usize> = (0..pool.nrows() * 2 / 3).collect();
        let mut dep = Dep::new();
        for _ in 0..40 {
            for _ in 0..random.below(3).min(rows.len()) {
                rows.remove(random.below(rows.len()));
            }
            for _ in 0..random.below(3) {
                let row = random.below(pool.nrows());
                if row < pool.nrows() && (!rows.contains(&row) || random.chance(0.1)) {
                    rows.push(row);
                }
            }
            let points = pool.select(Axis(0), &rows);
            assert_eq!(dep.scores(points.view()), Dep::new().scores(points.view()));
        }
    }

    #[test]
    fn every_estimator_keeps_the_count_asked_for(points in any_points(), count in 0..30usize) {
        let points = points.slice(s![..points.nrows().min(16), ..]);
        for estimator in Estimator::ALL {
            let mut density = estimator.build();
            assert!(!density.scores(points).unwrap().iter().any(|score| score.is_nan()));
            for rows in [density.truncate(points, count).unwrap(), density.prune(points, count).unwrap()] {
                assert_eq!(rows.len(), count.min(points.nrows()));
                assert!(rows.is_sorted_by(|a, b| a < b));
            }
        }
    }
}

#[test]
fn dep_gives_the_worked_example() {
    let points = array![
        [10.0, 0.0, 0.0],
        [0.0, 20.0, 0.0],
        [0.0, 0.0, 10.0],
        [4.0, 6.0, 3.0],
        [3.0, 9.0, 3.0],
        [2.0, 4.0, 6.0]
    ];
    let expected = [
        INFINITY, INFINITY, INFINITY, -7.685852, -7.631242, -6.826035,
    ];
    assert_close(Dep::new().scores(points.view()).unwrap(), &expected, 1e-7);
    assert_eq!(Dep::new().prune(points.view(), 5).unwrap(), [0, 1, 2, 4, 5]);
}

#[test]
fn pruning_keeps_one_of_a_cluster_that_truncation_empties() {
    let line = [0.0, 10.0, 49.0, 50.0, 52.0, 90.0, 100.0];
    let points = Array2::from(line.map(|x| [x, 100.0 - x]).to_vec());
    assert_eq!(
        Crowding::new().truncate(points.view(), 4).unwrap(),
        [0, 1, 5, 6]
    );
    assert_eq!(
        Crowding::new().prune(points.view(), 4).unwrap(),
        [0, 2, 5, 6]
    );
}

#[test]
fn hypervolume_scores_are_exclusive_volumes() {
    let points = array![[1.0, 3.0], [2.0, 2.0], [3.0, 0.0], [3.0, 0.0]];
    let mut density = HypervolumeContribution::new().with_reference(&[5.0, 5.0]);
    assert_eq!(
        density.scores(points.view()).unwrap(),
        [2.0, 1.0, 4.0, -INFINITY]
    );
    assert_eq!(density.prune(points.view(), 2).unwrap(), [0, 2]);
}

#[test]
fn scores_do_not_depend_on_units() {
    let points = near_sphere(30, 3, 0.0, &mut Random::new(1)) - 0.5;
    let rescaled = &points * &array![f64::MAX, 1e-300, 7.0] * array![1.9, 1.0, 1.0];
    for estimator in Estimator::ALL {
        let expected = estimator.build().scores(points.view()).unwrap().to_vec();
        assert_close(
            estimator.build().scores(rescaled.view()).unwrap(),
            &expected,
            1e-12,
        );
    }
}

#[test]
fn values_that_are_not_finite_are_named() {
    for estimator in Estimator::ALL {
        let error = estimator
            .build()
            .scores(array![[0.0, 1.0], [INFINITY, 0.0]].view())
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            "row 2 has inf in objective 1; values must be finite"
        );
    }
}

#[test]
fn estimators_are_found_by_name() {
    assert_eq!("DEP".parse(), Ok(Estimator::Dep));
    assert!(
        "crouding"
            .parse::<Estimator>()
            .unwrap_err()
            .to_string()
            .contains("`crowding`?")
    );
}
