//! `--timeline`: one HTML page, with ticks or steps across and resources down. It needs its script only to
//! filter.

mod curves;
mod file;

pub use file::{is_writable, write};

use std::collections::BTreeMap;
use tllp_frontend::clause::Lifetime;
use tllp_runtime::tools::{Fate, MAX_NAMED_ROWS, Row, Timeline};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// The most ticks that are labelled.
const MAX_LABELS: i64 = 30;

/// The most rows that are taken in without curves above them.
const MAX_ROWS_ALONE: usize = 100;

/// What runs across the page.
#[derive(Clone, Copy)]
struct Axis {
    counts_steps: bool,
    length: i64,
}

impl Axis {
    /// The shortest axis that holds the rows and reaches `last`.
    fn of(rows: &[Row], last: i64, counts_steps: bool) -> Axis {
        let latest = |row: &Row| row.uses.last().map_or(row.due, |&tick| tick.max(row.due));
        Axis { counts_steps, length: rows.iter().map(latest).fold(last, i64::max) + 1 }
    }

    fn unit(self) -> &'static str {
        if self.counts_steps { "step" } else { "tick" }
    }

    /// The last point at which a row is usable.
    fn last_usable(self, row: &Row) -> i64 {
        if row.lifetime == Lifetime::Exact && !self.counts_steps {
            return row.due;
        }
        row.ended.map_or(self.length - 1, |ended| ended.min(self.length - 1)).max(row.due)
    }
}

/// What a page calls the things that it shows.
struct Wording {
    thing: &'static str,
    heading: &'static str,
    kind: &'static str,
    origin: &'static str,
    step: &'static str,
    /// What stands before a thing that lasts until it is consumed.
    lasting: &'static str,
}

const RESOURCES: Wording = Wording {
    thing: "resource",
    heading: "Resource",
    kind: "predicate",
    origin: "Added at",
    step: "each addition, use and release of a resource",
    lasting: "# ",
};

const TOKENS: Wording = Wording {
    thing: "token",
    heading: "Token",
    kind: "kind",
    origin: "Added by",
    step: "each firing of a rule",
    lasting: "",
};

/// The page for the run of a `goal`.
pub fn page(timeline: &Timeline, goal: &str) -> String {
    worded_page(timeline, goal, &RESOURCES)
}

/// The page for the simulation of the net in some `files`.
pub fn net_page(timeline: &Timeline, files: &str) -> String {
    worded_page(timeline, files, &TOKENS)
}

fn worded_page(timeline: &Timeline, goal: &str, wording: &Wording) -> String {
    let Wording { heading, kind, origin, .. } = wording;
    let whole = Axis::of(&timeline.rows, timeline.last_tick, timeline.counts_steps);
    let (shown, axis) = match timeline.rows.split_at_checked(MAX_NAMED_ROWS) {
        Some((shown, [_, ..])) => (shown, Axis::of(shown, 0, timeline.counts_steps)),
        _ => (&timeline.rows[..], whole),
    };
    let curves = if timeline.rows.len() > MAX_ROWS_ALONE {
        curves::figures(&timeline.rows, whole)
    } else {
        String::new()
    };
    let (ticks, unit) = (axis.length, axis.unit());
    let stride = stride(ticks);
    let labels: String = (0..ticks)
        .step_by(stride as usize)
        .map(|tick| format!("<i style=\"--at:{tick}\">{tick}</i>"))
        .collect();
    let rows: String = shown.iter().map(|it| row(it, axis, wording)).collect();
    let (goal, notes, options) =
        (escape(goal), notes(timeline, shown.len(), wording), options(shown));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Timeline of {goal}</title>
<style>
{STYLE}</style>
<h1>Timeline of <code>{goal}</code></h1>
{notes}{curves}<nav>
<label>Filter by {kind} <select id="filter"><option value="">all</option>{options}</select></label>
<span><b class="added"></b> added</span>
<span><b class="usable"></b> usable</span>
<span><b class="consumed"></b> consumed</span>
<span><b class="used"></b> used, and kept</span>
</nav>
<table style="--ticks:{ticks};--stride:{stride}">
<thead><tr><th>{heading}<th class="lane" aria-label="{unit}">{labels}<th>Fate<th>{origin}</thead>
<tbody>
{rows}</tbody>
</table>
<script>
{SCRIPT}</script>
</html>
"#
    )
}

