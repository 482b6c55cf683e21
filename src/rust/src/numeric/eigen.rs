//! Leading eigenvectors of symmetric matrices with no negative eigenvalue.
//!
//! Lanczos's method finds one accurately, even at the edge of a bulk of noise, where power
//! iteration would need hundreds of steps. Subspace iteration finds a rough basis for many at once,
//! by matrix products.

use super::linalg::{orthonormalise, product};
use super::order::arg_max;
use super::vector::{add_scaled, dot, normalise};
use crate::error::Result;
use crate::matrix::{self, Columns, ColumnsMut, Matrix, View};
use crate::random::{normal_matrix, Generator};

/// Enough to come within a percent at the edge of a bulk of noise, and far closer beyond it.
const LANCZOS_STEPS: usize = 20;

/// The leading eigenvector of a small matrix, by repeated squaring.
fn leading_vector(tridiagonal: &Matrix) -> Vec<f64> {
    let mut power = tridiagonal.clone();
    for _ in 0..12 {
        normalise(power.values_mut());
        power = product(power.view(), power.view());
    }
    let mut vector =
        power.column_slice(arg_max((0..power.ncols()).map(|j| power[(j, j)]))).to_vec();
    normalise(&mut vector);
    vector
}

/// Whether the estimate after `steps` has a residual under a thousandth of its eigenvalue. `length`
/// is the next off-diagonal entry.
fn has_converged(tridiagonal: &Matrix, steps: usize, length: f64) -> bool {
    let vector = leading_vector(tridiagonal);
    let value: f64 =
        tridiagonal.column_slices().zip(&vector).map(|(column, v)| v * dot(column, &vector)).sum();
    (length * vector[steps - 1]).abs() < 1e-3 * value
}

/// The leading eigenvector, by Lanczos's method from the vector `next`. The result has length 1, or
/// is zero. `apply` adds the matrix times its first argument to its second.
pub fn leading_eigenvector(mut next: Vec<f64>, apply: impl Fn(&[f64], &mut [f64])) -> Vec<f64> {
    let (size, steps) = (next.len(), LANCZOS_STEPS.min(next.len()));
    let (mut basis, mut tridiagonal) = (Vec::<Vec<f64>>::new(), matrix::zeros(steps, steps));
    for step in 0..steps {
        let length = normalise(&mut next);
        if step > 0 {
            if length <= 1e-8 * tridiagonal[(0, 0)] {
                break;
            }
            if step % 6 == 0 && has_converged(&tridiagonal, step, length) {
                break;
            }
            (tridiagonal[(step - 1, step)], tridiagonal[(step, step - 1)]) = (length, length);
        }
        basis.push(std::mem::replace(&mut next, vec![0.0; size]));
        apply(&basis[step], &mut next);
        tridiagonal[(step, step)] = dot(&basis[step], &next);
        for earlier in basis.iter().rev() {
            let overlap = dot(earlier, &next);
            add_scaled(&mut next, -overlap, earlier);
        }
    }
    let mut vector = vec![0.0; size];
    for (weight, direction) in leading_vector(&tridiagonal).into_iter().zip(&basis) {
        add_scaled(&mut vector, weight, direction);
    }
    vector
}

/// Multiplies the columns of `basis` by a matrix and makes them orthonormal, `steps` times.
pub fn subspace_iteration(
    mut basis: Matrix,
    steps: usize,
    multiply: &dyn Fn(&Matrix) -> Result<Matrix>,
) -> Result<Matrix> {
    let rows = basis.nrows();
    for _ in 0..steps {
        basis = multiply(&basis)?;
        orthonormalise(basis.values_mut(), rows);
    }
    Ok(basis)
}

/// The first `count` principal axes of centred points, as columns.
pub fn principal_axes(centred: View, count: usize, rng: &mut Generator) -> Result<Matrix> {
    const STEPS: usize = 40;
    // Forming the scatter matrix pays only while it is small.
    let scatter = (centred.ncols() <= 4 * STEPS).then(|| product(centred.t(), centred));
    subspace_iteration(normal_matrix(centred.ncols(), count, rng), STEPS, &|axes| {
        Ok(match &scatter {
            Some(scatter) => product(scatter.view(), axes.view()),
            None => product(centred.t(), product(centred, axes.view()).view()),
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::ColumnsMut;
    use crate::random::Seed;
    use crate::testing::{assert_close, normal_sample, normal_values};

    #[test]
    fn it_finds_the_largest_entry_of_a_diagonal() {
        for size in [1, 3, 200] {
            let start = normal_values(size, 1);
            let vector = leading_eigenvector(start, |v, out| {
                (0..size).for_each(|i| out[i] += v[i] * if i == 0 { 240.0 } else { i as f64 })
            });
            assert_close(vector[0].abs(), 1.0, 1e-6);
        }
    }

    #[test]
    fn the_leading_axis_is_the_stretched_one() {
        for cols in [5, 200] {
            let mut points = normal_sample(400, cols, 3);
            points.column_slice_mut(2).iter_mut().for_each(|x| *x *= 20.0);
            let axes = principal_axes(points.view(), 2, &mut Seed(4).generator()).unwrap();
            assert!(axes[(2, 0)].abs() > 0.99);
        }
    }

    #[test]
    fn an_operator_of_zeros_gives_zero() {
        assert_eq!(leading_eigenvector(vec![1.0; 4], |_, _| ()), [0.0; 4]);
    }
}
