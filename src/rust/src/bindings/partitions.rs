//! Entry points for clusterings that are given as labels, and for the graph that makes some.

use extendr_api::{extendr, extendr_module, Robj};
use rayon::prelude::*;

use super::convert::{
    items, matrix_view, r_assignments, r_attempt, r_counts, r_fitted, r_list, r_matrix, Fields,
};
use super::discrepancy::{r_scores, scorer};
use super::mixture::{mixtures, r_mixture, read_family};
use super::run::{guard, Run};
use crate::data::{Matrix, Rows};
use crate::error::{Error, Result};
use crate::fit::graph::sweep::{partitions, Sweep};
use crate::fit::graph::vote::Electorate;
use crate::fit::mixture::em::Em;
use crate::fit::mixture::score::score_labels;
use crate::fit::Stopping;
use crate::neighbours::Neighbours;
use crate::numeric::vector::arg_max;

/// R's labels, which count from 1.
pub fn labels(value: &Robj) -> Result<&[i32]> {
    value.as_integer_slice().ok_or_else(|| Error::Internal("expected integer labels".into()))
}

pub fn from_zero(labels: &[i32]) -> (Vec<usize>, usize) {
    let groups = labels.iter().copied().max().unwrap_or(0) as usize;
    (labels.iter().map(|&label| label as usize - 1).collect(), groups)
}

#[extendr]
fn rust_graph_partitions(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (points, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let sweep = Sweep {
            neighbours: spec.count("neighbours")?,
            resolutions: &spec.numbers("resolutions")?,
            restarts: spec.count("restarts")?,
        };
        let seed = run.seed.stage("graph");
        let found = run.execute(|monitor| partitions(points, &sweep, seed, monitor))?;
        Ok(r_list(found.iter().map(|labels| r_counts(labels.iter().map(|label| label + 1)))))
    })
}

// The search that graphs are built on, so that tests and benchmarks can check it. Returns the `k`
// nearest rows to each of the `asked` ones.
#[extendr]
fn rust_neighbours(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (points, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let k = spec.count("k")?;
        let (found, _) = run.execute(|monitor| Neighbours::find(&Rows::new(points), k, monitor))?;
        let nearest =
            |row: f64| r_counts(found.of(row as usize - 1).iter().map(|&i| i as usize + 1));
        Ok(r_list(spec.numbers("asked")?.into_iter().map(nearest)))
    })
}

#[extendr]
fn rust_partition_fit(x: Robj, family: Robj, labelings: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, family) = (matrix_view(&x)?, &*read_family(&family)?);
        let labelings = items(&labelings)?;
        let labelings: Vec<&[i32]> = labelings.iter().map(labels).collect::<Result<_>>()?;
        let fits: Vec<Result<_>> = Run::new(&run)?.execute(|monitor| {
            let em = Em { family, data, monitor };
            let describe = |labeling: &&[i32]| {
                let (labels, groups) = from_zero(labeling);
                let unmoved = Stopping { tolerance: 0.0, max_iterations: 0 };
                let mut fit = em.run(em.fit_labels(&labels, groups)?, unmoved)?;
                fit.log_likelihood += family.log_base_measure(data);
                Ok(fit)
            };
            Ok(labelings.par_iter().map(describe).collect())
        })?;
        Ok(r_list(
            fits.iter()
                .map(|attempt| r_attempt(attempt, |fit| r_fitted(fit, r_mixture(&fit.model)))),
        ))
    })
}

#[extendr]
fn rust_partition_score(x: Robj, family: Robj, fits: Robj, discrepancy: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, family, run) = (matrix_view(&x)?, &*read_family(&family)?, Run::new(&run)?);
        let (scorer, seed) = (scorer(&discrepancy)?, run.seed.stage("score"));
        let labelings: Vec<Robj> =
            Fields::each(&fits)?.iter().map(|fit| fit.get("labels")).collect::<Result<_>>()?;
        let labelings: Vec<&[i32]> = labelings.iter().map(labels).collect::<Result<_>>()?;
        let fits = mixtures(family, &fits)?;
        let scores: Vec<_> = run.execute(|monitor| {
            monitor.plan(fits.iter().map(|fit| fit.k()).sum());
            let em = Em { family, data, monitor };
            (fits.par_iter().zip(&labelings))
                .map(|(fit, labeling)| {
                    score_labels(
                        em.posterior(fit),
                        from_zero(labeling).0,
                        &scorer,
                        seed.child(fit.k()),
                    )
                })
                .collect()
        })?;
        Ok(r_list(scores.iter().map(|one| r_scores(one))))
    })
}

// A query whose `known` label is positive keeps it, and the vote gives only its confidence.
#[extendr]
fn rust_vote(x: Robj, queries: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (queries, spec, run) = (matrix_view(&queries)?, Fields::new(&spec)?, Run::new(&run)?);
        let (own, groups) = from_zero(labels(&spec.get("labels")?)?);
        let electorate = Electorate {
            points: matrix_view(&x)?,
            labels: &own,
            groups,
            voters: spec.count("voters")?,
        };
        if spec.flag("probabilities")? {
            let shares =
                run.execute(|monitor| electorate.map_shares(queries, monitor, |_, shares| shares))?;
            return Ok(r_matrix(&Matrix::from_fn(queries.rows, groups, |i, j| shares[i][j])));
        }
        let known = spec.get("known")?;
        let known = labels(&known)?;
        let assign = |query: usize, shares: Vec<f64>| {
            let label = (known[query] as usize)
                .checked_sub(1)
                .unwrap_or_else(|| arg_max(shares.iter().copied()));
            (label, shares[label])
        };
        Ok(r_assignments(&run.execute(|monitor| electorate.map_shares(queries, monitor, assign))?))
    })
}

extendr_module! {
    mod partitions;
    fn rust_graph_partitions;
    fn rust_neighbours;
    fn rust_partition_fit;
    fn rust_partition_score;
    fn rust_vote;
}