/// The least of 1, 2, 5, 10, 20 and so on that leaves few enough labels.
fn stride(ticks: i64) -> i64 {
    let mut strides = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
    strides.find(|stride| ticks / stride <= MAX_LABELS).unwrap_or(ticks)
}

fn notes(timeline: &Timeline, shown: usize, wording: &Wording) -> String {
    let Wording { thing, step, .. } = wording;
    let (counted, all) = (timeline.rows.len(), timeline.resources);
    let uncounted = format!("The curves count only the first {counted} {thing}s.");
    let cut = format!(
        "This long run is cut short: only the first {shown} of its {all} {thing}s are shown."
    );
    let nothing = format!("No {thing} was added.");
    let timeless = format!("No tick passes, so the axis counts steps: {step}.");
    let notes = [
        (all == 0, &*nothing),
        (
            all > 0 && !timeline.is_proof,
            "No proof is left to show, so this is the attempt that did most before it was undone.",
        ),
        (all > 0 && timeline.counts_steps, &timeless),
        (shown < all, &cut),
        (counted < all, &uncounted),
        (
            timeline.lacks_uses,
            "This long run is cut short: later uses of unlimited resources are not shown.",
        ),
    ];
    notes
        .iter()
        .filter(|note| note.0)
        .map(|note| format!("<p class=\"note\">{}</p>\n", note.1))
        .collect()
}

fn options(rows: &[Row]) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    rows.iter().for_each(|row| *counts.entry(escape(&row.predicate)).or_default() += 1);
    counts
        .iter()
        .map(|(name, count)| format!("<option value=\"{name}\">{name} ({count})</option>"))
        .collect()
}

fn row(row: &Row, axis: Axis, wording: &Wording) -> String {
    let &Row { added, due, lifetime, .. } = row;
    let (unit, last) = (axis.unit(), axis.last_usable(row));
    let sign = match lifetime {
        Lifetime::Exact => "",
        Lifetime::Lasting => wording.lasting,
        Lifetime::Unlimited => "! ",
    };
    let usable = if last == due {
        format!("at {unit} {due}")
    } else {
        format!("from {unit} {due} to {last}")
    };
    let mut marks = format!(
        "<b class=\"waiting\" style=\"--at:{added};--to:{due}\"></b>\
         <b class=\"usable\" style=\"--at:{due};--to:{last}\" title=\"usable {usable}\"></b>"
    );
    let verb = if lifetime == Lifetime::Unlimited { "used" } else { "consumed" };
    for (verb, tick) in
        [("added", added)].into_iter().chain(row.uses.iter().map(|&tick| (verb, tick)))
    {
        marks += &format!(
            "<b class=\"{verb}\" style=\"--at:{tick}\" title=\"{verb} at {unit} {tick}\"></b>"
        );
    }
    let (predicate, term, place) = (escape(&row.predicate), escape(&row.term), escape(&row.place));
    format!(
        "<tr data-predicate=\"{predicate}\"><th title=\"{term}\">{sign}{term}<td class=\"lane\">{marks}<td>{}<td>{place}\n",
        fate(row, unit)
    )
}

fn fate(row: &Row, unit: &str) -> String {
    match (row.fate, row.lifetime, &row.uses[..]) {
        (_, Lifetime::Unlimited, []) => "never used".into(),
        (_, Lifetime::Unlimited, [tick]) => format!("used at {tick}"),
        (_, Lifetime::Unlimited, ticks) => format!("used at {} {unit}s", ticks.len()),
        (Fate::Consumed, _, [.., tick]) => format!("consumed at {tick}"),
        (Fate::PassedOver, ..) => "the other choice was taken".into(),
        (Fate::Released, ..) => "erased".into(),
        _ => "<em>left unconsumed</em>".into(),
    }
}

/// The text as the content of an element, or the value of a quoted attribute.
fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities
        .iter()
        .fold(text.to_owned(), |text, (character, entity)| text.replace(*character, entity))
}
