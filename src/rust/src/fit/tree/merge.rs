//! Agglomerates groups, always merging the least separated pair that share a border.
//!
//! Scoring a pair reads its rows, so it is done lazily. Each border has a lower bound from its
//! parts, and is scored only when that bound reaches the front of the queue.

use std::collections::{BTreeMap, BTreeSet};

use super::cuts::Merge;
use super::graph::Graph;
use super::manifold::{border_distances, BorderDensity};
use super::tuning::Tuning;
use crate::data::Group;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::neighbours::distance;
use crate::numeric::order::arg_max;
use crate::parallel;

/// At most this many pairs are scored at once.
const BATCH: usize = 16;

/// Where two groups meet.
#[derive(Clone, Copy, Default)]
struct Border {
    /// `None` until the groups are scored as they now are.
    score: Option<f64>,
    /// A lower bound on the score, inherited from the groups' parts.
    floor: f64,
    density: BorderDensity,
}

impl Border {
    /// The score or else its lower bound, as bits, which sort as positive numbers do.
    fn rank(&self) -> u64 {
        self.score.unwrap_or(self.floor).to_bits()
    }
}

type Pair = (usize, usize);

fn pair(a: usize, b: usize) -> Pair {
    (a.min(b), a.max(b))
}

pub struct Agglomeration<'a> {
    pub merges: Vec<Merge>,
    graph: &'a Graph,
    tuning: &'a Tuning,
    monitor: &'a Monitor,
    /// A group that has been absorbed has no rows and no borders.
    groups: Vec<Group>,
    /// Each group's borders, by the other group.
    borders: Vec<BTreeMap<usize, Border>>,
    /// Every border, the weakest first.
    queue: BTreeSet<(u64, Pair)>,
}

impl<'a> Agglomeration<'a> {
    pub fn new(
        graph: &'a Graph,
        pieces: &[usize],
        tuning: &'a Tuning,
        monitor: &'a Monitor,
    ) -> Self {
        let groups = Group::each(&graph.points, pieces);
        let density_of =
            |row: usize| graph.manifold.as_ref().map_or(0.0, |manifold| manifold.densities[row]);
        // Groups with no link to another must merge in the end too.
        let mut found: BTreeMap<Pair, Border> = BTreeMap::new();
        found.extend(spanning_pairs(&groups).into_iter().map(|pair| (pair, Border::default())));
        for (row, &own) in pieces.iter().enumerate() {
            let near = graph.neighbours.of(row).iter().map(|&other| other as usize);
            for other in near.filter(|&other| pieces[other] != own) {
                let density = &mut found.entry(pair(own, pieces[other])).or_default().density;
                density.total += (density_of(row) * density_of(other)).sqrt();
                density.links += 1.0;
            }
        }
        let borders = vec![BTreeMap::new(); groups.len()];
        let (merges, queue) = (Vec::new(), BTreeSet::new());
        let mut merging = Self { merges, graph, tuning, monitor, groups, borders, queue };
        found.into_iter().for_each(|(pair, border)| merging.set(pair, border));
        merging
    }

    /// Merges until every pair scores more than `most`.
    pub fn merge_up_to(&mut self, most: f64) -> Result<()> {
        while let Some(&(_, (kept, absorbed))) =
            self.queue.first().filter(|b| b.0 <= most.to_bits())
        {
            if let Some(height) = self.borders[kept][&absorbed].score {
                self.merge(kept, absorbed);
                self.merges.push(Merge { kept, absorbed, height });
            } else {
                self.score_weakest()?;
            }
        }
        Ok(())
    }

    pub fn piece_count(&self) -> usize {
        self.borders.len()
    }

    /// Takes each row's new group after a polish. Every border must then be scored again.
    pub fn regroup(&mut self, labels: &[usize]) {
        self.groups = Group::each(&self.graph.points, labels);
        for (_, (a, b)) in self.queue.clone() {
            let old = self.borders[a][&b];
            let floor = self.floor_from(old.score.unwrap_or(old.floor), (a, b));
            self.set((a, b), Border { score: None, floor, ..old });
        }
    }

    /// The lower bound that a pair inherits from its `score` before it changed. It is discounted
    /// for small groups, and capped, since narrow pieces overstate a wide gap.
    fn floor_from(&self, score: f64, (a, b): Pair) -> f64 {
        let rows = self.groups[a].size().min(self.groups[b].size());
        (score / (1.0 + self.tuning.inherited_caution / rows.sqrt())).min(2.0 * self.tuning.apart)
    }

