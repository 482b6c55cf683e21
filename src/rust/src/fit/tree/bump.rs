//! The single bump that best fits a histogram. It may be skewed, flat on top or heavy in its tails.

use multiversion::multiversion;

use crate::numeric::special::{exp_negative, ln_positive};

pub const BINS: usize = 32;
pub type Histogram = [f64; BINS];

/// The powers that a bump may have: from tails heavier than an exponential's, to a flat top.
const POWERS: [f64; 2] = [0.5, 30.0];
/// The search ends when its step has been halved this often.
const HALVINGS: usize = 5;

/// The log-likelihood of the `counts`, if each bin's chance is in proportion to its `density`.
pub fn log_likelihood(counts: &Histogram, density: &Histogram) -> f64 {
    let total: f64 = density.iter().sum::<f64>() + 1e-300;
    counts.iter().zip(density).map(|(n, f)| n * ln_positive(f / total + 1e-9)).sum()
}

/// The density `exp(-|(x - mode) / scale|^power)`, with a scale for each side. A `shape` has the
/// two places where it falls to `1 / e`, the mode's share of the way between them, and the log of
/// the power. The bins lie from 0 to 1.
#[multiversion(targets("x86_64+avx2"))]
fn fit_of(counts: &Histogram, shape: &[f64; 4]) -> f64 {
    let [left, right, share, log_power] = *shape;
    let power = log_power.exp();
    if right <= left || share <= 0.0 || share >= 1.0 || !(POWERS[0]..POWERS[1]).contains(&power) {
        return f64::NEG_INFINITY;
    }
    let (mode, mut density) = (left + share * (right - left), [0.0; BINS]);
    for (bin, density) in density.iter_mut().enumerate() {
        let offset = (bin as f64 + 0.5) / BINS as f64 - mode;
        let away = (offset / (right - mode)).max(offset / (left - mode)) + 1e-12;
        // `exp_negative()` needs a negative number, and past e^5 the density is nothing.
        let raised = exp_negative((power * ln_positive(away) - 5.0).min(0.0)) * 5_f64.exp();
        *density = exp_negative(-raised);
    }
    log_likelihood(counts, &density)
}

/// The greatest log-likelihood of a bump, by a compass search from a round and a flat one.
pub fn best_bump(counts: &Histogram) -> f64 {
    let total: f64 = counts.iter().sum();
    let moment = |power: i32| -> f64 {
        let term = |(bin, n): (usize, &f64)| n * ((bin as f64 + 0.5) / BINS as f64).powi(power);
        counts.iter().enumerate().map(term).sum::<f64>() / total
    };
    let (mean, sd) = (moment(1), (moment(2) - moment(1).powi(2)).max(1e-4).sqrt());
    let search = |(reach, power): (f64, f64)| {
        let mut shape = [mean - reach * sd, mean + reach * sd, 0.5, power.ln()];
        let (mut best, mut steps) = (fit_of(counts, &shape), [sd / 3.0, sd / 3.0, 0.2, 0.5]);
        for _ in 0..HALVINGS {
            for _ in 0..20 {
                let before = best;
                for (i, sign) in (0..4).flat_map(|i| [(i, 1.0), (i, -1.0)]) {
                    let mut moved = shape;
                    moved[i] += sign * steps[i];
                    let fit = fit_of(counts, &moved);
                    if fit > best {
                        (shape, best) = (moved, fit);
                    }
                }
                if best == before {
                    break;
                }
            }
            steps = steps.map(|step| step / 2.0);
        }
        best
    };
    search((2_f64.sqrt(), 2.0)).max(search((3_f64.sqrt(), 8.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far the best bump falls short of a perfect fit to 1,000 rows of this density.
    fn shortfall(density: impl Fn(f64) -> f64) -> f64 {
        let heights: Histogram = std::array::from_fn(|bin| density((bin as f64 + 0.5) / 4.0 - 4.0));
        let counts = heights.map(|height| 1000.0 * height / heights.iter().sum::<f64>());
        log_likelihood(&counts, &counts) - best_bump(&counts)
    }

    #[test]
    fn a_bump_fits_one_mode_of_any_shape_but_not_two() {
        let normal = |x: f64| (-x * x / 2.0).exp();
        assert!(shortfall(normal) < 1.5);
        assert!(shortfall(|x| (-x.abs()).exp()) < 1.5);
        assert!(
            shortfall(|x| normal(if x < -1.0 { 2.0 * (x + 1.0) } else { 0.7 * (x + 1.0) })) < 1.5
        );
        assert!(shortfall(|x| normal(x - 1.6) + normal(x + 1.6)) > 10.0);
    }
}
