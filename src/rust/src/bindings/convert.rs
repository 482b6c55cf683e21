//! Reading R's lists into our types, and writing our results as R's.

use extendr_api::{list, Attributes, Conversions, List, RMatrix, Rinternals, Robj};

use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};
use crate::matrix::{Matrix, View};

pub fn expected(what: &str) -> Error {
    Error::Internal(format!("expected {what}"))
}

pub fn unknown(what: &str, name: &str) -> Error {
    Error::Internal(format!("unknown {what} `{name}`"))
}

/// A type that can be a field of a list. Unlike extendr's conversions, these take integers and
/// doubles alike, since settings come from users and from saved results.
pub trait FromR: Sized {
    fn from_r(value: &Robj) -> Result<Self>;
}

impl FromR for Vec<f64> {
    fn from_r(value: &Robj) -> Result<Self> {
        let integers = || Some(value.as_integer_slice()?.iter().map(|&i| f64::from(i)).collect());
        value.as_real_vector().or_else(integers).ok_or_else(|| expected("numbers"))
    }
}

impl FromR for f64 {
    fn from_r(value: &Robj) -> Result<Self> {
        Vec::from_r(value)?.first().copied().ok_or_else(|| expected("a number"))
    }
}

/// R's `Inf` becomes the largest count.
impl FromR for usize {
    fn from_r(value: &Robj) -> Result<Self> {
        Ok(f64::from_r(value)? as usize)
    }
}

impl FromR for bool {
    fn from_r(value: &Robj) -> Result<Self> {
        value.as_bool().ok_or_else(|| expected("a flag"))
    }
}

impl FromR for String {
    fn from_r(value: &Robj) -> Result<Self> {
        value.as_str().map(str::to_owned).ok_or_else(|| expected("a string"))
    }
}

impl FromR for Matrix {
    fn from_r(value: &Robj) -> Result<Self> {
        Ok(View::try_from(value).map_err(|_| expected("a matrix of doubles"))?.to_owned())
    }
}

impl FromR for List {
    fn from_r(value: &Robj) -> Result<Self> {
        value.as_list().ok_or_else(|| expected("a list"))
    }
}

/// `None` for a field that is absent or `NULL`.
impl<T: FromR> FromR for Option<T> {
    fn from_r(value: &Robj) -> Result<Self> {
        (!value.is_null()).then(|| T::from_r(value)).transpose()
    }
}

/// Labels or row numbers, which count from 1 in R and from 0 here.
pub struct Indices(pub Vec<usize>);

impl FromR for Indices {
    fn from_r(value: &Robj) -> Result<Self> {
        Ok(Self(from_zero(integers(value)?)))
    }
}

pub fn integers(value: &Robj) -> Result<&[i32]> {
    value.as_integer_slice().ok_or_else(|| expected("integers"))
}

pub fn from_zero(from_one: &[i32]) -> Vec<usize> {
    from_one.iter().map(|&index| index as usize - 1).collect()
}

pub fn labelings_of(list: &List) -> Result<Vec<Vec<usize>>> {
    Ok(each::<Indices>(list)?.into_iter().map(|labels| labels.0).collect())
}

/// Reads every element of a list.
pub fn each<T: FromR>(list: &List) -> Result<Vec<T>> {
    list.values().map(|value| T::from_r(&value)).collect()
}

/// Reads a field of a named list.
pub fn field<T: FromR>(list: &Robj, name: &str) -> Result<T> {
    T::from_r(&find(list, name)?).map_err(|error| Error::Internal(format!("`{name}`: {error}")))
}

/// A field of a named list, or `NULL` if it is absent. A repeated name is refused, since one of its
/// values would be ignored.
pub fn find(list: &Robj, name: &str) -> Result<Robj> {
    let names = list.names().into_iter().flatten();
    let mut found = names.zip(List::from_r(list)?.values()).filter(|field| field.0 == name);
    match (found.next(), found.next()) {
        (first, None) => Ok(first.map_or(().into(), |field| field.1)),
        _ => Err(expected(&format!("one field called `{name}`"))),
    }
}

