//! A fixed factor, laid out for the lines of a sparse table.

use crate::data::Matrix;
use crate::numeric::vector::Real;

pub struct Fixed<T> {
    /// One run for each component, padded to a multiple of 8.
    pub runs: Vec<T>,
    /// For each four components, their values in every row.
    fours: Vec<Vec<[T; 4]>>,
}

impl<T: Gather> Fixed<T> {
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

    /// Writes a run for each component with only these rows, padded with zeros to `len`.
    pub fn gather(&self, indices: &[i32], len: usize, runs: &mut Vec<T>) {
        runs.resize(runs.len().max(4 * self.fours.len() * len), T::zero());
        for (rows, runs) in self.fours.iter().zip(runs.chunks_exact_mut(4 * len)) {
            for place in T::gather_eights(rows, indices, runs)..len {
                let row = indices.get(place).map_or([T::zero(); 4], |&i| rows[i as usize]);
                (0..4).for_each(|j| runs[j * len + place] = row[j]);
            }
        }
    }
}

pub trait Gather: Real {
    /// Starts on the four `runs` with vector instructions, and returns how many places it filled.
    fn gather_eights(_rows: &[[Self; 4]], _indices: &[i32], _runs: &mut [Self]) -> usize {
        0
    }
}

impl Gather for f64 {}

impl Gather for f32 {
    #[cfg(target_arch = "x86_64")]
    fn gather_eights(rows: &[[f32; 4]], indices: &[i32], runs: &mut [f32]) -> usize {
        if !std::arch::is_x86_feature_detected!("avx") {
            return 0;
        }
        // SAFETY: the processor has AVX.
        unsafe { transpose_eights(rows, indices, runs) }
    }
}

/// Turns eight rows at a time into columns. The compiler does not find these shuffles by itself,
/// and they are two and a half times as fast as its loop.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
fn transpose_eights(rows: &[[f32; 4]], indices: &[i32], runs: &mut [f32]) -> usize {
    use std::arch::x86_64::*;
    let (len, eights) = (runs.len() / 4, indices.as_chunks::<8>().0);
    for (number, eight) in eights.iter().enumerate() {
        let load = |i: usize| {
            let (low, high) = (&rows[eight[i] as usize], &rows[eight[i + 4] as usize]);
            // SAFETY: each row holds four values.
            unsafe { _mm256_loadu2_m128(high.as_ptr(), low.as_ptr()) }
        };
        let (a, b, c, d) = (load(0), load(1), load(2), load(3));
        let (front_ab, front_cd) = (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d));
        let (back_ab, back_cd) = (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d));
        let columns = [
            _mm256_shuffle_ps::<0x44>(front_ab, front_cd),
            _mm256_shuffle_ps::<0xEE>(front_ab, front_cd),
            _mm256_shuffle_ps::<0x44>(back_ab, back_cd),
            _mm256_shuffle_ps::<0xEE>(back_ab, back_cd),
        ];
        for (j, column) in columns.into_iter().enumerate() {
            let out = &mut runs[j * len + 8 * number..][..8];
            // SAFETY: `out` holds eight values.
            unsafe { _mm256_storeu_ps(out.as_mut_ptr(), column) };
        }
    }
    8 * eights.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runs_hold_the_rows_asked_for_and_then_zeros() {
        let factor = Matrix::from_fn(40, 6, |i, j| (100 * j + i + 1) as f64);
        let (fixed, mut runs) = (Fixed::<f32>::new(&factor), vec![f32::NAN; 200]);
        for stored in [0_usize, 1, 4, 8, 9, 17] {
            let indices: Vec<i32> = (0..stored as i32).map(|i| 2 * i + 1).collect();
            let len = stored.max(1).next_multiple_of(8);
            fixed.gather(&indices, len, &mut runs);
            for (j, run) in runs.chunks(len).take(6).enumerate() {
                let expected =
                    |place| if place < stored { factor[(2 * place + 1, j)] as f32 } else { 0.0 };
                assert_eq!(run, (0..len).map(expected).collect::<Vec<f32>>());
            }
        }
    }
}
