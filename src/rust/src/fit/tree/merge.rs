//! Merges the least separated pair of neighbouring groups, again and again.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::cuts::Merge;
use super::tuning::Tuning;
use crate::data::{Group, Rows};
use crate::error::Result;
use crate::fit::graph::labels::compact;
use crate::monitor::Monitor;
use crate::neighbours::{distance, Neighbours};
use crate::numeric::vector::{arg_max, group_rows};

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub tuning: &'a Tuning,
    pub points: &'a Rows,
    /// If the points are directions, the rows before they were scaled.
    pub unscaled: Option<&'a Rows>,
}

struct Node {
    group: Group,
    unscaled: Option<Group>,
}

impl Judge<'_> {
    fn node(self, rows: &[usize]) -> Node {
        let group = |points| Group::new(points, rows.iter().map(|&i| i as u32).collect());
        Node { group: group(self.points), unscaled: self.unscaled.map(group) }
    }

    pub fn score_rows(self, a: &[usize], b: &[usize]) -> f64 {
        self.score(&self.node(a), &self.node(b))
    }

    fn score(self, a: &Node, b: &Node) -> f64 {
        let Tuning { separation, cores: [core, _], apart, unscaled_allowance, .. } = self.tuning;
        let score = separation.score(self.points, &a.group, &b.group)
            * separation.importance(self.points, &a.group, &b.group);
        match (self.unscaled, &a.unscaled, &b.unscaled) {
            // Scaling rows to one length gathers a long cloud at its two ends.
            (Some(points), Some(a), Some(b)) if score > core * apart => {
                (unscaled_allowance * separation.score(points, a, b)).clamp(core * apart, score)
            }
            _ => score,
        }
    }
}

pub struct Forest<'a> {
    judge: Judge<'a>,
    /// `None` once a group has been absorbed.
    nodes: Vec<Option<Node>>,
    /// The pairs that touch, the lower number first, with their scores where those are known.
    pairs: BTreeMap<(usize, usize), Option<f64>>,
    pub merges: Vec<Merge>,
    monitor: &'a Monitor,
}

fn pair(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}

impl<'a> Forest<'a> {
    pub fn new(
        judge: Judge<'a>,
        labels: &[usize],
        neighbours: &Neighbours,
        monitor: &'a Monitor,
    ) -> Self {
        let members = group_rows(labels.iter().copied(), labels.iter().max().map_or(0, |l| l + 1));
        let nodes: Vec<_> = members.par_iter().map(|rows| Some(judge.node(rows))).collect();
        // Islands of the graph need a partner too.
        let centres: Vec<&[f64]> =
            nodes.iter().flatten().map(|node| &node.group.mean[..]).collect();
        let mut pairs: BTreeMap<_, _> =
            spanning_pairs(&centres).into_iter().map(|pair| (pair, None)).collect();
        for (&own, nearest) in labels.iter().zip(neighbours) {
            for other in nearest.iter().map(|&j| labels[j as usize]).filter(|&other| other != own) {
                pairs.insert(pair(own, other), None);
            }
        }
        Self { judge, nodes, pairs, merges: Vec::new(), monitor }
    }

    /// Each starting group's present group, numbered without gaps.
    pub fn roots(&self) -> Vec<usize> {
        let mut roots: Vec<usize> = (0..self.nodes.len()).collect();
        self.merges.iter().rev().for_each(|merge| roots[merge.absorbed] = roots[merge.kept]);
        compact(&mut roots);
        roots
    }

    /// Merges pieces that share a home, unless they stand well apart.
    pub fn merge_within(&mut self, homes: &[usize]) -> Result<()> {
        let Tuning { apart, search_discount, .. } = *self.judge.tuning;
        while let Some(merge) = self.weakest(|a, b| homes[a] == homes[b])? {
            if merge.height > apart * search_discount {
                break;
            }
            self.apply(Merge { height: merge.height / search_discount, ..merge });
        }
        Ok(())
    }

    pub fn merge_below(&mut self, bar: f64) -> Result<()> {
        while let Some(merge) = self.weakest(|_, _| true)?.filter(|merge| merge.height <= bar) {
            self.apply(merge);
        }
        Ok(())
    }

    fn weakest(&mut self, allowed: impl Fn(usize, usize) -> bool) -> Result<Option<Merge>> {
        let mut open: Vec<_> = self.pairs.iter_mut().filter(|(&(a, b), _)| allowed(a, b)).collect();
        let mut unknown: Vec<_> = open.iter_mut().filter(|(_, score)| score.is_none()).collect();
        unknown.par_iter_mut().try_for_each(|(&(a, b), score)| {
            let nodes = self.nodes[a].as_ref().zip(self.nodes[b].as_ref());
            **score = nodes.map(|(a, b)| self.judge.score(a, b));
            self.monitor.check()
        })?;
        let merges = open.iter().filter_map(|(&(kept, absorbed), score)| {
            score.map(|height| Merge { kept, absorbed, height })
        });
        Ok(merges.min_by(|a, b| a.height.total_cmp(&b.height)))
    }

    fn apply(&mut self, merge: Merge) {
        let absorbed = self.nodes[merge.absorbed].take();
        if let Some((kept, absorbed)) = self.nodes[merge.kept].as_mut().zip(absorbed) {
            kept.group.absorb(&absorbed.group);
            if let Some((kept, absorbed)) = kept.unscaled.as_mut().zip(absorbed.unscaled) {
                kept.absorb(&absorbed);
            }
        }
        let involved = |node: usize| node == merge.kept || node == merge.absorbed;
        let mut touching = Vec::new();
        self.pairs.retain(|&(a, b), _| {
            if involved(a) != involved(b) {
                touching.push(if involved(a) { b } else { a });
            }
            !involved(a) && !involved(b)
        });
        self.pairs.extend(touching.into_iter().map(|other| (pair(merge.kept, other), None)));
        self.merges.push(merge);
    }
}

/// The shortest links that join all the centres, by Prim's method.
fn spanning_pairs(centres: &[&[f64]]) -> Vec<(usize, usize)> {
    let mut outside: Vec<(usize, usize, f64)> =
        (1..centres.len()).map(|node| (node, 0, f64::INFINITY)).collect();
    let (mut pairs, mut newest) = (Vec::new(), 0);
    while !outside.is_empty() {
        for (node, nearest, gap) in &mut outside {
            let to_newest = distance(centres[*node], centres[newest]);
            if to_newest < *gap {
                (*nearest, *gap) = (newest, to_newest);
            }
        }
        let (node, nearest, _) = outside.swap_remove(arg_max(outside.iter().map(|link| -link.2)));
        pairs.push(pair(node, nearest));
        newest = node;
    }
    pairs
}
