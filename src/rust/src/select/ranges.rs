//! The range of rho over which each K wins, and which ranges are stable.

use super::envelope::Interval;
use super::loss::Loss;
use super::rule::{Counted, Width};
use crate::numeric::order::arg_max;

/// Adjacent intervals with the same K, which may belong to several candidates.
pub struct WinningRange {
    pub parts: Vec<Interval>,
    pub from: f64,
    pub to: f64,
    /// The part of its width that counts towards being stable.
    pub stable_width: f64,
}

/// Where the loss of the interval's candidate becomes flat, or the interval's start if that is
/// later.
pub fn flat_from(interval: &Interval, losses: &[Loss]) -> f64 {
    interval.from.max(losses[interval.candidate].worst())
}

pub fn winning_ranges(found: &[Interval], losses: &[Loss], counted: Counted) -> Vec<WinningRange> {
    let largest = losses.iter().map(Loss::k).max().unwrap_or(0);
    let range = |parts: &[Interval]| {
        let (first, last) = (parts[0], parts[parts.len() - 1]);
        let from = match counted {
            Counted::Flat => parts.iter().map(|p| flat_from(p, losses)).fold(last.to, f64::min),
            Counted::Unbeatable if first.k == largest => {
                first.from.max(losses[last.candidate].unbeatable_from())
            }
            _ => first.from,
        };
        WinningRange {
            parts: parts.to_vec(),
            from: first.from,
            to: last.to,
            stable_width: last.to - from,
        }
    };
    found.chunk_by(|a, b| a.k == b.k).map(range).collect()
}

/// The first stable range. The last is endless, and so always wide enough. Under an automatic width
/// it must also start by twice `min_width`, or else the widest of the others is taken.
pub fn first_stable(all: &[WinningRange], width: Width, min_width: f64) -> usize {
    let last = all.len() - 1;
    let first = all.iter().position(|range| range.stable_width >= min_width).unwrap_or(last);
    if first < last || matches!(width, Width::Given(_)) || all[last].from <= 2.0 * min_width {
        return first;
    }
    arg_max(all[..last].iter().map(|range| range.stable_width))
}

/// The stable range that holds `rho`, or else the nearest one.
pub fn nearest_stable(all: &[WinningRange], rho: f64, min_width: f64) -> usize {
    // A range holds its start but not its end, so at a boundary the later one is nearer.
    let nearness = |range: &WinningRange| match range {
        _ if range.stable_width < min_width => f64::NEG_INFINITY,
        _ if range.from <= rho && rho < range.to => f64::INFINITY,
        _ => (rho - range.from).min(range.to - rho),
    };
    arg_max(all.iter().map(nearness))
}
