//! Discrepancies, from their R descriptions.

use extendr_api::{extendr, extendr_module, list, Robj};

use super::convert::{field, from_list, r_column, r_list, unknown};
use super::input::Input;
use super::run::{guard, Run};
use crate::discrepancy::kl::{Joint, Marginal, NoiseKl};
use crate::discrepancy::knn::{Estimator, NeighbourCount};
use crate::discrepancy::mmd::Mmd;
use crate::discrepancy::plugin::Plugin;
use crate::discrepancy::projected::Projected;
use crate::discrepancy::sinkhorn::{Cost, Sinkhorn};
use crate::discrepancy::transport::Transport;
use crate::discrepancy::{Discrepancy, Score, Scorer};

from_list!(Estimator, |list| {
    let (count, is_adaptive) = (field(list, "neighbour_count")?, field(list, "adaptive")?);
    Self {
        neighbours: if is_adaptive {
            NeighbourCount::Adaptive(count)
        } else {
            NeighbourCount::Fixed(count)
        },
        correct: field(list, "correct")?,
    }
});

from_list!(Transport { epsilon, penalty });

from_list!(Scorer, |list| {
    let (max_points, debias) = (field(list, "max_points")?, field(list, "debias")?);
    let noise_kl = || Ok(NoiseKl::new(Estimator::from_r(list)?, debias, max_points));
    let discrepancy: Box<dyn Discrepancy> = match field::<String>(list, "method")?.as_str() {
        "knn" => Box::new(Joint::new(Estimator::from_r(list)?, debias, max_points)),
        "marginal" => Box::new(Marginal(noise_kl()?)),
        "plugin" => Box::new(Plugin { debias }),
        "projected" => Box::new(Projected {
            kl: noise_kl()?,
            axes: field(list, "axes")?,
            trim: field(list, "trim")?,
        }),
        "sinkhorn" => {
            let is_cosine = field::<String>(list, "cost")? == "cosine";
            let cost = if is_cosine { Cost::Cosine } else { Cost::Euclidean };
            Box::new(Sinkhorn { cost, transport: Transport::from_r(list)?, debias })
        }
        "mmd" => Box::new(Mmd { bandwidth: field(list, "bandwidth")?, debias }),
        other => return Err(unknown("discrepancy", other)),
    };
    Self { discrepancy, max_points }
});

/// For each fit, a table with a row for each component.
pub fn r_scores(fits: &[Vec<Score>]) -> Robj {
    r_list(fits, |scores| {
        list!(
            discrepancy = r_column(scores, |s| s.discrepancy.map_or(f64::NAN, |d| d.value)),
            converged = r_column(scores, |s| s.discrepancy.is_none_or(|d| d.converged)),
            size = r_column(scores, |s| s.members as i32),
            used = r_column(scores, |s| s.used as i32)
        )
    })
}

#[extendr]
fn rust_mean_log_density(x: Input, estimator: Estimator, run: Run) -> Robj {
    guard(|| run.execute(|monitor| estimator.mean_log_density_with_ties(x.dense()?, monitor)))
}

extendr_module! {
    mod discrepancy;
    fn rust_mean_log_density;
}
