//! Compressed sparse matrices. A "line" is a column, as in R's `dgCMatrix`, or after transposing, a
//! row. ndarray has no sparse arrays.

use std::borrow::Cow;

#[derive(Clone)]
pub struct Compressed<'a> {
    /// Where each line starts in `indices` and `values`, and where the last one ends.
    pub starts: Cow<'a, [i32]>,
    pub indices: Cow<'a, [i32]>,
    pub values: Cow<'a, [f64]>,
    /// The length of a line, zeros included.
    pub length: usize,
}

impl Compressed<'_> {
    /// The number of lines.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The indices and values that are stored for one line.
    #[inline(always)]
    pub fn line(&self, number: usize) -> (&[i32], &[f64]) {
        let range = self.starts[number] as usize..self.starts[number + 1] as usize;
        (&self.indices[range.clone()], &self.values[range])
    }

    /// Writes a whole line, zeros included.
    pub fn copy_line(&self, number: usize, out: &mut [f64]) {
        let (indices, values) = self.line(number);
        out.fill(0.0);
        indices.iter().zip(values).for_each(|(&index, &value)| out[index as usize] = value);
    }

    /// The value at one place in a line.
    pub fn at(&self, number: usize, index: usize) -> f64 {
        let (indices, values) = self.line(number);
        indices.binary_search(&(index as i32)).map_or(0.0, |place| values[place])
    }

    pub fn borrowed(&self) -> Compressed<'_> {
        Compressed {
            starts: Cow::Borrowed(&self.starts),
            indices: Cow::Borrowed(&self.indices),
            values: Cow::Borrowed(&self.values),
            length: self.length,
        }
    }

    pub fn totals(&self) -> Vec<f64> {
        (0..self.count()).map(|number| self.line(number).1.iter().sum()).collect()
    }

    /// At each index, the greatest common divisor over all lines. The values are whole numbers.
    pub fn common_divisors(&self) -> Vec<f64> {
        let mut divisors = vec![0_u64; self.length];
        for (&index, &value) in self.indices.iter().zip(self.values.iter()) {
            let (divisor, mut other) = (&mut divisors[index as usize], value as u64);
            while *divisor != 1 && other != 0 {
                (*divisor, other) = (other, *divisor % other);
            }
        }
        divisors.into_iter().map(|divisor| divisor as f64).collect()
    }

    pub fn transposed(&self) -> Compressed<'static> {
        let mut starts = vec![0; self.length + 1];
        self.indices.iter().for_each(|&index| starts[index as usize + 1] += 1);
        (1..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut next = starts.clone();
        let (mut indices, mut values) = (vec![0; self.values.len()], vec![0.0; self.values.len()]);
        for number in 0..self.count() {
            let line = self.line(number);
            for (&index, &value) in line.0.iter().zip(line.1) {
                let place = &mut next[index as usize];
                (indices[*place as usize], values[*place as usize]) = (number as i32, value);
                *place += 1;
            }
        }
        Compressed {
            starts: starts.into(),
            indices: indices.into(),
            values: values.into(),
            length: self.count(),
        }
    }

    #[cfg(test)]
    pub fn from_dense(dense: crate::matrix::View) -> Compressed<'static> {
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for column in dense.columns() {
            for (row, &value) in (0..).zip(column).filter(|entry| *entry.1 != 0.0) {
                indices.push(row);
                values.push(value);
            }
            starts.push(values.len() as i32);
        }
        Compressed {
            starts: starts.into(),
            indices: indices.into(),
            values: values.into(),
            length: dense.nrows(),
        }
    }
}
