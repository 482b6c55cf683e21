//! Merges the least separated pair of neighbouring groups, again and again.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::cuts::Merge;
use super::tuning::Tuning;
use crate::data::{Group, Points, Rows};
use crate::error::Result;
use crate::fit::graph::labels::compact;
use crate::monitor::Monitor;
use crate::neighbours::{distance, Neighbours};
use crate::numeric::vector::{arg_max, members};

#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub tuning: &'a Tuning,
    pub points: &'a Rows,
    /// If the points are directions, the lengths that they were divided by.
    pub lengths: Option<&'a [f64]>,
}

struct Node {
    group: Group,
    unscaled: Option<Group>,
}

impl<'a> Judge<'a> {
    fn unscaled(self) -> Option<Points<'a>> {
        self.lengths.map(|_| Points { rows: self.points, lengths: self.lengths })
    }

    fn node(self, rows: &[usize]) -> Node {
        let group = |points| Group::new(points, rows.iter().map(|&i| i as u32).collect());
        Node { group: group(self.points.points()), unscaled: self.unscaled().map(group) }
    }

    pub fn score_rows(self, a: &[usize], b: &[usize]) -> f64 {
        self.score(&self.node(a), &self.node(b))
    }

    fn score(self, a: &Node, b: &Node) -> f64 {
        let Tuning { separation, cores: [core, _], apart, unscaled_allowance, .. } = self.tuning;
        let score = separation.score(self.points.points(), &a.group, &b.group)
            * separation.importance(self.points.points(), &a.group, &b.group);
        match (self.unscaled(), &a.unscaled, &b.unscaled) {
            // Scaling rows to one length gathers a long cloud at its two ends.
            (Some(points), Some(a), Some(b)) if score > core * apart => {
                (unscaled_allowance * separation.score(points, a, b)).clamp(core * apart, score)
            }
            _ => score,
        }
    }
}

/// At most this many pairs are scored at once.
const BATCH: usize = 16;

/// Two groups that touch. Until it is scored afresh, their score is the least that it is taken to be.
#[derive(Clone, Copy)]
struct Border {
    score: f64,
    is_fresh: bool,
}

pub struct Forest<'a> {
    judge: Judge<'a>,
    /// `None` once a group has been absorbed.
    nodes: Vec<Option<Node>>,
    /// Each group's borders, by the other group.
    borders: Vec<BTreeMap<usize, Border>>,
    pub merges: Vec<Merge>,
    monitor: &'a Monitor,
}

/// A score's bits, which sort as it does, and its pair.
type Queue = BTreeSet<(u64, (usize, usize))>;

fn pair(a: usize, b: usize) -> (usize, usize) {
    (a.min(b), a.max(b))
}

impl<'a> Forest<'a> {
    pub fn new(
        judge: Judge<'a>,
        labels: &[usize],
        neighbours: &Neighbours,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let members = members(labels);
        let count = members.len();
        let describe = |rows: &Vec<usize>| {
            let mut touching: Vec<usize> = Vec::new();
            let mut seen = vec![false; count];
            for other in rows.iter().flat_map(|&i| neighbours.of(i)).map(|&j| labels[j as usize]) {
                if !std::mem::replace(&mut seen[other], true) {
                    touching.push(other);
                }
            }
            monitor.check().map(|()| (Some(judge.node(rows)), touching))
        };
        let (nodes, touching): (Vec<_>, Vec<_>) =
            members.par_iter().with_max_len(1).map(describe).collect::<Result<_>>()?;
        // Islands of the graph need a partner too.
        let centres: Vec<&[f64]> =
            nodes.iter().flatten().map(|node| &node.group.mean[..]).collect();
        let mut pairs = spanning_pairs(&centres);
        for (own, others) in touching.into_iter().enumerate() {
            pairs
                .extend(others.into_iter().filter(|&other| other != own).map(|other| (own, other)));
        }
        let borders = vec![BTreeMap::new(); count];
        let mut forest = Self { judge, nodes, borders, merges: Vec::new(), monitor };
        pairs.into_iter().for_each(|pair| forest.set(pair, Border { score: 0.0, is_fresh: false }));
        Ok(forest)
    }

