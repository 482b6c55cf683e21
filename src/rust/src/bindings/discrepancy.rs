//! Discrepancies from their R descriptions.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{matrix_view, r_counts, unknown, Fields};
use super::run::{guard, Run};
use crate::discrepancy::kl::{Joint, Marginal, NoiseKl};
use crate::discrepancy::knn::{Estimator, Neighbours};
use crate::discrepancy::mmd::Mmd;
use crate::discrepancy::plugin::Plugin;
use crate::discrepancy::projected::Projected;
use crate::discrepancy::sinkhorn::{Cost, Sinkhorn};
use crate::discrepancy::transport::Transport;
use crate::discrepancy::{Discrepancy, Score, Scorer};
use crate::error::Result;

fn estimator(spec: &Fields) -> Result<Estimator> {
    let count = spec.count("neighbour_count")?;
    Ok(Estimator {
        neighbours: if spec.flag("adaptive")? {
            Neighbours::Adaptive(count)
        } else {
            Neighbours::Fixed(count)
        },
        correct: spec.flag("correct")?,
    })
}

pub fn scorer(spec: &Robj) -> Result<Scorer> {
    let spec = Fields::new(spec)?;
    let (max_points, debias) = (spec.count("max_points")?, spec.flag("debias")?);
    let noise_kl = || Ok(NoiseKl::new(estimator(&spec)?, debias, max_points));
    let discrepancy: Box<dyn Discrepancy> = match spec.text("method")?.as_str() {
        "knn" => Box::new(Joint::new(estimator(&spec)?, debias, max_points)),
        "marginal" => Box::new(Marginal(noise_kl()?)),
        "plugin" => Box::new(Plugin { debias }),
        "projected" => Box::new(Projected {
            kl: noise_kl()?,
            axes: spec.count("axes")?,
            trim: spec.number("trim")?,
        }),
        "sinkhorn" => Box::new(Sinkhorn {
            cost: if spec.text("cost")? == "cosine" { Cost::Cosine } else { Cost::Euclidean },
            transport: Transport {
                epsilon: spec.number("epsilon")?,
                penalty: spec.number("penalty")?,
            },
            debias,
        }),
        "mmd" => Box::new(Mmd { bandwidth: spec.number("bandwidth")?, debias }),
        other => return Err(unknown("discrepancy", other)),
    };
    Ok(Scorer { discrepancy, max_points })
}

pub fn r_scores(scores: &[Score]) -> Robj {
    let values: Vec<f64> =
        scores.iter().map(|s| s.discrepancy.map_or(f64::NAN, |d| d.value)).collect();
    let converged: Vec<bool> =
        scores.iter().map(|s| s.discrepancy.is_none_or(|d| d.converged)).collect();
    list!(
        discrepancy = values,
        converged = converged,
        size = r_counts(scores.iter().map(|s| s.members)),
        used = r_counts(scores.iter().map(|s| s.used))
    )
    .into()
}

#[extendr]
fn rust_mean_log_density(x: Robj, spec: Robj, run: Robj) -> Robj {
    guard(|| {
        let (points, estimator) = (matrix_view(&x)?, estimator(&Fields::new(&spec)?)?);
        let estimate = Run::new(&run)?
            .execute(|monitor| estimator.mean_log_density_with_ties(points, monitor));
        Ok(estimate?.into())
    })
}

extendr_module! {
    mod discrepancy;
    fn rust_mean_log_density;
}
