//! The extremes of a column: stray values, codes for missing, piles of ties and long tails.

use super::ties::is_pile;

/// More rows than this beyond a gap are a cluster, not entry errors.
const MOST_STRAYS: usize = 9;
/// With fewer rows, wide gaps arise by chance.
const LEAST_ROWS: usize = 20;

/// One end of a sorted column.
#[derive(Debug, PartialEq)]
pub struct End {
    pub value: f64,
    /// How many rows have that value.
    pub ties: usize,
    /// Whether those ties are a pile, as clipping leaves. See [`is_pile`].
    pub is_pile: bool,
    /// The outermost value that belongs with the rest. Any beyond it is a stray.
    pub fence: f64,
}

/// Whether it is a common code for a missing value, such as -1, 9, 99 or -999.
fn is_usual_code(value: f64) -> bool {
    value == -1.0 || (1..=9).any(|digits| value.abs() + 1.0 == 10_f64.powi(digits))
}

impl End {
    pub fn lowest(sorted: &[f64]) -> Self {
        Self::new(sorted.len(), |i| sorted[i])
    }

    pub fn highest(sorted: &[f64]) -> Self {
        Self::new(sorted.len(), |i| sorted[sorted.len() - 1 - i])
    }

    /// `at` gives the `n` sorted values, counting inwards from this end. Values are strays if their
    /// gap to the rest is large beside the spread of the rest: 1 times that for a usual code, 10
    /// times for a repeated value, and 20 times for any few values.
    fn new(n: usize, at: impl Fn(usize) -> f64) -> Self {
        let run_end = |start: usize| (start..n).find(|&i| at(i) != at(start)).unwrap_or(n);
        let next = |&start: &usize| (start < n).then(|| run_end(start));
        let starts: Vec<usize> =
            std::iter::successors(Some(0), next).take(MOST_STRAYS + 4).collect();
        let stands_apart = |runs: usize| {
            let (rows, last) = (starts[runs], at(starts[runs] - 1));
            let gap = (last - at(rows)).abs();
            // From the fence to the median of the rest, or to its third distinct value if most rows
            // are tied.
            let spread = (at(rows) - at(((n + rows) / 2).max(starts[runs + 2]))).abs();
            let repeated = runs <= 3 && rows >= 2 * runs && 2 * rows <= n;
            (runs <= 3 && is_usual_code(last) && (rows > 2 || last.abs() > 9.0) && gap > spread)
                || (repeated && gap > 10.0 * spread)
                || (rows <= MOST_STRAYS && 10 * rows <= n && gap > 20.0 * spread)
        };
        // Three distinct values must remain, or the column is one of categories.
        let most_runs = if n < LEAST_ROWS { 0 } else { starts.len().saturating_sub(4) };
        let strays = (1..=most_runs).rev().find(|&runs| stands_apart(runs)).unwrap_or(0);
        let beside = starts.get(2).map_or(n, |end| end - starts[1]);
        Self {
            value: at(0),
            ties: starts[1],
            is_pile: strays == 0 && is_pile(&[starts[1], beside], 0),
            fence: at(starts[strays]),
        }
    }
}

/// The spread of the upper tail divided by that of the lower half. Normal clusters give less than 1
/// however far apart they are, since a gap can widen only one of the two upper spans.
pub fn tail_ratio(sorted: &[f64]) -> f64 {
    let quantile = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
    let upper = (quantile(0.995) - quantile(0.98)).min(quantile(0.98) - quantile(0.95));
    if upper > 0.0 {
        upper / (quantile(0.4) - quantile(0.1))
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::order::sort;
    use crate::testing::normal_values;

    fn sorted(change: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let drawn = normal_values(1000, 1);
        let mut values: Vec<f64> = drawn.iter().enumerate().map(|(i, &x)| change(i, x)).collect();
        sort(&mut values);
        values
    }

    #[test]
    fn slips_and_codes_lie_beyond_the_fence() {
        let column = sorted(|i, x| [1e6, 1e4, -99.0, -99.0].get(i).copied().unwrap_or(x));
        assert_eq!((End::lowest(&column).fence, End::lowest(&column).ties), (column[2], 2));
        assert_eq!(End::highest(&column).fence, column[997]);
        let answers = sorted(|i, _| if i < 30 { 9.0 } else { (i % 5 + 1) as f64 });
        assert_eq!((End::lowest(&answers).fence, End::highest(&answers).fence), (1.0, 5.0));
    }

    #[test]
    fn tails_clusters_and_categories_do_not() {
        let changes: [fn(usize, f64) -> f64; 4] = [
            |_, x| x.exp(),
            |i, x| if i < 15 { x + 1e4 } else { x },
            |i, _| if i < 15 { 99.0 } else { 0.0 },
            |_, _| 1.0,
        ];
        for change in changes {
            let column = sorted(change);
            assert_eq!(End::lowest(&column).fence, column[0]);
            assert_eq!(End::highest(&column).fence, column[999]);
        }
    }

    #[test]
    fn clipping_is_a_pile_and_rounding_is_not() {
        assert!(End::highest(&sorted(|_, x| x.min(1.0))).is_pile);
        assert!(!End::highest(&sorted(|_, x| x.round())).is_pile);
    }

    #[test]
    fn only_a_long_tail_has_a_high_ratio() {
        assert!(tail_ratio(&sorted(|_, x| (2.0 * x).exp())) > 20.0);
        assert!(tail_ratio(&sorted(|i, x| if i < 12 { x + 1e3 } else { x })) < 1.0);
    }
}
