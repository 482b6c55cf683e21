//! Entry points for the tree of clusters.

use extendr_api::{extendr, extendr_module, list, List, Robj};

use super::convert::{
    each, field, from_list, from_zero, labelings_of, r_assignments, r_column, r_indices, r_list,
    r_matrix, r_matrix_from, Indices,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::data::{labels, points, Group};
use crate::discrepancy::separation::Separation;
use crate::fit::mixture::gaussian::Gaussian;
use crate::fit::tree::classifier::{Classifier, Core};
use crate::fit::tree::cuts::{Hierarchy, Merge};
use crate::fit::tree::forest::{self, Forest, Plan};
use crate::fit::tree::frame::{jittered, Frame};
use crate::fit::tree::grow::TreeFit;
use crate::fit::tree::likelihood::log_likelihoods;
use crate::fit::tree::tuning::{Overlap, Tuning};
use crate::matrix::{Columns, View};
use crate::neighbours::is_approximate;
use crate::numeric::order::arg_max;

from_list!(Separation {
    rows_per_column,
    valley_power,
    valley_caution,
    valley_windows,
    deepest_valley,
    most_without_valley,
    tail_ratio,
    tail_caution,
    doubt_rows,
    share_power,
    least_share,
    full_share,
});
from_list!(Overlap { least_gap, least_part, least_evidence, evidence_per_column, allowed_misfit });
from_list!(Plan { trees, reruns, share, frames, from_scratch });
from_list!(Tuning {
    separation: Separation::from_r,
    overlap: Overlap::from_r,
    apart,
    inherited_caution,
    neighbours,
    far,
    outlier_quantile,
    replicated_share,
    resolution_slope,
    first_polish,
    second_polish,
    polish_steps,
    thin_dimension,
    peak_power,
    border_caution,
    border_dip,
    border_step,
    clipped_share,
    ridge,
    most_columns,
    pile_spread,
    pilot_rows,
});
from_list!(Frame { centre, map });
from_list!(Core {
    mean,
    whitener,
    log_constant,
    directions,
    leaves: |list| field::<Indices>(list, "leaves").map(|leaves| leaves.0),
});
from_list!(Classifier, |list| Self {
    frame: Frame::from_r(list)?,
    cores: each(&field(list, "cores")?)?
});
from_list!(Hierarchy, |list| {
    let (Indices(kept), Indices(absorbed)) = (field(list, "kept")?, field(list, "absorbed")?);
    let merges = kept.into_iter().zip(absorbed).zip(field::<Vec<f64>>(list, "height")?);
    Self {
        merges: merges.map(|((kept, absorbed), height)| Merge { kept, absorbed, height }).collect(),
    }
});

fn r_classifier(Classifier { frame, cores }: &Classifier) -> List {
    let cores = r_list(cores, |core| {
        list!(
            mean = &core.mean,
            whitener = &core.whitener,
            log_constant = core.log_constant,
            leaves = r_indices(&core.leaves),
            directions = r_matrix(&core.directions)
        )
    });
    list!(centre = &frame.centre, map = r_matrix(&frame.map), cores = cores)
}

fn r_hierarchy(Hierarchy { merges }: &Hierarchy) -> List {
    list!(
        kept = r_column(merges, |merge| merge.kept as i32 + 1),
        absorbed = r_column(merges, |merge| merge.absorbed as i32 + 1),
        height = r_column(merges, |merge| merge.height)
    )
}

#[extendr]
fn rust_tree_grow(
    x: Input,
    tuning: Tuning,
    is_scaled: bool,
    least_leaves: usize,
    plan: Plan,
    run: Run,
) -> Robj {
    guard(|| {
        let seed = run.seed.stage("tree");
        let Forest { tree, leaves, probes, reruns } = run.execute(|monitor| {
            forest::grow(
                TreeFit { tuning, data: x.dense()?, is_scaled, least_leaves, monitor },
                plan,
                seed,
            )
        })?;
        Ok(list!(
            classifier = r_classifier(&tree.classifier),
            merges = r_hierarchy(&tree.hierarchy),
            leaves = r_indices(&leaves),
            replicates = tree.replicates as f64,
            approximate = is_approximate(x.dim().0, tree.classifier.frame.map.ncols()),
            probes = r_indices(&probes),
            reruns = r_list(&reruns, |rerun| list!(
                merges = r_hierarchy(&rerun.hierarchy),
                leaves = r_indices(&rerun.leaves)
            ))
        ))
    })
}

// The rows with their tied values spread, as the tree sees them.
#[extendr]
fn rust_tree_jitter(x: Input, tuning: Tuning, run: Run) -> Robj {
    guard(|| {
        let seed = run.seed.stage("untie");
        Ok(r_matrix(&run.execute(|monitor| jittered(x.dense()?, &tuning, seed, monitor))?))
    })
}

// The score between the rows labelled 1 and those labelled 2. It lets tests check the formulas.
#[extendr]
fn rust_tree_score(x: Input, sides: &[i32], separation: Separation) -> Robj {
    guard(|| {
        let points = points::row_major(x.dense()?);
        let groups = Group::each(&points, &from_zero(sides));
        Ok(separation.between(&points, [&groups[0], &groups[1]]))
    })
}

// Each merge's height, raised to the greatest below it.
#[extendr]
fn rust_tree_heights(merges: Hierarchy) -> Robj {
    guard(|| Ok(r_column(&merges.raised(), |merge| merge.height)))
}

// Each leaf's cluster, for each K up to `most`. `sizes` has the rows in each leaf.
#[extendr]
fn rust_tree_cuts(merges: Hierarchy, sizes: &[i32], most: usize) -> Robj {
    guard(|| {
        let sizes: Vec<usize> = sizes.iter().map(|&size| size as usize).collect();
        Ok(r_list(&merges.cuts(&sizes, most), |cut| r_indices(cut)))
    })
}

#[extendr]
fn rust_tree_log_likelihoods(
    x: Input,
    family: Gaussian,
    leaves: &[i32],
    cuts: List,
    run: Run,
) -> Robj {
    guard(|| {
        let (leaves, cuts) = (from_zero(leaves), labelings_of(&cuts)?);
        run.execute(|monitor| log_likelihoods(&family, x.dense()?, &leaves, &cuts, monitor))
    })
}

// For each cluster, the highest merge that lies inside it. `counts` is leaves by clusters.
#[extendr]
fn rust_tree_separations(merges: Hierarchy, counts: View, least_share: f64) -> Robj {
    guard(|| {
        let sizes: Vec<f64> = counts.rows().into_iter().map(|leaf| leaf.sum()).collect();
        let inside = |own: &[f64]| merges.strongest_inside(own, &sizes, least_share);
        Ok(counts.column_slices().map(inside).collect::<Vec<f64>>())
    })
}

// `clusters` has each leaf's cluster.
#[extendr]
fn rust_tree_predict(
    x: Input,
    classifier: Classifier,
    clusters: &[i32],
    probabilities: bool,
    run: Run,
) -> Robj {
    guard(|| {
        let (data, clusters) = (x.dense()?, &from_zero(clusters));
        if probabilities {
            let rows = run.execute(|monitor| {
                classifier.map_probabilities(data, clusters, monitor, <[f64]>::to_vec)
            })?;
            return Ok(r_matrix_from(rows.len(), labels::count(clusters), |i, j| rows[i][j]));
        }
        let likeliest = |row: &[f64]| {
            let label = arg_max(row.iter().copied());
            (label, row[label])
        };
        let rows = run
            .execute(|monitor| classifier.map_probabilities(data, clusters, monitor, likeliest))?;
        Ok(r_assignments(&rows))
    })
}

extendr_module! {
    mod tree;
    fn rust_tree_grow;
    fn rust_tree_jitter;
    fn rust_tree_score;
    fn rust_tree_heights;
    fn rust_tree_cuts;
    fn rust_tree_log_likelihoods;
    fn rust_tree_separations;
    fn rust_tree_predict;
}
