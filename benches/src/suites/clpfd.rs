//! Finite-domain constraints.

use crate::Result;
use crate::lab::Lab;
use crate::report::Report;

pub fn run(_: &mut Lab) -> Result<Report> {
    Ok(Report::default())
}
