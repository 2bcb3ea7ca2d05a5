//! `--timeline`: one HTML page, with ticks across and resources down. It needs its script only to
//! filter.

use std::collections::BTreeMap;
use tllp_frontend::clause::Lifetime;
use tllp_runtime::tools::{Fate, Row, Timeline};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// The most ticks that are labelled.
const MAX_LABELS: i64 = 30;

/// The page for the run of a `goal`.
pub fn page(timeline: &Timeline, goal: &str) -> String {
    let last_tick = |row: &Row| row.uses.last().map_or(row.due, |&tick| tick.max(row.due));
    let ticks = timeline.rows.iter().map(last_tick).max().unwrap_or(0).max(timeline.last_tick) + 1;
    let stride = stride(ticks);
    let labels: String = (0..ticks)
        .step_by(stride as usize)
        .map(|tick| format!("<i style=\"--at:{tick}\">{tick}</i>"))
        .collect();
    let rows: String = timeline.rows.iter().map(|it| row(it, ticks)).collect();
    let (goal, notes, options) = (escape(goal), notes(timeline), options(&timeline.rows));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Timeline of {goal}</title>
<style>
{STYLE}</style>
<h1>Timeline of <code>{goal}</code></h1>
{notes}<nav>
<label>Filter by predicate <select id="filter"><option value="">all</option>{options}</select></label>
<span><b class="added"></b> added</span>
<span><b class="usable"></b> usable</span>
<span><b class="consumed"></b> consumed</span>
<span><b class="used"></b> used, and kept</span>
</nav>
<table style="--ticks:{ticks};--stride:{stride}">
<thead><tr><th>Resource<th class="lane" aria-label="Tick">{labels}<th>Fate<th>Added at</thead>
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

fn notes(timeline: &Timeline) -> String {
    let (shown, all) = (timeline.rows.len(), timeline.resources);
    let cut = format!(
        "This long run is cut short: only the first {shown} of its {all} resources are shown."
    );
    let notes = [
        (all == 0, "No resource was added."),
        (
            all > 0 && !timeline.is_proof,
            "No proof is left to show, so this is the attempt that did most before it was undone.",
        ),
        (shown < all, &cut),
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

fn row(row: &Row, ticks: i64) -> String {
    let &Row { added, due, lifetime, .. } = row;
    let (sign, last) = match lifetime {
        Lifetime::Exact => ("", due),
        Lifetime::Lasting => ("# ", row.ended.unwrap_or(ticks - 1).max(due)),
        Lifetime::Unlimited => ("! ", row.ended.unwrap_or(ticks - 1).max(due)),
    };
    let usable =
        if last == due { format!("at tick {due}") } else { format!("from tick {due} to {last}") };
    let mut marks = format!(
        "<b class=\"waiting\" style=\"--at:{added};--to:{due}\"></b>\
         <b class=\"usable\" style=\"--at:{due};--to:{last}\" title=\"usable {usable}\"></b>"
    );
    let verb = if lifetime == Lifetime::Unlimited { "used" } else { "consumed" };
    for (verb, tick) in
        [("added", added)].into_iter().chain(row.uses.iter().map(|&tick| (verb, tick)))
    {
        marks += &format!(
            "<b class=\"{verb}\" style=\"--at:{tick}\" title=\"{verb} at tick {tick}\"></b>"
        );
    }
    let (predicate, term, place) = (escape(&row.predicate), escape(&row.term), escape(&row.place));
    format!(
        "<tr data-predicate=\"{predicate}\"><th title=\"{term}\">{sign}{term}<td class=\"lane\">{marks}<td>{}<td>{place}\n",
        fate(row)
    )
}

fn fate(row: &Row) -> String {
    match (row.fate, row.lifetime, &row.uses[..]) {
        (_, Lifetime::Unlimited, []) => "never used".into(),
        (_, Lifetime::Unlimited, [tick]) => format!("used at {tick}"),
        (_, Lifetime::Unlimited, ticks) => format!("used at {} ticks", ticks.len()),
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
