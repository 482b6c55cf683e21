//! A slice as a run of fixed-size arrays, whose loops the compiler can vectorise.
//!
//! This is `slice::as_chunks`, which Rust has only from 1.88.

use std::slice::{from_raw_parts, from_raw_parts_mut};

pub trait AsArrays<T> {
    /// The whole arrays of `N` values, and what is left over.
    fn as_arrays<const N: usize>(&self) -> (&[[T; N]], &[T]);
    fn as_arrays_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]);
}

impl<T> AsArrays<T> for [T] {
    #[inline(always)]
    fn as_arrays<const N: usize>(&self) -> (&[[T; N]], &[T]) {
        let count = self.len() / N;
        let (whole, rest) = self.split_at(count * N);
        // SAFETY: `whole` holds `count * N` values, and an array is laid out as its values are.
        (unsafe { from_raw_parts(whole.as_ptr().cast(), count) }, rest)
    }

    #[inline(always)]
    fn as_arrays_mut<const N: usize>(&mut self) -> (&mut [[T; N]], &mut [T]) {
        let count = self.len() / N;
        let (whole, rest) = self.split_at_mut(count * N);
        // SAFETY: as above, and `whole` is not used again.
        (unsafe { from_raw_parts_mut(whole.as_mut_ptr().cast(), count) }, rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arrays_and_the_rest_are_those_of_exact_chunks() {
        for len in 0..10 {
            let mut values: Vec<u32> = (0..len).collect();
            let (arrays, rest) = values.as_arrays::<3>();
            assert!(arrays.iter().eq(values.chunks_exact(3)));
            assert_eq!(rest, values.chunks_exact(3).remainder());

            let mut expected = values.clone();
            expected.chunks_exact_mut(3).for_each(<[u32]>::reverse);
            values.as_arrays_mut::<3>().0.iter_mut().for_each(|array| array.reverse());
            assert_eq!(values, expected);
        }
    }
}
