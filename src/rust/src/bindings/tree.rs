//! Entry points for the tree of clusters.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{
    items, matrix_view, numbers, r_assignments, r_counts, r_list, r_matrix, Fields,
};
use super::mixture::gaussian;
use super::partitions::{from_zero, labels};
use super::run::{guard, Run};
use crate::data::{Group, Matrix, Rows};
use crate::discrepancy::separation::Separation;
use crate::error::Result;
use crate::fit::tree::classifier::{Classifier, Core};
use crate::fit::tree::cuts::{Hierarchy, Merge};
use crate::fit::tree::frame::{untied, Frame};
use crate::fit::tree::likelihood::log_likelihoods;
use crate::fit::tree::tuning::Tuning;
use crate::fit::tree::Growth;
use crate::neighbours::is_approximate;
use crate::numeric::vector::arg_max;

fn read_separation(fields: &Fields) -> Result<Separation> {
    Ok(Separation {
        rows_per_column: fields.number("rows_per_column")?,
        valley_power: fields.number("valley_power")?,
        valley_caution: fields.number("valley_caution")?,
        deepest_valley: fields.number("deepest_valley")?,
        most_without_valley: fields.number("most_without_valley")?,
        doubt_rows: fields.number("doubt_rows")?,
        share_power: fields.number("share_power")?,
        least_share: fields.number("least_share")?,
        full_share: fields.number("full_share")?,
    })
}

fn read_tuning(fields: &Fields) -> Result<Tuning> {
    Ok(Tuning {
        separation: read_separation(fields)?,
        apart: fields.number("apart")?,
        inherited_caution: fields.number("inherited_caution")?,
        neighbours: fields.count("neighbours")?,
        far: fields.number("far")?,
        polish_at: [fields.number("first_polish")?, fields.number("second_polish")?],
        polish_steps: fields.count("polish_steps")?,
        thin_dimension: fields.number("thin_dimension")?,
        border_caution: fields.number("border_caution")?,
        border_dip: fields.number("border_dip")?,
        border_step: fields.number("border_step")?,
        ridge: fields.number("ridge")?,
        most_columns: fields.count("most_columns")?,
        pile_spread: fields.number("pile_spread")?,
        pilot_rows: fields.count("pilot_rows")?,
    })
}

fn from_one(values: impl IntoIterator<Item = usize>) -> Robj {
    r_counts(values.into_iter().map(|value| value + 1))
}

fn indices(value: &Robj) -> Result<Vec<usize>> {
    Ok(from_zero(labels(value)?).0)
}

fn r_classifier(classifier: &Classifier) -> Robj {
    let core = |core: &Core| {
        list!(
            mean = core.mean.clone(),
            whitener = core.whitener.clone(),
            log_constant = core.log_constant,
            leaves = from_one(core.leaves.iter().copied()),
            directions = r_matrix(&core.directions)
        )
        .into()
    };
    let Frame { centre, map } = &classifier.frame;
    let cores = r_list(classifier.cores.iter().map(core));
    list!(centre = centre.clone(), map = r_matrix(map), cores = cores).into()
}

fn read_classifier(fields: &Fields) -> Result<Classifier> {
    let core = |core: &Fields| {
        Ok(Core {
            mean: core.numbers("mean")?,
            whitener: core.numbers("whitener")?,
            log_constant: core.number("log_constant")?,
            leaves: indices(&core.get("leaves")?)?,
            directions: core.matrix("directions")?,
        })
    };
    Ok(Classifier {
        frame: Frame { centre: fields.numbers("centre")?, map: fields.matrix("map")? },
        cores: Fields::each(&fields.get("cores")?)?.iter().map(core).collect::<Result<_>>()?,
    })
}

fn r_hierarchy(Hierarchy { merges }: &Hierarchy) -> Robj {
    list!(
        kept = from_one(merges.iter().map(|merge| merge.kept)),
        absorbed = from_one(merges.iter().map(|merge| merge.absorbed)),
        height = merges.iter().map(|merge| merge.height).collect::<Vec<f64>>()
    )
    .into()
}

fn read_hierarchy(merges: &Robj) -> Result<Hierarchy> {
    let merges = Fields::new(merges)?;
    let pairs = indices(&merges.get("kept")?)?.into_iter().zip(indices(&merges.get("absorbed")?)?);
    let merge = |((kept, absorbed), height)| Merge { kept, absorbed, height };
    Ok(Hierarchy { merges: pairs.zip(merges.numbers("height")?).map(merge).collect() })
}

/// A tree's merges, each row's leaf, and each leaf's number of rows.
fn read_tree(tree: &Robj) -> Result<(Hierarchy, Vec<usize>, Vec<usize>)> {
    let tree = Fields::new(tree)?;
    let hierarchy = read_hierarchy(&tree.get("merges")?)?;
    let (leaves, mut sizes) = (indices(&tree.get("leaves")?)?, vec![0; hierarchy.leaves()]);
    leaves.iter().for_each(|&leaf| sizes[leaf] += 1);
    Ok((hierarchy, leaves, sizes))
}

