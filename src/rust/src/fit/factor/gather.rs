//! A fixed factor, laid out for the lines of a sparse table.

use multiversion::multiversion;

use crate::data::Matrix;
use crate::numeric::vector::Real;

pub struct Fixed<T> {
    /// One run for each component, padded to a multiple of 8.
    pub runs: Vec<T>,
    /// For each four components, their values in every row.
    fours: Vec<Vec<[T; 4]>>,
}

impl<T: Real> Fixed<T> {
    pub fn new(factor: &Matrix) -> Self {
        let full = factor.rows.next_multiple_of(8);
        let mut runs = vec![T::zero(); full * factor.cols];
        let mut fours = vec![vec![[T::zero(); 4]; factor.rows]; factor.cols.div_ceil(4)];
        for (j, column) in factor.view().columns().enumerate() {
            for ((&value, in_run), four) in
                column.iter().zip(&mut runs[j * full..]).zip(&mut fours[j / 4])
            {
                (*in_run, four[j % 4]) = (T::of(value), T::of(value));
            }
        }
        Self { runs, fours }
    }

    /// Writes a line's counts, and a run for each component with only the line's rows. Both are
    /// padded with zeros to the length of `counts`, a multiple of 8.
    pub fn gather(&self, line: (&[i32], &[f64]), counts: &mut [T], runs: &mut Vec<T>) {
        runs.resize(runs.len().max(4 * self.fours.len() * counts.len()), T::zero());
        narrow(line.1, counts);
        for (fours, runs) in self.fours.iter().zip(runs.chunks_exact_mut(4 * counts.len())) {
            gather_four(fours, line.0, runs);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn narrow<T: Real>(values: &[f64], out: &mut [T]) {
    for (out, &value) in out.iter_mut().zip(values) {
        *out = T::of(value);
    }
    out[values.len()..].fill(T::zero());
}

/// Rows are first copied side by side, since only then does the compiler vectorise their turning.
#[multiversion(targets("x86_64+avx2"))]
fn gather_four<T: Real>(rows: &[[T; 4]], indices: &[i32], runs: &mut [T]) {
    const AT_ONCE: usize = 128;
    let len = runs.len() / 4;
    let (first, rest) = runs.split_at_mut(len);
    let (second, rest) = rest.split_at_mut(len);
    let (third, fourth) = rest.split_at_mut(len);
    let mut copied = [[T::zero(); 4]; AT_ONCE];
    for start in (0..len).step_by(AT_ONCE) {
        let (own, end) = (&indices[start.min(indices.len())..], len.min(start + AT_ONCE));
        let copied = &mut copied[..end - start];
        copied.iter_mut().zip(own).for_each(|(copy, &i)| *copy = rows[i as usize]);
        copied[own.len().min(end - start)..].fill([T::zero(); 4]);
        turn(
            copied,
            &mut first[start..end],
            &mut second[start..end],
            &mut third[start..end],
            &mut fourth[start..end],
        );
    }
}

#[inline(always)]
fn turn<T: Real>(rows: &[[T; 4]], a: &mut [T], b: &mut [T], c: &mut [T], d: &mut [T]) {
    for ((((row, a), b), c), d) in rows.iter().zip(a).zip(b).zip(c).zip(d) {
        [*a, *b, *c, *d] = *row;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_hold_the_rows_asked_for_and_then_zeros() {
        let factor = Matrix::from_fn(20, 6, |i, j| (100 * j + i + 1) as f64);
        let (fixed, mut runs) = (Fixed::<f32>::new(&factor), vec![f32::NAN; 200]);
        for stored in [0_usize, 1, 4, 8, 9] {
            let indices: Vec<i32> = (0..stored as i32).map(|i| 2 * i + 1).collect();
            let mut counts = vec![f32::NAN; stored.max(1).next_multiple_of(8)];
            fixed.gather((&indices, &vec![3.0; stored]), &mut counts, &mut runs);
            assert_eq!(counts.iter().sum::<f32>(), 3.0 * stored as f32);
            for (j, run) in runs.chunks(counts.len()).take(6).enumerate() {
                let expected =
                    |place| if place < stored { factor[(2 * place + 1, j)] as f32 } else { 0.0 };
                assert_eq!(run, (0..counts.len()).map(expected).collect::<Vec<f32>>());
            }
        }
    }
}
