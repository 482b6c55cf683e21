//! The crate's one error type.

use std::fmt;

#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    /// The user interrupted the work.
    Cancelled,
    /// One fit broke down. The other candidates are unaffected.
    Numerical(String),
    /// A fault in the package, such as input that R's checks should have stopped.
    Internal(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("interrupted"),
            Self::Numerical(reason) | Self::Internal(reason) => f.write_str(reason),
        }
    }
}

/// `None` after a numerical failure, so that other starts can go on. Other errors pass through.
pub fn unless_failed<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Ok(value) => Ok(Some(value)),
        Err(Error::Numerical(_)) => Ok(None),
        Err(other) => Err(other),
    }
}
