//! Entry points for the nearest-neighbour graph.

use extendr_api::{extendr, extendr_module, Robj};

use super::convert::{
    from_list, from_zero, r_assignments, r_column, r_indices, r_list, r_matrix_from,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::data::{labels, points};
use crate::fit::graph::sweep::{partitions, Sweep};
use crate::fit::graph::vote::NeighbourVote;
use crate::neighbours::NeighbourLists;
use crate::numeric::order::arg_max;

from_list!(Sweep { neighbours, resolutions, restarts });

#[extendr]
fn rust_graph_partitions(x: Input, sweep: Sweep, run: Run) -> Robj {
    guard(|| {
        let seed = run.seed.stage("graph");
        let found = run.execute(|monitor| partitions(x.dense()?, &sweep, seed, monitor))?;
        Ok(r_list(&found, |labels| r_indices(labels)))
    })
}

// The `k` nearest rows to each of the `asked` ones. It lets tests and benchmarks check the search.
#[extendr]
fn rust_neighbours(x: Input, k: usize, asked: &[i32], run: Run) -> Robj {
    guard(|| {
        let (found, _) = run
            .execute(|monitor| NeighbourLists::find(&points::row_major(x.dense()?), k, monitor))?;
        Ok(r_list(&from_zero(asked), |&row| r_column(found.of(row), |&near| near as i32 + 1)))
    })
}

// Labels the queries by a vote of the rows of `x`. A query whose `known` label is positive keeps
// it, and the vote gives only its confidence.
#[extendr]
fn rust_vote(
    x: Input,
    labels: &[i32],
    queries: Input,
    known: &[i32],
    voters: usize,
    probabilities: bool,
    run: Run,
) -> Robj {
    guard(|| {
        let (labels, queries) = (&from_zero(labels), queries.dense()?);
        let vote = NeighbourVote { points: x.dense()?, labels, voters };
        if probabilities {
            let rows =
                run.execute(|monitor| vote.map_shares(queries, monitor, |_, row| row.to_vec()))?;
            return Ok(r_matrix_from(rows.len(), labels::count(labels), |i, j| rows[i][j]));
        }
        let assign = |query: usize, shares: &[f64]| {
            let known = (known[query] as usize).checked_sub(1);
            let label = known.unwrap_or_else(|| arg_max(shares.iter().copied()));
            (label, shares[label])
        };
        Ok(r_assignments(&run.execute(|monitor| vote.map_shares(queries, monitor, assign))?))
    })
}

extendr_module! {
    mod graph;
    fn rust_graph_partitions;
    fn rust_neighbours;
    fn rust_vote;
}
