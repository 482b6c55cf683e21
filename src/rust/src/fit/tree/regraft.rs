//! Rebuilds one cluster's branch of the tree, so that it divides into given parts.

use super::cuts::{Hierarchy, Merge};
use super::graph::Graph;
use crate::data::{labels, PointRows};
use crate::neighbours::distance;
use crate::numeric::order::{arg_max, ascending};

/// `rows` are those of a cluster, and `parts` has the part of each. `borders` is a spanning tree of
/// the parts. Each piece goes to the part that holds most of it, and its other rows move to the
/// nearest piece of their own part. Nothing changes if a part has no rows.
pub fn divide_cluster(
    graph: &Graph,
    pieces: &mut [usize],
    hierarchy: &mut Hierarchy,
    rows: &[usize],
    parts: &[usize],
    borders: &[Merge],
) {
    let count = borders.len() + 1;
    let mut held = vec![vec![Vec::new(); count]; hierarchy.leaves()];
    rows.iter().zip(parts).for_each(|(&row, &part)| held[pieces[row]][part].push(row as u32));
    let most_of = |own: &Vec<Vec<u32>>| {
        let part = arg_max(own.iter().map(|rows| rows.len() as f64));
        (!own[part].is_empty()).then_some(part)
    };
    let mut part_of: Vec<Option<usize>> = held.iter().map(most_of).collect();
    let sizes = labels::sizes(parts, count);
    if sizes.contains(&0) {
        return;
    }
    // A part that holds most of no piece becomes a new one.
    for part in (0..count).filter(|&part| !part_of.contains(&Some(part))).collect::<Vec<_>>() {
        let own = rows.iter().zip(parts).filter(|row| *row.1 == part).map(|row| *row.0 as u32);
        let mut leaf = vec![Vec::new(); count];
        leaf[part] = own.collect();
        let beside = pieces[leaf[part][0] as usize];
        hierarchy.merges.insert(0, Merge { kept: beside, absorbed: held.len(), height: 0.0 });
        held.push(leaf);
        part_of.push(Some(part));
    }
    let mut means = vec![Vec::new(); count];
    for (leaf, part) in part_of.iter().enumerate().filter_map(|(leaf, part)| Some((leaf, (*part)?)))
    {
        means[part].push((leaf, graph.points.centroid(&held[leaf][part])));
    }
    for (&row, &part) in rows.iter().zip(parts) {
        if part_of[pieces[row]] != Some(part) {
            let point = graph.points.point(row as u32);
            pieces[row] =
                means[part][arg_max(means[part].iter().map(|own| -distance(point, &own.1)))].0;
        }
    }
    regroup(hierarchy, &part_of, borders);
}

/// Replaces the merges among the leaves that have a part: first those within each part, in the
/// same order, and then those across the `borders`.
fn regroup(hierarchy: &mut Hierarchy, part_of: &[Option<usize>], borders: &[Merge]) {
    let count = borders.len() + 1;
    // For each node, the leaf that names its share of each part.
    let alone =
        |leaf: usize| (0..count).map(|p| (part_of[leaf] == Some(p)).then_some(leaf)).collect();
    let mut names: Vec<Vec<Option<usize>>> = (0..part_of.len()).map(alone).collect();
    let (mut left, mut root) = (part_of.iter().flatten().count() - 1, 0);
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for &merge in &hierarchy.merges {
        if left == 0 || part_of[merge.kept].is_none() {
            outside.push(merge);
            continue;
        }
        (left, root) = (left - 1, merge.kept);
        let absorbed = std::mem::take(&mut names[merge.absorbed]);
        for (kept, absorbed) in names[root].iter_mut().zip(absorbed) {
            if let (Some(kept), Some(absorbed)) = (*kept, absorbed) {
                inside.push(Merge { kept, absorbed, ..merge });
            }
            *kept = kept.or(absorbed);
        }
    }
    // The cluster keeps its name, which the merges above it use.
    let mut name: Vec<usize> = names[root].iter().map(|name| name.expect("a leaf")).collect();
    for border in
        ascending(borders.iter().map(|border| border.height)).into_iter().map(|i| borders[i])
    {
        let (a, b) = (name[border.kept], name[border.absorbed]);
        let (kept, absorbed) = if b == root { (b, a) } else { (a, b) };
        name.iter_mut().filter(|name| **name == absorbed).for_each(|name| *name = kept);
        inside.push(Merge { kept, absorbed, height: border.height });
    }
    hierarchy.merges = [inside, outside].concat();
}
