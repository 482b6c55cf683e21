//! The factor that is held fixed, laid out so that the rows which a sparse line needs are gathered
//! quickly. Gathering is a large part of a sparse sweep, and this is five times as fast at it as
//! an ndarray array.

use crate::matrix::{Columns, Matrix};
use crate::numeric::vector::Real;

pub struct FixedFactor<T> {
    /// Each component's values, padded to a multiple of 8.
    pub columns: Vec<T>,
    /// The same again, as rows of four components, for gathering.
    fours: Vec<Vec<[T; 4]>>,
}

impl<T: Gather> FixedFactor<T> {
    pub fn new(factor: &Matrix) -> Self {
        let full = factor.nrows().next_multiple_of(8);
        let mut columns = vec![T::zero(); full * factor.ncols()];
        let mut fours = vec![vec![[T::zero(); 4]; factor.nrows()]; factor.ncols().div_ceil(4)];
        for (j, column) in factor.column_slices().enumerate() {
            for ((&value, in_column), four) in
                column.iter().zip(&mut columns[j * full..]).zip(&mut fours[j / 4])
            {
                (*in_column, four[j % 4]) = (T::flushed(value), T::flushed(value));
            }
        }
        Self { columns, fours }
    }

    /// Writes each component's values in only these rows, padded with zeros to `len`.
    pub fn gather(&self, indices: &[i32], len: usize, columns: &mut Vec<T>) {
        columns.resize(columns.len().max(4 * self.fours.len() * len), T::zero());
        for (rows, columns) in self.fours.iter().zip(columns.chunks_exact_mut(4 * len)) {
            for place in T::gather_eights(rows, indices, columns)..len {
                let row = indices.get(place).map_or([T::zero(); 4], |&i| rows[i as usize]);
                (0..4).for_each(|j| columns[j * len + place] = row[j]);
            }
        }
    }
}

pub trait Gather: Real {
    /// Starts on the four `columns` with vector instructions, and returns how many places it
    /// filled.
    fn gather_eights(_rows: &[[Self; 4]], _indices: &[i32], _columns: &mut [Self]) -> usize {
        0
    }
}

impl Gather for f64 {}

impl Gather for f32 {
    #[cfg(target_arch = "x86_64")]
    fn gather_eights(rows: &[[f32; 4]], indices: &[i32], columns: &mut [f32]) -> usize {
        if !std::arch::is_x86_feature_detected!("avx") {
            return 0;
        }
        // SAFETY: the processor has AVX.
        unsafe { transpose_eights(rows, indices, columns) }
    }
}

/// Turns eight rows at a time into columns. The compiler does not find these shuffles by itself,
/// and they are two and a half times as fast as its loop.
///
/// # Safety
/// The processor must have AVX.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx")]
unsafe fn transpose_eights(rows: &[[f32; 4]], indices: &[i32], columns: &mut [f32]) -> usize {
    use std::arch::x86_64::*;

    use crate::numeric::arrays::AsArrays;
    let (len, eights) = (columns.len() / 4, indices.as_arrays::<8>().0);
    for (number, eight) in eights.iter().enumerate() {
        let load = |i: usize| {
            let (low, high) = (&rows[eight[i] as usize], &rows[eight[i + 4] as usize]);
            // SAFETY: each row holds four values.
            unsafe { _mm256_loadu2_m128(high.as_ptr(), low.as_ptr()) }
        };
        let (a, b, c, d) = (load(0), load(1), load(2), load(3));
        let (front_ab, front_cd) = (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d));
        let (back_ab, back_cd) = (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d));
        let transposed = [
            _mm256_shuffle_ps::<0x44>(front_ab, front_cd),
            _mm256_shuffle_ps::<0xEE>(front_ab, front_cd),
            _mm256_shuffle_ps::<0x44>(back_ab, back_cd),
            _mm256_shuffle_ps::<0xEE>(back_ab, back_cd),
        ];
        for (j, column) in transposed.into_iter().enumerate() {
            let out = &mut columns[j * len + 8 * number..][..8];
            // SAFETY: `out` holds eight values.
            unsafe { _mm256_storeu_ps(out.as_mut_ptr(), column) };
        }
    }
    8 * eights.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix;

    #[test]
    fn the_columns_hold_the_rows_asked_for_and_then_zeros() {
        let factor = matrix::from_fn(40, 6, |i, j| (100 * j + i + 1) as f64);
        let (fixed, mut columns) = (FixedFactor::<f32>::new(&factor), vec![f32::NAN; 200]);
        for stored in [0_usize, 1, 4, 8, 9, 17] {
            let indices: Vec<i32> = (0..stored as i32).map(|i| 2 * i + 1).collect();
            let len = stored.max(1).next_multiple_of(8);
            fixed.gather(&indices, len, &mut columns);
            for (j, column) in columns.chunks(len).take(6).enumerate() {
                let expected =
                    |place| if place < stored { factor[(2 * place + 1, j)] as f32 } else { 0.0 };
                assert_eq!(column, (0..len).map(expected).collect::<Vec<f32>>());
            }
        }
    }
}
