//! For each predicate, a curve of how many of its resources are usable.

use super::{Axis, escape};
use std::collections::BTreeMap;
use tllp_runtime::tools::Row;

/// The most columns of a curve. A column that spans several ticks shows their highest count.
const MAX_COLUMNS: i64 = 600;

pub fn figures(rows: &[Row], axis: Axis) -> String {
    let mut changes = BTreeMap::<&str, BTreeMap<i64, i64>>::new();
    for row in rows {
        let changes = changes.entry(&row.predicate).or_default();
        *changes.entry(row.due).or_default() += 1;
        *changes.entry(axis.last_usable(row) + 1).or_default() -= 1;
    }
    changes.iter().map(|(name, changes)| figure(name, &counts(changes, axis), axis)).collect()
}

/// The count in each column, from by how much it changes at each tick.
fn counts(changes: &BTreeMap<i64, i64>, axis: Axis) -> Vec<i64> {
    let columns = axis.length.min(MAX_COLUMNS);
    let column =
        |tick: i64| (i128::from(tick) * i128::from(columns) / i128::from(axis.length)) as usize;
    let (mut counts, mut count) = (vec![0; columns as usize], 0);
    for ((&from, change), &until) in changes.iter().zip(changes.keys().skip(1)) {
        count += change;
        counts[column(from)..=column(until - 1)].iter_mut().for_each(|it| *it = count.max(*it));
    }
    counts
}

fn figure(predicate: &str, counts: &[i64], axis: Axis) -> String {
    let most = counts.iter().copied().max().unwrap_or(0);
    let outline: String = counts.iter().map(|count| format!("V{}h1", most - count)).collect();
    let (name, columns, unit, last) =
        (escape(predicate), counts.len(), axis.unit(), axis.length - 1);
    format!(
        "<figure><figcaption><code>{name}</code>: up to {most} usable, from {unit} 0 to {last}</figcaption>\
         <svg viewBox=\"0 0 {columns} {most}\" preserveAspectRatio=\"none\" role=\"img\">\
         <path d=\"M0 {most}{outline}V{most}\"/></svg></figure>\n"
    )
}
