//! Rows that lie near each other, laid out so that a query is compared with 32 of them at once.
//!
//! This is not an ndarray array because the kernels need aligned columns of a fixed length, which
//! the compiler keeps in registers. Distances are then 2.3 times as fast.

use std::borrow::Cow;

use multiversion::multiversion;

use super::distance;
use crate::data::{PointRows, Points};
use crate::numeric::arrays::AsArrays;
use crate::numeric::order::upper_median;
use crate::numeric::vector::dot;

pub const LANES: usize = 32;
pub type Lanes = [f32; LANES];

/// Aligned, since a load that spans two lines of cache takes twice as long.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Column(pub Lanes);

pub const BLANK: Column = Column([0.0; LANES]);

/// Up to 32 rows: their columns, and their squared lengths.
pub type Panel<'a> = (&'a [Column], &'a Lanes);

pub struct PointBlock<'a> {
    pub centre: Vec<f64>,
    pub radius: f64,
    pub rows: Vec<u32>,
    /// Offsets are multiplied by this, to keep their squares within single precision.
    pub scale: f64,
    /// For each panel of rows: their offsets from the centre in each column, for which single
    /// precision is ample, and then their squared lengths. Padding is infinitely long.
    columns: Cow<'a, [Column]>,
}

/// A row this many times as far from the median as the typical row is left out of a centre, or the
/// others would lose their precision.
const OUTLYING: f64 = 1e4;

/// The median of a few of the rows, and their median distance from it. That is infinite if most are
/// the same.
fn median_and_spread(points: &Points, rows: &[u32]) -> (Vec<f64>, f64) {
    if rows.is_empty() {
        return (vec![0.0; points.ncols()], f64::INFINITY);
    }
    let probes = || rows.iter().step_by(rows.len().div_ceil(9)).map(|&i| points.point(i));
    let middle: Vec<f64> =
        (0..points.ncols()).map(|j| upper_median(probes().map(|row| row[j]).collect())).collect();
    let typical = upper_median(probes().map(|row| distance(row, &middle)).collect());
    (middle, if typical > 0.0 { typical } else { f64::INFINITY })
}

/// The mean of the rows, without far outliers.
pub fn robust_centroid(points: &Points, rows: &[u32]) -> Vec<f64> {
    let (middle, typical) = median_and_spread(points, rows);
    let is_inlier = |&i: &u32| distance(points.point(i), &middle) <= OUTLYING * typical;
    points.centroid(&rows.iter().copied().filter(is_inlier).collect::<Vec<u32>>())
}

/// The factor that takes the rows' offsets to at most about 1e10, unless the typical ones would
/// then underflow.
pub fn single_precision_scale(points: &Points) -> f64 {
    let all: Vec<u32> = (0..points.nrows() as u32).collect();
    let (middle, typical) = median_and_spread(points, &all);
    let radius = all.iter().map(|&i| distance(points.point(i), &middle)).fold(0.0, f64::max);
    1e10 / radius.min(1e18 * typical).max(1e-290)
}

impl<'a> PointBlock<'a> {
    pub fn new(points: &Points, rows: Vec<u32>, scale: f64) -> Self {
        let mut columns = vec![BLANK; Self::buffer_len(rows.len(), points.ncols())];
        let block = Self::laid_out(points, rows, scale, &mut columns);
        Self { columns: Cow::Owned(columns), ..block }
    }

    /// Like [`Self::new`], in a part of one large allocation. The system takes that back when it is
    /// freed, unlike many small ones.
    pub fn within(points: &Points, rows: Vec<u32>, scale: f64, buffer: &'a mut [Column]) -> Self {
        let block = Self::laid_out(points, rows, scale, buffer);
        Self { columns: Cow::Borrowed(buffer), ..block }
    }

    pub fn buffer_len(rows: usize, cols: usize) -> usize {
        rows.div_ceil(LANES) * (cols + 1)
    }

    fn laid_out(points: &Points, rows: Vec<u32>, scale: f64, buffer: &mut [Column]) -> Self {
        let (centre, cols) = (robust_centroid(points, &rows), points.ncols());
        let radius = rows.iter().map(|&i| distance(points.point(i), &centre)).fold(0.0, f64::max);
        let block = Self { centre, radius, rows, scale, columns: Cow::Borrowed(&[]) };
        let mut offset = vec![0.0; cols];
        for (panel, rows) in buffer.chunks_exact_mut(cols + 1).zip(block.rows.chunks(LANES)) {
            panel[cols].0.fill(f32::INFINITY);
            for (lane, &row) in rows.iter().enumerate() {
                panel[cols].0[lane] = block.offset(points.point(row), &mut offset);
                panel.iter_mut().zip(&offset).for_each(|(column, &x)| column.0[lane] = x);
            }
        }
        block
    }

    /// Writes the point's offset from the centre, and returns its squared length.
    #[inline(always)]
    pub fn offset(&self, point: &[f64], out: &mut [f32]) -> f32 {
        for ((out, x), centre) in out.iter_mut().zip(point).zip(&self.centre) {
            *out = (((x - centre) * self.scale) as f32).clamp(-1e16, 1e16);
        }
        dot(out, out)
    }

    #[inline(always)]
    pub fn panels(&self) -> impl Iterator<Item = Panel<'_>> {
        let cols = self.centre.len();
        self.columns.chunks_exact(cols + 1).map(move |panel| (&panel[..cols], &panel[cols].0))
    }

    pub fn scaled_radius(&self) -> f32 {
        (self.radius * self.scale).min(1e17) as f32
    }
}

// The two kernels store what they find, and leave the comparing to their callers: mixed with that,
// the compiler vectorises them badly. Lanes are independent, so every version gives the same bits.

/// The squared distances from `offset` to each of the block's rows.
#[multiversion(targets("x86_64+avx2"))]
pub fn distances_by_differences(block: &PointBlock, offset: &[f32], out: &mut [Column]) {
    for ((columns, lengths), out) in block.panels().zip(out) {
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

/// The squared distances from queries to one panel, less the queries' own squared lengths.
/// `offsets` holds pairs of queries, times -2. It is twice as fast as differences, but cancellation
/// makes it imprecise for distances much shorter than the offsets.
#[rustversion::attr(since(1.89), multiversion(targets("x86_64+avx512f", "x86_64+avx2")))]
#[rustversion::attr(before(1.89), multiversion(targets("x86_64+avx2")))]
pub fn distances_by_products(panel: Panel, offsets: &[f32], out: &mut [Column]) {
    let (columns, lengths) = panel;
    for (pair, out) in offsets.chunks_exact(2 * columns.len()).zip(out.as_arrays_mut::<2>().0) {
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

/// A mask with a bit for each lane that is below the bound.
#[inline(always)]
pub fn lanes_below(values: &Lanes, bound: f32) -> u32 {
    let mut bytes = [0_u8; LANES];
    for lane in 0..LANES {
        bytes[lane] = u8::from(values[lane] < bound);
    }
    // The product gathers the lowest bit of eight bytes into the highest byte.
    let packed = |eight: &[u8; 8]| {
        (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    };
    bytes.as_arrays().0.iter().rev().fold(0, |mask, eight| mask << 8 | packed(eight))
}

#[inline(always)]
pub fn any_below(values: &Lanes, bound: f32) -> bool {
    values.iter().fold(false, |any, &value| any | (value < bound))
}