/// Lets a type be read from a named R list, as a field or as an entry point's argument. It takes
/// either a closure, or a struct's fields, which then have the same names in R.
macro_rules! from_list {
    ($type:ident { $($name:ident $(: $value:expr)?),* $(,)? }) => {
        from_list!($type, |list| Self { $($name: from_list!(@read list, $name $(, $value)?)),* });
    };
    (@read $list:ident, $name:ident) => {
        $crate::bindings::convert::field($list, stringify!($name))?
    };
    (@read $list:ident, $name:ident, $read:expr) => { $read($list)? };
    ($type:ty, |$list:ident| $read:expr) => {
        impl $crate::bindings::convert::FromR for $type {
            fn from_r($list: &Robj) -> $crate::error::Result<Self> {
                Ok($read)
            }
        }

        impl TryFrom<&Robj> for $type {
            type Error = String;

            fn try_from(list: &Robj) -> std::result::Result<Self, String> {
                // extendr raises this as an R error, with the text as a printf format.
                let escaped = |error: $crate::error::Error| error.to_string().replace('%', "%%");
                $crate::bindings::convert::FromR::from_r(list).map_err(escaped)
            }
        }
    };
}
pub(super) use from_list;

from_list!(Stopping, |list| Self {
    tolerance: field(list, "tolerance")?,
    max_iterations: field(list, "max_iter")?
});

pub fn r_matrix(matrix: &Matrix) -> Robj {
    r_matrix_from(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)])
}

/// Fills R's own memory, with no copy on the way.
pub fn r_matrix_from(rows: usize, cols: usize, entry: impl Fn(usize, usize) -> f64) -> Robj {
    let mut matrix = RMatrix::<f64>::new(rows, cols);
    if rows > 0 && cols > 0 {
        for (j, column) in matrix.data_mut().chunks_exact_mut(rows).enumerate() {
            column.iter_mut().enumerate().for_each(|(i, value)| *value = entry(i, j));
        }
    }
    matrix.into()
}

/// A list with one element for each of the `values`.
pub fn r_list<T, R: Into<Robj>>(values: &[T], convert: impl Fn(&T) -> R) -> Robj {
    let mut elements: Vec<Robj> = Vec::new();
    for value in values {
        elements.push(convert(value).into());
    }
    List::from_values(elements).into()
}

/// A vector with one field of each of the `values`.
pub fn r_column<T, Field>(values: &[T], read: fn(&T) -> Field) -> Vec<Field> {
    values.iter().map(read).collect()
}

/// Labels or row numbers, counting from 1.
pub fn r_indices(from_zero: &[usize]) -> Vec<i32> {
    from_zero.iter().map(|&index| index as i32 + 1).collect()
}

/// Each candidate's outcome. A failure is a list with a `reason`, so that the others survive it.
pub fn r_attempts<T>(attempts: &[Result<T>], convert: impl Fn(&T) -> List) -> Robj {
    r_list(attempts, |attempt| match attempt {
        Ok(value) => convert(value),
        Err(error) => list!(reason = error.to_string()),
    })
}

pub fn r_fits<Model>(fits: &[Result<Fitted<Model>>], parameters: impl Fn(&Model) -> List) -> Robj {
    r_attempts(fits, |fit| {
        list!(
            parameters = parameters(&fit.model),
            loglik = fit.log_likelihood,
            iterations = fit.iterations as i32,
            converged = fit.converged
        )
    })
}

/// Each row's label, and the confidence in it.
pub fn r_assignments(rows: &[(usize, f64)]) -> Robj {
    list!(label = r_column(rows, |row| row.0 as i32 + 1), confidence = r_column(rows, |row| row.1))
        .into()
}
