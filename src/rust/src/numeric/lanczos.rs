//! The largest eigenvalue of a symmetric operator with none below zero.

use super::linalg::product;
use super::vector::{add_scaled, arg_max, dot, normalise};
use crate::data::Matrix;

/// Enough to come within a percent at the edge of a bulk of noise, and far closer beyond it.
const STEPS: usize = 20;

/// By repeated squaring, which needs no gap between the eigenvalues.
fn leading_vector(small: &Matrix) -> Vec<f64> {
    let mut power = small.clone();
    for _ in 0..12 {
        normalise(&mut power.values);
        power = product(power.view(), power.view());
    }
    let mut vector = power.column(arg_max((0..power.cols).map(|j| power[(j, j)]))).to_vec();
    normalise(&mut vector);
    vector
}

/// Whether the best vector of the first `steps` leaves a residual under a thousandth of its value.
/// `length` is what the next step would add.
fn has_converged(small: &Matrix, steps: usize, length: f64) -> bool {
    let vector = leading_vector(small);
    let value: f64 =
        small.view().columns().zip(&vector).map(|(column, v)| v * dot(column, &vector)).sum();
    (length * vector[steps - 1]).abs() < 1e-3 * value
}

/// Returns the eigenvector, of length 1 or else zero. `apply` adds the operator times its first
/// argument to its second.
pub fn leading_eigenvector(mut next: Vec<f64>, apply: impl Fn(&[f64], &mut [f64])) -> Vec<f64> {
    let (size, steps) = (next.len(), STEPS.min(next.len()));
    let (mut basis, mut small) = (Vec::<Vec<f64>>::new(), Matrix::zeros(steps, steps));
    for step in 0..steps {
        let length = normalise(&mut next);
        if step > 0 {
            if length <= 1e-8 * small[(0, 0)] {
                break;
            }
            if step % 6 == 0 && has_converged(&small, step, length) {
                break;
            }
            (small[(step - 1, step)], small[(step, step - 1)]) = (length, length);
        }
        basis.push(std::mem::replace(&mut next, vec![0.0; size]));
        apply(&basis[step], &mut next);
        small[(step, step)] = dot(&basis[step], &next);
        for earlier in basis.iter().rev() {
            let overlap = dot(earlier, &next);
            add_scaled(&mut next, -overlap, earlier);
        }
    }
    let mut vector = vec![0.0; size];
    for (weight, direction) in leading_vector(&small).into_iter().zip(&basis) {
        add_scaled(&mut vector, weight, direction);
    }
    vector
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, normal_sample};

    #[test]
    fn it_finds_the_largest_entry_of_a_diagonal() {
        for size in [1, 3, 200] {
            let start = normal_sample(size, 1, 1).values;
            let vector = leading_eigenvector(start, |v, out| {
                (0..size).for_each(|i| out[i] += v[i] * if i == 0 { 240.0 } else { i as f64 })
            });
            assert_close(vector[0].abs(), 1.0, 1e-6);
        }
    }

    #[test]
    fn an_operator_of_zeros_gives_zero() {
        assert_eq!(leading_eigenvector(vec![1.0; 4], |_, _| ()), [0.0; 4]);
    }
}
