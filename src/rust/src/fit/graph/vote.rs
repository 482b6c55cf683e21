//! Labels for any row, from the labelled rows nearest to it.

use std::sync::OnceLock;

use crate::data::{labels, points};
use crate::error::Result;
use crate::matrix::View;
use crate::monitor::Monitor;
use crate::neighbours::visit_nearest;

pub struct NeighbourVote<'a> {
    pub points: View<'a>,
    pub labels: &'a [usize],
    /// How many of the nearest rows vote.
    pub voters: usize,
}

impl NeighbourVote<'_> {
    /// Applies `read` to each query's number and each group's share of its votes.
    pub fn map_shares<T: Send + Sync>(
        &self,
        queries: View,
        monitor: &Monitor,
        read: impl Fn(usize, &[f64]) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (voters, k) = (self.voters.min(self.points.nrows()), labels::count(self.labels));
        // Nearer rows count for more, which settles ties and lets a small group keep its own.
        let total = (voters * (voters + 1) / 2) as f64;
        let (points, queries) = (points::row_major(self.points), points::row_major(queries));
        let answers: Vec<OnceLock<T>> = (0..queries.nrows()).map(|_| OnceLock::new()).collect();
        visit_nearest(&points, Some(&queries), voters, monitor, &|query, rows| {
            let mut votes = vec![0; k];
            for (rank, &row) in rows.iter().enumerate() {
                votes[self.labels[row as usize]] += voters - rank;
            }
            let shares: Vec<f64> = votes.into_iter().map(|count| count as f64 / total).collect();
            let _ = answers[query].set(read(query, &shares));
        })?;
        Ok(answers.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}