#[extendr]
fn rust_tree_grow(x: Robj, tuning: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let (tuning, seed) = (read_tuning(&Fields::new(&tuning)?)?, run.seed.stage("tree"));
        let (is_scaled, least_leaves) = (spec.flag("is_scaled")?, spec.count("least_leaves")?);
        let trees = spec.count("trees")?;
        let trees = run.execute(|monitor| {
            Growth { tuning, data, is_scaled, least_leaves, monitor }.grow(trees, seed)
        })?;
        Ok(r_list(trees.into_iter().map(|tree| {
            list!(
                classifier = r_classifier(&tree.classifier),
                merges = r_hierarchy(&tree.hierarchy),
                leaves = from_one(tree.leaves),
                clusters = from_one(tree.clusters),
                replicates = tree.replicates as f64,
                approximate = is_approximate(data.rows, tree.classifier.frame.map.cols)
            )
            .into()
        })))
    })
}

// The rows with their tied values spread, as the tree sees them.
#[extendr]
fn rust_tree_untie(x: Robj, tuning: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, run) = (matrix_view(&x)?, Run::new(&run)?);
        let (tuning, seed) = (read_tuning(&Fields::new(&tuning)?)?, run.seed.stage("untie"));
        Ok(r_matrix(&run.execute(|monitor| untied(data, &tuning, seed, monitor))?))
    })
}

// The score between the rows labelled 1 and those labelled 2.
#[extendr]
fn rust_tree_score(x: Robj, sides: Robj, tuning: Robj) -> Robj {
    guard(|| {
        let rows = Rows::new(matrix_view(&x)?);
        let separation = read_separation(&Fields::new(&tuning)?)?;
        let groups = Group::each(&rows, &indices(&sides)?);
        Ok(separation.between(&rows, [&groups[0], &groups[1]]).into())
    })
}

#[extendr]
fn rust_tree_cuts(tree: Robj, most: Robj) -> Robj {
    guard(|| {
        let ((hierarchy, _, sizes), most) = (read_tree(&tree)?, numbers(&most)?[0] as usize);
        Ok(r_list(hierarchy.cuts(&sizes, most).into_iter().map(from_one)))
    })
}

#[extendr]
fn rust_tree_log_likelihoods(x: Robj, family: Robj, tree: Robj, cuts: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, family) = (matrix_view(&x)?, gaussian(&Fields::new(&family)?)?);
        let cuts: Vec<Vec<usize>> = items(&cuts)?.iter().map(indices).collect::<Result<_>>()?;
        let (_, leaves, _) = read_tree(&tree)?;
        let work = |monitor: &_| log_likelihoods(&family, data, &leaves, &cuts, monitor);
        Ok(Run::new(&run)?.execute(work)?.into())
    })
}

// For each cluster, the strongest split of the tree that lies inside it. `counts` is leaves by
// clusters.
#[extendr]
fn rust_tree_separations(merges: Robj, counts: Robj, least_share: Robj) -> Robj {
    guard(|| {
        let (hierarchy, counts) = (read_hierarchy(&merges)?, matrix_view(&counts)?);
        let size = |leaf: usize| counts.columns().map(|own| own[leaf]).sum();
        let sizes: Vec<f64> = (0..counts.rows).map(size).collect();
        let least_share = numbers(&least_share)?[0];
        let inside = |own: &[f64]| hierarchy.strongest_inside(own, &sizes, least_share);
        Ok(counts.columns().map(inside).collect::<Vec<f64>>().into())
    })
}

#[extendr]
fn rust_tree_predict(x: Robj, classifier: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (data, spec, run) = (matrix_view(&x)?, Fields::new(&spec)?, Run::new(&run)?);
        let classifier = read_classifier(&Fields::new(&classifier)?)?;
        let (clusters, k) = from_zero(labels(&spec.get("clusters")?)?);
        if spec.flag("probabilities")? {
            let rows = run.execute(|monitor| {
                classifier.map_probabilities(data, &clusters, monitor, <[f64]>::to_vec)
            })?;
            return Ok(r_matrix(&Matrix::from_fn(data.rows, k, |i, j| rows[i][j])));
        }
        let likeliest = |row: &[f64]| {
            let label = arg_max(row.iter().copied());
            (label, row[label])
        };
        let rows = run
            .execute(|monitor| classifier.map_probabilities(data, &clusters, monitor, likeliest))?;
        Ok(r_assignments(&rows))
    })
}

extendr_module! {
    mod tree;
    fn rust_tree_grow;
    fn rust_tree_untie;
    fn rust_tree_score;
    fn rust_tree_cuts;
    fn rust_tree_log_likelihoods;
    fn rust_tree_separations;
    fn rust_tree_predict;
}
