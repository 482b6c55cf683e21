//! Rows that lie near each other, laid out so that a query meets 32 of them at once.

use std::borrow::Cow;

use multiversion::multiversion;

use super::distance;
use crate::data::Rows;

pub const LANES: usize = 32;
pub type Lanes = [f32; LANES];

/// Aligned, since a load that spans two lines of cache takes twice as long.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Column(pub Lanes);

pub const BLANK: Column = Column([0.0; LANES]);

/// A group's columns, and its squared lengths.
pub type Group<'a> = (&'a [Column], &'a Lanes);

pub struct Block<'a> {
    pub centre: Vec<f64>,
    pub radius: f64,
    pub rows: Vec<u32>,
    /// Keeps squared offsets within the range of single precision.
    pub shrink: f64,
    /// For each group of rows: their offsets from the centre in each column, for which single
    /// precision is ample, and then their squared lengths. Padding is infinitely long.
    columns: Cow<'a, [Column]>,
}

/// A row this many times as far out as the typical one is wild, and must not cost the others their
/// precision.
const WILD: f64 = 1e4;

/// The median of a few of the rows, and how far from it the typical one lies. That is infinite if
/// most are the same.
fn bulk(points: &Rows, rows: &[u32]) -> (Vec<f64>, f64) {
    if rows.is_empty() {
        return (vec![0.0; points.cols], f64::INFINITY);
    }
    let probes = || rows.iter().step_by(rows.len().div_ceil(9)).map(|&i| points.row(i));
    let median = |mut values: Vec<f64>| {
        let middle = values.len() / 2;
        *values.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    let middle: Vec<f64> =
        (0..points.cols).map(|j| median(probes().map(|row| row[j]).collect())).collect();
    let typical = median(probes().map(|row| distance(row, &middle)).collect());
    (middle, if typical > 0.0 { typical } else { f64::INFINITY })
}

/// The mean of the rows that are not wild.
pub fn centre_of(points: &Rows, rows: &[u32]) -> Vec<f64> {
    let (middle, typical) = bulk(points, rows);
    let is_tame = |&i: &u32| distance(points.row(i), &middle) <= WILD * typical;
    points.mean(&rows.iter().copied().filter(is_tame).collect::<Vec<u32>>())
}

/// What takes these rows' offsets to at most about 1e10, unless that would lose the typical ones.
pub fn shrink_for(points: &Rows) -> f64 {
    let all: Vec<u32> = (0..points.count() as u32).collect();
    let (middle, typical) = bulk(points, &all);
    let radius = all.iter().map(|&i| distance(points.row(i), &middle)).fold(0.0, f64::max);
    1e10 / radius.min(1e18 * typical).max(1e-290)
}

impl<'a> Block<'a> {
    pub fn new(points: &Rows, rows: Vec<u32>, shrink: f64) -> Self {
        let mut columns = vec![BLANK; Self::room(rows.len(), points.cols)];
        let block = Self::laid_out(points, rows, shrink, &mut columns);
        Self { columns: Cow::Owned(columns), ..block }
    }

    /// The same in a part of one large allocation, which the system takes back when it is freed.
    pub fn within(points: &Rows, rows: Vec<u32>, shrink: f64, room: &'a mut [Column]) -> Self {
        let block = Self::laid_out(points, rows, shrink, room);
        Self { columns: Cow::Borrowed(room), ..block }
    }

    pub fn room(rows: usize, cols: usize) -> usize {
        rows.div_ceil(LANES) * (cols + 1)
    }

    fn laid_out(points: &Rows, rows: Vec<u32>, shrink: f64, room: &mut [Column]) -> Self {
        let (centre, cols) = (centre_of(points, &rows), points.cols);
        let radius = rows.iter().map(|&i| distance(points.row(i), &centre)).fold(0.0, f64::max);
        let block = Self { centre, radius, rows, shrink, columns: Cow::Borrowed(&[]) };
        let mut offset = vec![0.0; cols];
        for (group, rows) in room.chunks_exact_mut(cols + 1).zip(block.rows.chunks(LANES)) {
            group[cols].0.fill(f32::INFINITY);
            for (lane, &row) in rows.iter().enumerate() {
                group[cols].0[lane] = block.offset(points.row(row), &mut offset);
                group.iter_mut().zip(&offset).for_each(|(column, &x)| column.0[lane] = x);
            }
        }
        block
    }

    /// Writes the point's offset from the centre, and returns its squared length.
    #[inline(always)]
    pub fn offset(&self, point: &[f64], out: &mut [f32]) -> f32 {
        for ((out, x), centre) in out.iter_mut().zip(point).zip(&self.centre) {
            *out = (((x - centre) * self.shrink) as f32).clamp(-1e16, 1e16);
        }
        let (chunks, rest) = out.as_chunks::<8>();
        let mut squares = [0.0; 8];
        for chunk in chunks {
            (0..8).for_each(|i| squares[i] += chunk[i] * chunk[i]);
        }
        squares.iter().sum::<f32>() + rest.iter().map(|x| x * x).sum::<f32>()
    }

    #[inline(always)]
    pub fn groups(&self) -> impl Iterator<Item = Group<'_>> {
        let cols = self.centre.len();
        self.columns.chunks_exact(cols + 1).map(move |group| (&group[..cols], &group[cols].0))
    }

    pub fn shrunk_radius(&self) -> f32 {
        (self.radius * self.shrink).min(1e17) as f32
    }
}

