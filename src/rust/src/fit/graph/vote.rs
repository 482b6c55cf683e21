//! Labels for any row, from the labelled rows nearest to it.

use crate::data::{Rows, View};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::Index;

pub struct Electorate<'a> {
    pub points: View<'a>,
    pub labels: &'a [usize],
    pub groups: usize,
    pub voters: usize,
}

impl Electorate<'_> {
    /// Applies `read` to each query's number and each group's share of its votes.
    pub fn map_shares<T: Send>(
        &self,
        queries: View,
        monitor: &Monitor,
        read: impl Fn(usize, Vec<f64>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let voters = self.voters.min(self.points.rows);
        // Nearer rows count for more, which settles ties and lets a small group keep its own.
        let total = (voters * (voters + 1) / 2) as f64;
        let (points, queries) = (Rows::new(self.points), Rows::new(queries));
        Index::new(&points, monitor)?.map_nearest(Some(&queries), voters, monitor, |query, rows| {
            let mut votes = vec![0; self.groups];
            for (rank, &row) in rows.iter().enumerate() {
                votes[self.labels[row as usize]] += voters - rank;
            }
            read(query, votes.into_iter().map(|count| count as f64 / total).collect())
        })
    }
}
