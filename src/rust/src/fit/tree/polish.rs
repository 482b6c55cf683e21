//! Polishing: steps of EM that straighten the ragged borders between groups, which would blur a
//! real gap. It differs from a mixture's EM in that each row is weighed only among its neighbours'
//! groups.

use std::ops::Range;

use multiversion::multiversion;

use super::discriminants::{Discriminants, Totals};
use super::graph::Graph;
use crate::data::{labels, PointRows};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::numeric::special::exp_negative;
use crate::parallel;

/// A group whose log density is this far behind the best gets no share of a row.
const NEGLIGIBLE: f64 = 12.0;

/// A row's piece, and that piece's group.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    piece: u32,
    group: u32,
}

/// The E-step for some rows. Returns the likeliest place of each, and their totals.
#[multiversion(targets("x86_64+avx2"))]
fn assign_softly(
    graph: &Graph,
    rows: Range<usize>,
    places: &[Place],
    model: &Discriminants,
) -> (Vec<Place>, Totals) {
    let groups = model.constants.len();
    let mut totals = Totals::empty(graph.points.ncols(), groups);
    let (mut likeliest, mut last_seen) = (Vec::with_capacity(rows.len()), vec![usize::MAX; groups]);
    let mut options = vec![places[0]; graph.neighbours.longest() + 2];
    let mut scores = vec![0.0; options.len()];
    for row in rows {
        // The first place of each group among the row's own and its neighbours'.
        let (point, mut count) = (graph.points.point(row as u32), 1);
        options[0] = places[row];
        last_seen[places[row].group as usize] = row;
        for &other in graph.neighbours.of(row) {
            let place = places[other as usize];
            options[count] = place;
            count += usize::from(last_seen[place.group as usize] != row);
            last_seen[place.group as usize] = row;
        }
        if count == 1 {
            totals.add_row(options[0].group as usize, 1.0, point);
            likeliest.push(options[0]);
            continue;
        }
        let (options, scores, mut best) = (&options[..count], &mut scores[..count], 0);
        for (i, place) in options.iter().enumerate() {
            scores[i] = model.score(place.group as usize, point);
            best = if scores[i] > scores[best] { i } else { best };
        }
        let (peak, mut total) = (scores[best], 0.0);
        for score in scores.iter_mut() {
            *score = if peak - *score < NEGLIGIBLE { exp_negative(*score - peak) } else { 0.0 };
            total += *score;
        }
        for (place, density) in options.iter().zip(scores).filter(|option| *option.1 > 0.0) {
            totals.add_row(place.group as usize, *density / total, point);
        }
        likeliest.push(options[best]);
    }
    (likeliest, totals)
}

/// Returns each row's new piece, after EM for Gaussians with a shared covariance, one for each
/// group of pieces. A row may only join a piece that one of its neighbours is in, so no group
/// crosses a gap.
pub fn polish(
    graph: &Graph,
    pieces: Vec<usize>,
    group_of: &[usize],
    most_steps: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, d) = graph.points.dim();
    let mut group_of = group_of.to_vec();
    let count = labels::compact(&mut group_of);
    let place = |piece: usize| Place { piece: piece as u32, group: group_of[piece] as u32 };
    let mut places: Vec<Place> = pieces.into_iter().map(place).collect();
    // One row of each piece stays, so that no leaf of the tree is left empty.
    let (mut totals, mut anchors) = (Totals::empty(d, count), vec![0; group_of.len()]);
    for (row, place) in places.iter().enumerate() {
        totals.add_row(place.group as usize, 1.0, graph.points.point(row as u32));
        anchors[place.piece as usize] = row;
    }
    for _ in 0..most_steps {
        let model = Discriminants::new(&totals, &graph.products);
        let chunks = parallel::map_chunks(n, 4096, |rows| {
            monitor.check().map(|()| assign_softly(graph, rows, &places, &model))
        })?;
        let before = std::mem::replace(&mut places, Vec::with_capacity(n));
        totals = Totals::empty(d, count);
        for (likeliest, part) in chunks {
            places.extend(likeliest);
            totals.add(&part);
        }
        anchors.iter().for_each(|&row| places[row] = before[row]);
        if places == before {
            break;
        }
    }
    Ok(places.into_iter().map(|place| place.piece as usize).collect())
}