// The two kernels store what they find, and leave the comparing to their callers: mixed with that,
// the compiler vectorises them badly. Lanes are independent, so every version gives the same bits.

/// The squared distances from `offset` to each of the block's rows.
#[multiversion(targets("x86_64+avx2"))]
pub fn by_differences(block: &Block, offset: &[f32], out: &mut [Column]) {
    for ((columns, lengths), out) in block.groups().zip(out) {
        let mut distances = [0.0; LANES];
        for lane in 0..LANES {
            distances[lane] = if lengths[lane] == f32::INFINITY { f32::INFINITY } else { 0.0 };
        }
        for (Column(column), &q) in columns.iter().zip(offset) {
            for lane in 0..LANES {
                distances[lane] += (column[lane] - q) * (column[lane] - q);
            }
        }
        out.0 = distances;
    }
}

/// The squared distances from pairs of queries to one group, less the queries' own squared lengths,
/// given their offsets times -2. It is twice as fast, but precise only for distances that are not
/// much shorter than the offsets.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub fn by_products(group: Group, offsets: &[f32], out: &mut [Column]) {
    let (columns, lengths) = group;
    for (pair, out) in offsets.chunks_exact(2 * columns.len()).zip(out.as_chunks_mut::<2>().0) {
        let (mut first, mut second) = (*lengths, *lengths);
        for ((Column(column), &a), &b) in columns.iter().zip(pair).zip(&pair[columns.len()..]) {
            for lane in 0..LANES {
                first[lane] += column[lane] * a;
            }
            for lane in 0..LANES {
                second[lane] += column[lane] * b;
            }
        }
        *out = [Column(first), Column(second)];
    }
}

/// One bit for each lane that is below the bar.
#[inline(always)]
pub fn lanes_below(values: &Lanes, bar: f32) -> u32 {
    let mut bytes = [0_u8; LANES];
    for lane in 0..LANES {
        bytes[lane] = u8::from(values[lane] < bar);
    }
    // The product gathers the lowest bit of eight bytes into the highest byte.
    let packed = |eight: &[u8; 8]| {
        (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    bytes.as_chunks().0.iter().rev().fold(0, |mask, eight| mask << 8 | packed(eight))
}

#[inline(always)]
pub fn any_below(values: &Lanes, bar: f32) -> bool {
    values.iter().fold(false, |any, &value| any | (value < bar))
}