    fn set(&mut self, (a, b): Pair, border: Border) {
        self.remove((a, b));
        self.borders[a].insert(b, border);
        self.borders[b].insert(a, border);
        self.queue.insert((border.rank(), pair(a, b)));
    }

    fn remove(&mut self, (a, b): Pair) {
        if let Some(border) = self.borders[a].remove(&b).and(self.borders[b].remove(&a)) {
            self.queue.remove(&(border.rank(), pair(a, b)));
        }
    }

    /// Scores the unscored pairs at the front of the queue.
    fn score_weakest(&mut self) -> Result<()> {
        let borders = self.queue.iter().map(|&(_, (a, b))| ((a, b), self.borders[a][&b]));
        let unscored: Vec<_> = borders.take_while(|b| b.1.score.is_none()).take(BATCH).collect();
        let score = |(pair, border): (Pair, Border)| {
            self.monitor.check()?;
            Ok((pair, Border { score: Some(self.score(pair, &border)), ..border }))
        };
        let scored: Vec<_> = parallel::try_map(unscored, score)?;
        scored.into_iter().for_each(|(pair, border)| self.set(pair, border));
        Ok(())
    }

    /// A pair's separation, weighted by its size, and at least the border's inherited bound.
    fn score(&self, (a, b): Pair, border: &Border) -> f64 {
        let Tuning { separation, apart, border_caution, border_dip, border_step, .. } =
            *self.tuning;
        let (groups, points) = ([a, b].map(|group| &self.groups[group]), &self.graph.points);
        let sizes = groups.map(Group::size);
        let mut score = separation.between(points, groups);
        // The gaps between the pieces of a tail say nothing, so it inherits no bound.
        if separation.is_tail(score) {
            return score;
        }
        if let Some(manifold) = &self.graph.manifold {
            // Halves of an arc look apart on a straight line, but not along the arc.
            if border.density.links > 0.0 && score > apart {
                let [low, high] =
                    border_distances(points, &self.graph.neighbours, groups, border_step);
                let low = low.iter().map(|depth| -depth).collect();
                score = score.min(separation.score([low, high], sizes));
            }
            // A ring and its centre overlap on every line, but their border is sparse.
            let valley = manifold.valley(groups, border.density, border_caution) / border_dip;
            score = score.max(
                apart * separation.valley_factor(valley) / separation.small_group_penalty(sizes),
            );
        }
        (score * separation.size_weight(sizes, points.nrows())).max(border.floor)
    }

    /// A merged group is wider than its parts, which lowers its scores, so one wrong merge could
    /// set off a chain of them. Each new border therefore inherits a lower bound from those that it
    /// replaces.
    fn merge(&mut self, kept: usize, absorbed: usize) {
        self.remove((kept, absorbed));
        let mut joined: BTreeMap<usize, Border> = BTreeMap::new();
        for part in [kept, absorbed] {
            for (other, old) in self.borders[part].clone() {
                self.remove((part, other));
                let inherited = self.floor_from(old.score.unwrap_or(0.0), (part, other));
                let new =
                    joined.entry(other).or_insert(Border { floor: f64::MAX, ..Border::default() });
                new.floor = new.floor.min(old.floor.max(inherited));
                new.density.total += old.density.total;
                new.density.links += old.density.links;
            }
        }
        joined.into_iter().for_each(|(other, border)| self.set((kept, other), border));
        let (low, high) = self.groups.split_at_mut(kept.max(absorbed));
        let (first, second) = (&mut low[kept.min(absorbed)], &mut high[0]);
        let (kept, absorbed) = if kept < absorbed { (first, second) } else { (second, first) };
        kept.absorb(absorbed);
        absorbed.rows = Vec::new();
    }
}

/// The minimum spanning tree of the groups' means, by Prim's method.
fn spanning_pairs(groups: &[Group]) -> Vec<Pair> {
    let mut outside: Vec<(usize, usize, f64)> =
        (1..groups.len()).map(|node| (node, 0, f64::INFINITY)).collect();
    let (mut pairs, mut newest) = (Vec::new(), 0);
    while !outside.is_empty() {
        for (node, nearest, gap) in &mut outside {
            let to_newest = distance(&groups[*node].mean, &groups[newest].mean);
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
