//! Special functions. statrs gives the exact ones; those written here are for hot loops, where a
//! call or a long series would be most of the time. Each is tested against the library's.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use statrs::consts::LN_SQRT_2PI;
use statrs::distribution::{ContinuousCDF, Normal};

/// The interquartile range of a standard normal.
pub const NORMAL_IQR: f64 = 1.349;
/// The logarithm of 2 pi.
pub const LN_TAU: f64 = 2.0 * LN_SQRT_2PI;

/// `exp(x)` for `x <= 0`, to a relative error of 1e-12, without branches so that it vectorises.
/// It is 0 below -100, which keeps slow subnormal numbers out of later products.
#[inline(always)]
pub fn exp_negative(x: f64) -> f64 {
    // Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let shifted = x * LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * LN_2;
    let (r2, r4) = (r * r, (r * r) * (r * r));
    let low = (1.0 + r) + r2 * (1.0 / 2.0 + r * (1.0 / 6.0));
    let middle = (1.0 / 24.0 + r * (1.0 / 120.0)) + r2 * (1.0 / 720.0 + r * (1.0 / 5040.0));
    let high = (1.0 / 40_320.0 + r * (1.0 / 362_880.0)) + r2 * (1.0 / 3_628_800.0);
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    let value = (low + r4 * (middle + r4 * high)) * power;
    if x < -100.0 {
        0.0
    } else {
        value
    }
}

/// `ln(x)` for a positive, normal `x`, to within 1e-13, without branches so that it vectorises.
#[inline(always)]
pub fn ln_positive(x: f64) -> f64 {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    let (one, root_half) = (1_f64.to_bits(), FRAC_1_SQRT_2.to_bits());
    // x = m 2^e, with m between the root of a half and the root of two.
    let shifted = x.to_bits().wrapping_add(one - root_half);
    let exponent = f64::from_bits((shifted >> 52) | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let m = f64::from_bits((shifted & ((1 << 52) - 1)) + root_half);
    let s = (m - 1.0) / (m + 1.0);
    let (s2, s4) = (s * s, (s * s) * (s * s));
    let low = (2.0 + s2 * (2.0 / 3.0)) + s4 * (2.0 / 5.0 + s2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + s2 * (2.0 / 11.0)) + s4 * (2.0 / 13.0 + s2 * (2.0 / 15.0));
    exponent * LN_2 + s * (low + s4 * s4 * high)
}

pub fn normal_cdf(z: f64) -> f64 {
    Normal::standard().cdf(z)
}

/// Finite even at 0 and 1.
pub fn normal_quantile(p: f64) -> f64 {
    Normal::standard().inverse_cdf(p.clamp(1e-15, 1.0 - 1e-15))
}

/// Above this mean the Poisson distribution function is approximated, to within 1e-4.
const POISSON_SUM_LIMIT: f64 = 16.0;

/// The Peizer-Pratt normal deviate z, with P(Y <= count) close to Phi(z).
fn poisson_deviate(count: f64, mean: f64) -> f64 {
    if count < 0.0 {
        return f64::NEG_INFINITY;
    }
    let ratio = (count + 0.5) / mean;
    let excess = 1.0 - ratio;
    let shape = if excess.abs() < 1e-3 {
        excess / 3.0
    } else {
        (1.0 - ratio * ratio + 2.0 * ratio * ratio.ln()) / (excess * excess)
    };
    (count - mean + 2.0 / 3.0 + 0.02 / (count + 1.0)) * ((1.0 + shape) / mean).sqrt()
}

/// The randomised Poisson distribution function: the point `share` of the way from
/// P(Y < count) to P(Y <= count). Its cost is bounded, however large the count.
pub fn poisson_uniform(count: f64, mean: f64, share: f64) -> f64 {
    if mean > POISSON_SUM_LIMIT {
        let below = normal_cdf(poisson_deviate(count - 1.0, mean));
        return below + share * (normal_cdf(poisson_deviate(count, mean)) - below);
    }
    if count > 4.0 * POISSON_SUM_LIMIT {
        return 1.0;
    }
    let (mut below, mut mass) = (0.0, exp_negative(-mean));
    for y in 1..=count as u32 {
        below += mass;
        mass *= mean / f64::from(y);
    }
    (below + share * mass).min(1.0)
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{DiscreteCDF, Poisson};

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_fast_exponential_matches_the_library() {
        for x in (0..10_000).map(|i| f64::from(i) * -0.01) {
            assert_close(exp_negative(x) / x.exp(), 1.0, 1e-12);
        }
        assert_eq!(exp_negative(f64::NEG_INFINITY), 0.0);
    }

    #[test]
    fn the_fast_logarithm_matches_the_library() {
        for x in (-3000..3000).map(|i| (f64::from(i) * 0.0137).exp()) {
            assert_close(ln_positive(x), x.ln(), 1e-13);
        }
    }

    #[test]
    fn the_poisson_distribution_function_matches_statrs() {
        for mean in [0.01_f64, 1.0, 15.9, 16.1, 40.0, 1e3, 1e6] {
            let exact = Poisson::new(mean).unwrap();
            for z in -40..=60 {
                let count = (mean + f64::from(z) * 0.1 * mean.sqrt()).max(0.0).round();
                assert_close(poisson_uniform(count, mean, 1.0), exact.cdf(count as u64), 1e-4);
            }
        }
    }
}
