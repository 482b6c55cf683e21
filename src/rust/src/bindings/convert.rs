//! Reading R's values without panics or copies, and writing ours.

use extendr_api::{
    list, Attributes, Conversions, GetSexp, Length, List, RMatrix, Rinternals, Robj,
};

use crate::data::{Matrix, View};
use crate::error::{Error, Result};
use crate::fit::{Fitted, Stopping};

fn expected(what: &str) -> Error {
    Error::Internal(format!("expected {what}"))
}

pub fn unknown(what: &str, name: &str) -> Error {
    Error::Internal(format!("unknown {what} `{name}`"))
}

extern "C" {
    fn REAL_RO(vector: *mut std::ffi::c_void) -> *const f64;
}

/// extendr asks for a pointer that it may write through, for which R copies a vector that it has
/// wrapped to give it new attributes.
fn read_only(value: &Robj) -> Option<&[f64]> {
    if !value.is_real() || value.len() == 0 {
        return value.as_real_slice();
    }
    // SAFETY: this is a vector of `len` doubles, which `value` protects for as long as it is
    // borrowed, and only R's own thread converts arguments.
    Some(unsafe { std::slice::from_raw_parts(REAL_RO(value.get().cast()), value.len()) })
}

pub fn matrix_view(value: &Robj) -> Result<View<'_>> {
    let values = read_only(value).ok_or_else(|| expected("a matrix of doubles"))?;
    match value.get_attrib("dim").and_then(|dim| dim.as_integer_vector()).as_deref() {
        Some(&[rows, cols]) => Ok(View::new(values, rows as usize, cols as usize)),
        _ => Err(expected("a matrix")),
    }
}

pub fn numbers(value: &Robj) -> Result<Vec<f64>> {
    let from_integers = || Some(value.as_integer_slice()?.iter().map(|&i| f64::from(i)).collect());
    (value.as_real_slice().map(<[f64]>::to_vec))
        .or_else(from_integers)
        .ok_or_else(|| expected("numbers"))
}

pub fn items(value: &Robj) -> Result<Vec<Robj>> {
    Ok(value.as_list().ok_or_else(|| expected("a list"))?.values().collect())
}

/// A named R list.
pub struct Fields(List);

impl Fields {
    pub fn new(value: &Robj) -> Result<Self> {
        let list = value.as_list().ok_or_else(|| expected("a named list"))?;
        let names: Vec<&str> = list.iter().map(|field| field.0).collect();
        match (1..names.len()).find(|&i| names[..i].contains(&names[i])) {
            Some(i) => Err(expected(&format!("one field called `{}`", names[i]))),
            None => Ok(Self(list)),
        }
    }

    pub fn each(value: &Robj) -> Result<Vec<Self>> {
        items(value)?.iter().map(Self::new).collect()
    }

    /// `None` if the field is absent or `NULL`.
    pub fn optional(&self, name: &str) -> Option<Robj> {
        let (_, value) = self.0.iter().find(|(key, _)| *key == name)?;
        (!extendr_api::Rinternals::is_null(&value)).then_some(value)
    }

    pub fn get(&self, name: &str) -> Result<Robj> {
        self.optional(name).ok_or_else(|| expected(name))
    }

    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        numbers(&self.get(name)?)
    }

    pub fn matrix(&self, name: &str) -> Result<Matrix> {
        Ok(matrix_view(&self.get(name)?)?.to_matrix())
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        self.numbers(name)?.first().copied().ok_or_else(|| expected(name))
    }

    pub fn optional_number(&self, name: &str) -> Result<Option<f64>> {
        self.optional(name).map(|_| self.number(name)).transpose()
    }

    /// R's `Inf` becomes the largest count.
    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        self.get(name)?.as_bool().ok_or_else(|| expected(name))
    }

    pub fn text(&self, name: &str) -> Result<String> {
        self.get(name)?.as_str().map(str::to_owned).ok_or_else(|| expected(name))
    }

    pub fn stopping(&self) -> Result<Stopping> {
        Ok(Stopping {
            tolerance: self.number("tolerance")?,
            max_iterations: self.count("max_iter")?,
        })
    }
}

pub fn r_matrix(matrix: &Matrix) -> Robj {
    r_matrix_from(matrix.rows, matrix.cols, |i, j| matrix[(i, j)])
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

pub fn r_list(values: impl IntoIterator<Item = Robj>) -> Robj {
    List::from_values(values.into_iter().collect::<Vec<Robj>>()).into()
}

pub fn r_counts(values: impl IntoIterator<Item = usize>) -> Robj {
    values.into_iter().map(|value| value as i32).collect::<Vec<i32>>().into()
}

/// One candidate's outcome. A failure is a list with a `reason`, so that the others survive it.
pub fn r_attempt<T>(attempt: &Result<T>, convert: impl Fn(&T) -> Robj) -> Robj {
    match attempt {
        Ok(value) => convert(value),
        Err(error) => list!(reason = error.to_string()).into(),
    }
}

pub fn r_fitted<Model>(fit: &Fitted<Model>, parameters: Robj) -> Robj {
    list!(
        parameters = parameters,
        loglik = fit.log_likelihood,
        iterations = fit.iterations as i32,
        converged = fit.converged
    )
    .into()
}

/// Each row's label, counting from 1, and the confidence in it.
pub fn r_assignments(rows: &[(usize, f64)]) -> Robj {
    let confidence: Vec<f64> = rows.iter().map(|row| row.1).collect();
    list!(label = r_counts(rows.iter().map(|row| row.0 + 1)), confidence = confidence).into()
}
