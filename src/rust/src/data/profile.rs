//! Summaries of a column.

use super::ties::largest_pile;
use crate::numeric::moments::mean_and_sd;
use crate::numeric::order::nth_smallest;
use crate::numeric::special::NORMAL_IQR;
use crate::numeric::vector::sum;

pub struct Moments {
    pub mean: f64,
    /// Exactly 0 for a constant column.
    pub sd: f64,
    /// The part of the sum of absolute values that is negative, unless all are zero.
    pub negative_share: Option<f64>,
}

impl Moments {
    /// The moments of a column of `rows` values: those in `stored`, and zeros for the rest.
    pub fn new(stored: &[f64], rows: usize) -> Self {
        let (total, zeros) = (sum(stored), rows - stored.len());
        let mean = total / rows as f64;
        let first = if zeros > 0 { 0.0 } else { stored[0] };
        let (mut squares, mut absolute, mut varies) = (zeros as f64 * mean * mean, 0.0, false);
        for &x in stored {
            squares += (x - mean) * (x - mean);
            absolute += x.abs();
            varies |= x != first;
        }
        Self {
            mean,
            sd: if varies { (squares / rows as f64).sqrt() } else { 0.0 },
            negative_share: (absolute > 0.0).then(|| (absolute - total) / (2.0 * absolute)),
        }
    }
}

/// Summaries that outliers cannot move.
#[derive(Clone, Debug)]
pub struct Profile {
    pub median: f64,
    /// A robust standard deviation.
    pub scale: f64,
    /// The median gap between distinct values: the grid step, if the column is rounded.
    pub step: f64,
    /// The width of the largest [pile](super::ties::Pile), or 0 if there is none.
    pub pile_width: f64,
}

/// `sorted` holds the same values as `column`.
pub fn profile(column: &[f64], sorted: &[f64]) -> Profile {
    let n = sorted.len();
    let quartile_range = sorted[3 * n / 4] - sorted[n / 4];
    let mut gaps: Vec<f64> = sorted.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.retain(|&gap| gap > 0.0);
    let middle = gaps.len().saturating_sub(1) / 2;
    let scale =
        if quartile_range > 0.0 { quartile_range / NORMAL_IQR } else { mean_and_sd(column).1 };
    Profile {
        median: sorted[n / 2],
        scale,
        step: if gaps.is_empty() { 0.0 } else { nth_smallest(&mut gaps, middle) },
        pile_width: largest_pile(sorted).map_or(0.0, |pile| pile.width),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::order::sorted;
    use crate::testing::normal_values;

    fn profile(column: &[f64]) -> Profile {
        super::profile(column, &sorted(column))
    }

    #[test]
    fn an_outlier_does_not_move_the_scale() {
        let mut column = normal_values(2000, 1);
        column[0] = 1e12;
        assert!((profile(&column).scale - 1.0).abs() < 0.1);
    }

    #[test]
    fn rounding_is_a_step_and_clipping_is_a_pile() {
        let column = normal_values(2000, 2);
        let rounded: Vec<f64> = column.iter().map(|x| (x * 2.0).round() / 2.0).collect();
        let clipped: Vec<f64> = column.iter().map(|x| x.max(-1.28)).collect();
        assert_eq!((profile(&rounded).step, profile(&rounded).pile_width), (0.5, 0.0));
        // A tenth of the rows lie below -1.28, and a fortieth more within 0.13 above it.
        assert!((profile(&clipped).pile_width - 0.52).abs() < 0.15);
        let apart: Vec<f64> = column.iter().map(|&x| if x < 0.0 { -9.0 } else { x }).collect();
        assert_eq!(profile(&apart).pile_width, 0.0);
    }
}