    fn set(&mut self, (a, b): (usize, usize), border: Border) {
        self.borders[a].insert(b, border);
        self.borders[b].insert(a, border);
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
        let earlier = self.merges.len();
        self.merge_while(apart * search_discount, |(a, b)| homes[a] == homes[b])?;
        self.merges[earlier..].iter_mut().for_each(|merge| merge.height /= search_discount);
        Ok(())
    }

    pub fn merge_below(&mut self, bar: f64) -> Result<()> {
        self.merge_while(bar, |_| true)
    }

    fn entries(&self, node: usize) -> impl Iterator<Item = (u64, (usize, usize))> + '_ {
        self.borders[node]
            .iter()
            .map(move |(&other, border)| (border.score.to_bits(), pair(node, other)))
    }

    fn merge_while(&mut self, bar: f64, allowed: impl Fn((usize, usize)) -> bool) -> Result<()> {
        let all = (0..self.nodes.len()).flat_map(|node| self.entries(node));
        let mut queue: Queue = all.filter(|entry| allowed(entry.1)).collect();
        while let Some(&(bits, (kept, absorbed))) = queue.first() {
            let height = f64::from_bits(bits);
            if height > bar {
                break;
            }
            if !self.borders[kept][&absorbed].is_fresh {
                self.score_weakest(&mut queue)?;
                continue;
            }
            for entry in self.entries(kept).chain(self.entries(absorbed)) {
                queue.remove(&entry);
            }
            self.apply(Merge { kept, absorbed, height });
            queue.extend(self.entries(kept).filter(|entry| allowed(entry.1)));
        }
        Ok(())
    }

    /// Scores the pairs that lead the queue, as far as one that is fresh.
    fn score_weakest(&mut self, queue: &mut Queue) -> Result<()> {
        let is_stale =
            |entry: &(u64, (usize, usize))| !self.borders[entry.1 .0][&entry.1 .1].is_fresh;
        let stale: Vec<_> = queue.iter().copied().take_while(is_stale).take(BATCH).collect();
        let score = |&(_, (a, b)): &(u64, (usize, usize))| {
            let nodes = self.nodes[a].as_ref().zip(self.nodes[b].as_ref());
            self.monitor.check().map(|()| nodes.map_or(0.0, |(a, b)| self.judge.score(a, b)))
        };
        let scores: Vec<f64> = stale.par_iter().map(score).collect::<Result<_>>()?;
        for (entry, score) in stale.into_iter().zip(scores) {
            queue.remove(&entry);
            queue.insert((score.to_bits(), entry.1));
            self.set(entry.1, Border { score, is_fresh: true });
        }
        Ok(())
    }

    fn apply(&mut self, merge: Merge) {
        let parts = [merge.kept, merge.absorbed];
        let sizes =
            parts.map(|part| self.nodes[part].as_ref().map_or(0.0, |node| node.group.size()));
        let mut least: BTreeMap<usize, f64> = BTreeMap::new();
        for (part, size) in parts.into_iter().zip(sizes) {
            let gained = 1.0 - size / (sizes[0] + sizes[1]);
            let kept_share = (1.0 - self.judge.tuning.most_fall * gained).max(0.0);
            for (other, border) in std::mem::take(&mut self.borders[part]) {
                self.borders[other].remove(&part);
                let score = least.entry(other).or_insert(f64::INFINITY);
                *score = score.min(border.score * kept_share);
            }
        }
        for (other, score) in least.into_iter().filter(|entry| !parts.contains(&entry.0)) {
            self.set((merge.kept, other), Border { score, is_fresh: false });
        }
        let absorbed = self.nodes[merge.absorbed].take();
        if let Some((kept, absorbed)) = self.nodes[merge.kept].as_mut().zip(absorbed) {
            kept.group.absorb(&absorbed.group);
            if let Some((kept, absorbed)) = kept.unscaled.as_mut().zip(absorbed.unscaled) {
                kept.absorb(&absorbed);
            }
        }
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
