//! Improves the weights of one row or column of counts, with the other factor fixed. Coordinate
//! descent takes a damped Newton step in each weight; a multiplicative step is that of EM.

use multiversion::multiversion;

use crate::numeric::arrays::AsArrays;
use crate::numeric::special::ln_positive;
use crate::numeric::vector::{add_scaled, dot, Real};

/// Added to every mean, so that any count stays possible.
pub const LEAST_MEAN: f64 = 1e-10;
/// A step may take at most this share from any mean. The curvature then at most doubles along the
/// step, so that a Newton step cannot lower the likelihood.
const LARGEST_CUT: f64 = 0.29;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Multiplicative,
    CoordinateDescent,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub method: Method,
    pub passes: usize,
    /// Whether to work out the log-likelihood afterwards.
    pub measure: bool,
}

/// One row or column of counts, padded to a multiple of 8.
pub struct Subproblem<'a, T> {
    pub counts: &'a [T],
    /// The other factor's entries: one column of `counts.len()` values for each component.
    pub fixed: &'a [T],
    /// The other factor's totals, over zeros too.
    pub totals: &'a [f64],
    /// The penalty's slope in each weight. Multiplicative steps ignore it.
    pub slopes: &'a [f64],
    /// Above 0, the counts are negative binomial and must include every zero.
    pub overdispersion: f64,
    pub means: &'a mut [T],
    /// Working space of three times that length.
    pub spare: &'a mut [T],
}

#[inline(always)]
fn set_means<T: Real>(means: &mut [T], fixed: &[T], weights: &[f64]) {
    means.fill(T::flushed(LEAST_MEAN));
    for (basis, &weight) in fixed.chunks_exact(means.len()).zip(weights) {
        if weight > 0.0 {
            add_scaled(means, T::flushed(weight), basis);
        }
    }
}

/// Combines eight lanes pairwise, which is faster on a short line than a chain of additions.
#[inline(always)]
fn join<T: Real>(lanes: [T; 8], with: impl Fn(T, T) -> T) -> f64 {
    // Stops the compiler from splitting the caller's vectors to suit these pairs.
    let lanes = std::hint::black_box(lanes);
    let half: [T; 4] = std::array::from_fn(|i| with(lanes[i], lanes[i + 4]));
    with(with(half[0], half[2]), with(half[1], half[3])).into_f64()
}

#[inline(always)]
fn greater<T: Real>(a: T, b: T) -> T {
    if b > a {
        b
    } else {
        a
    }
}

/// The likelihood's derivatives in one weight. With `r = basis / mean`, they are the sums of
/// `count * r` and `count * r^2`; the largest `r` limits the step. If `DAMPS`, the sum of
/// `basis * damping` is subtracted from the first.
#[inline(always)]
fn derivatives<T: Real, const DAMPS: bool>(
    counts: &[T],
    basis: &[T],
    means: &[T],
    damping: &[T],
) -> (f64, f64, f64) {
    let (mut first, mut second, mut largest) = ([T::zero(); 8], [T::zero(); 8], [T::zero(); 8]);
    let [counts, basis, means, damping] =
        [counts, basis, means, damping].map(|values| values.as_arrays::<8>().0);
    for (((x, b), m), share) in counts.iter().zip(basis).zip(means).zip(damping) {
        for i in 0..8 {
            let ratio = b[i] / m[i];
            let weighted = x[i] * ratio;
            first[i] += if DAMPS { weighted - b[i] * share[i] } else { weighted };
            second[i] += weighted * ratio;
            // An empty cell sets no limit.
            largest[i] = greater(largest[i], if weighted < ratio { weighted } else { ratio });
        }
    }
    (join(first, T::add), join(second, T::add), join(largest, greater))
}

/// The sum of `term` over the counts and their means, always in double precision.
#[inline(always)]
fn add_up<T: Real>(line: &Subproblem<T>, term: impl Fn(f64, f64) -> f64) -> f64 {
    let (mut lanes, mut terms) = ([0.0; 8], [0.0; 64]);
    for (counts, means) in line.counts.chunks(64).zip(line.means.chunks(64)) {
        for ((out, x), mean) in terms.iter_mut().zip(counts).zip(means) {
            *out = term(x.into_f64(), mean.into_f64());
        }
        for eight in terms[..counts.len()].as_arrays::<8>().0 {
            add_scaled(&mut lanes, 1.0, eight);
        }
    }
    lanes.iter().sum()
}

