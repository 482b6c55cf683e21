//! Rows that are equal to others.

use crate::matrix::{Columns, View};
use crate::numeric::order::sorted_with_indices;

/// The bits of a value, with minus zero as zero.
fn bits(value: f64) -> u64 {
    (value + 0.0).to_bits()
}

/// For each row, the first row that is equal to it.
pub fn first_equal_rows(data: View) -> Vec<usize> {
    let mut hashes = vec![0_u64; data.nrows()];
    for column in data.column_slices() {
        for (hash, &value) in hashes.iter_mut().zip(column) {
            *hash = (*hash ^ bits(value)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        }
    }
    let keys: Vec<f64> = hashes.into_iter().map(|hash| hash as f64).collect();
    let are_equal = |a: usize, b: usize| data.column_slices().all(|x| bits(x[a]) == bits(x[b]));
    let mut first: Vec<usize> = (0..data.nrows()).collect();
    // Rows with one hash are nearly always equal, so each search ends at once.
    for run in sorted_with_indices(&keys).chunk_by(|a, b| a.0 == b.0) {
        for &(_, row) in &run[1..] {
            first[row] =
                run.iter().map(|other| other.1).find(|&other| are_equal(other, row)).unwrap_or(row);
        }
    }
    first
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::normal_sample;

    #[test]
    fn the_first_equal_rows_match_a_plain_search() {
        let data = normal_sample(500, 3, 1).mapv(f64::round);
        let plain = |row: usize| (0..500).find(|&other| data.row(other) == data.row(row)).unwrap();
        assert_eq!(first_equal_rows(data.view()), (0..500).map(plain).collect::<Vec<usize>>());
    }
}
