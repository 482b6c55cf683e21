//! Entry points for aligning samples.

use extendr_api::{extendr, extendr_module, list, List, RMatrix, Robj};
use ndarray::{ArrayViewMut2, ShapeBuilder};

use super::convert::{
    field, find, from_list, from_zero, labelings_of, r_indices, r_matrix, unknown, Indices,
};
use super::input::Input;
use super::run::{guard, Run};
use crate::data::{labels, points};
use crate::fit::align::alignment::{Alignment, Common};
use crate::fit::align::field::Field;
use crate::fit::align::passes::{Clustering, Design, Pass};
use crate::fit::align::tuning::AlignTuning;

from_list!(AlignTuning {
    sample_margin,
    population_margin,
    least_overlap,
    within_share,
    least_part_rows,
    outlier_distance,
    shrinkage,
    most_gain,
    beyond_widths,
    least_shift,
    centring_margin,
    blend_width,
    local_steps,
    prior_rows,
});
from_list!(Common { gains, offsets });
from_list!(Field { map, centres, log_weights, shifts });
from_list!(Alignment { common: Common::from_r, field });
from_list!(Clustering, |list| {
    let compacted = |Indices(mut codes)| {
        labels::compact(&mut codes);
        codes
    };
    Self {
        labels: compacted(field(list, "labels")?),
        leaves: compacted(field(list, "leaves")?),
        map: field(&find(list, "classifier")?, "map")?,
    }
});

fn r_alignment(Alignment { common, field }: Alignment) -> Robj {
    let field = field.map_or(Robj::from(()), |field| {
        list!(
            map = r_matrix(&field.map),
            centres = r_matrix(&field.centres),
            log_weights = r_matrix(&field.log_weights),
            shifts = r_matrix(&field.shifts)
        )
        .into()
    });
    list!(gains = r_matrix(&common.gains), offsets = r_matrix(&common.offsets), field = field)
        .into()
}

// One pass, of this `kind`. `study` has the rows' `samples`, each sample's level of any batch
// `variables`, and whether the columns have `gains`. NULL if there is nothing to align.
#[extendr]
fn rust_align_pass(
    given: Input,
    aligned: Input,
    study: Robj,
    clustering: Clustering,
    kind: &str,
    tuning: AlignTuning,
    run: Run,
) -> Robj {
    guard(|| {
        let Indices(samples) = field(&study, "samples")?;
        let variables = labelings_of(&field::<List>(&study, "variables")?)?;
        let pass = Pass {
            given: points::row_major(given.dense()?),
            aligned: points::row_major(aligned.dense()?),
            samples: &samples,
            design: Design { samples: labels::count(&samples), variables: &variables },
            clustering,
            with_gains: field(&study, "gains")?,
            tuning,
        };
        let alignment = run.execute(|monitor| match kind {
            "first" => Ok(pass.first()),
            "by_sample" => Ok(Some(pass.by_sample())),
            "by_population" => pass.by_population(monitor).map(Some),
            _ => Err(unknown("pass", kind)),
        })?;
        Ok(alignment.map_or(Robj::from(()), r_alignment))
    })
}

// The rows are written straight to R's memory, since they may be most of what a fit holds.
#[extendr]
fn rust_align_rows(x: Input, samples: &[i32], alignment: Alignment, run: Run) -> Robj {
    guard(|| {
        let (data, samples) = (x.dense()?, from_zero(samples));
        let mut aligned = RMatrix::<f64>::new(data.nrows(), data.ncols());
        let target = ArrayViewMut2::from_shape(data.dim().f(), aligned.data_mut())
            .expect("the matrix has this shape");
        run.execute(|monitor| alignment.apply(data, &samples, target, monitor))?;
        Ok(aligned)
    })
}

#[extendr]
fn rust_align_likeliest(x: Input, alignment: Alignment, run: Run) -> Robj {
    guard(|| {
        Ok(r_indices(&run.execute(|monitor| alignment.likeliest_samples(x.dense()?, monitor))?))
    })
}

extendr_module! {
    mod align;
    fn rust_align_pass;
    fn rust_align_rows;
    fn rust_align_likeliest;
}