#[inline(always)]
fn log_likelihood<T: Real>(line: Subproblem<T>, weights: &[f64]) -> f64 {
    let overdispersion = line.overdispersion;
    if overdispersion == 0.0 {
        return add_up(
            &line,
            #[inline(always)]
            |x, mean| x * ln_positive(mean),
        ) - dot(weights, line.totals);
    }
    let size = 1.0 / overdispersion;
    add_up(
        &line,
        #[inline(always)]
        |x, mean| x * ln_positive(mean) - (x + size) * ln_positive(1.0 + overdispersion * mean),
    )
}

/// Improves `weights`, and returns the line's log-likelihood, or 0 if it is not measured.
///
/// A negative binomial has the gradient of a Poisson whose cells are damped by their excess
/// variance, so each pass fixes the damping and takes Poisson steps.
#[multiversion(targets("x86_64+avx2"))]
pub fn improve<T: Real>(line: Subproblem<T>, weights: &mut [f64], step: Step) -> f64 {
    let (len, damps) = (line.counts.len(), line.overdispersion > 0.0);
    set_means(line.means, line.fixed, weights);
    for _ in 0..step.passes {
        let (damping, rest) = line.spare.split_at_mut(len);
        let (damped, gradient) = rest.split_at_mut(len);
        if damps {
            for (share, mean) in damping.iter_mut().zip(line.means.iter()) {
                *share = T::one() / (T::one() + T::flushed(line.overdispersion) * *mean);
            }
            for ((damped, share), x) in damped.iter_mut().zip(damping.iter()).zip(line.counts) {
                *damped = *share * *x;
            }
        }
        let counts = if damps { damped } else { line.counts };
        let multiplies = step.method == Method::Multiplicative;
        if multiplies {
            line.means.iter_mut().zip(counts).for_each(|(mean, x)| *mean = *x / *mean);
        }
        // Under a penalty most weights rest at zero, and one product shows that they would stay.
        let screens =
            !multiplies && weights.iter().zip(line.slopes).any(|(&w, &s)| w == 0.0 && s > 0.0);
        if screens {
            for ((ratio, x), mean) in gradient.iter_mut().zip(counts).zip(line.means.iter()) {
                *ratio = *x / *mean;
            }
            if damps {
                add_scaled(gradient, -T::one(), damping);
            }
        }
        for (j, (basis, weight)) in line.fixed.chunks_exact(len).zip(weights.iter_mut()).enumerate()
        {
            let cost = line.slopes[j] + if damps { 0.0 } else { line.totals[j] };
            if screens && *weight == 0.0 && dot(basis, gradient).into_f64() <= cost {
                continue;
            }
            if multiplies {
                let total = if damps { dot(basis, damping).into_f64() } else { line.totals[j] };
                *weight *= dot(basis, line.means).into_f64() / total.max(f64::MIN_POSITIVE);
                // Subnormal numbers are very slow.
                *weight = if *weight < 1e-100 { 0.0 } else { *weight };
                continue;
            }
            let (first, second, largest) = if damps {
                derivatives::<T, true>(counts, basis, line.means, damping)
            } else {
                derivatives::<T, false>(counts, basis, line.means, damping)
            };
            let newton = if second > 0.0 { (first - cost) / second } else { -*weight };
            let change = newton.max(-*weight).max(-LARGEST_CUT / largest);
            if change != 0.0 {
                *weight += change;
                let (change, least) = (T::flushed(change), T::flushed(LEAST_MEAN));
                for (mean, &b) in line.means.iter_mut().zip(basis) {
                    *mean = greater(least, *mean + change * b);
                }
            }
        }
        if multiplies {
            set_means(line.means, line.fixed, weights);
        }
    }
    if step.measure {
        log_likelihood(line, weights)
    } else {
        0.0
    }
}
