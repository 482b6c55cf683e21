//! The two sides of a table of counts, and any groups' rates as each side sees them.

use super::rates::Rates;
use crate::matrix::Matrix;
use crate::numeric::vector::Real;

#[derive(Clone, Copy, PartialEq)]
pub enum Margin {
    Rows,
    Columns,
}

/// The groups' rates, as the lines of one margin see them.
pub struct RatedLines<'a> {
    rates: &'a Rates,
    margin: Margin,
    /// The fixed factor's totals at those rates: a row for each group, or for each feature.
    totals: Matrix,
}

impl<'a> RatedLines<'a> {
    pub fn new(rates: &'a Rates, margin: Margin, fixed: &Matrix) -> Self {
        let totals = match margin {
            Margin::Rows => rates.row_totals(fixed),
            Margin::Columns => rates.column_totals(fixed),
        };
        Self { rates, margin, totals }
    }

    /// Writes a line's `totals`, and its `cells`' rates: at these `places`, or else at all.
    pub fn write_line<T: Real>(
        &self,
        number: usize,
        places: Option<&[i32]>,
        cells: &mut [T],
        totals: &mut [f64],
    ) {
        let Rates { groups, by_group, .. } = self.rates;
        let rate = |place: usize| match self.margin {
            Margin::Rows => self.rates.of_row(number).get(place).copied(),
            Margin::Columns => groups.get(place).map(|&group| by_group[(number, group)]),
        };
        for (i, cell) in cells.iter_mut().enumerate() {
            let place = places.map_or(Some(i), |places| places.get(i).map(|&j| j as usize));
            *cell = T::flushed(place.and_then(rate).unwrap_or(0.0));
        }
        let own = if self.margin == Margin::Rows { groups[number] } else { number };
        totals.iter_mut().zip(self.totals.row(own)).for_each(|(total, own)| *total = *own);
    }
}
