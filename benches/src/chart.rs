//! A bar chart, in SVG, of warm speeds against GNU Prolog's native code.

use crate::lab::{Figure, Row};
use crate::report::{mean_speed, rounded};
use crate::system::System;

const SERIES: [(System, &str, &str); 3] = [
    (System::Jit, "tllp-jit, native code", "#1f6feb"),
    (System::Emu, "tllp-jit, emulator", "#9ec5fe"),
    (System::Swipl, "SWI-Prolog -O", "#e8913a"),
];

const LEFT: f64 = 120.0;
const TOP: f64 = 64.0;
const PLOT_WIDTH: f64 = 580.0;
const BAR: f64 = 10.0;
const GROUP: f64 = BAR * SERIES.len() as f64 + 10.0;

/// A program's name, and its speed on each system of [`SERIES`].
type Group<'a> = (&'a str, [Option<f64>; SERIES.len()]);

/// The chart, if GNU Prolog ran.
pub fn speeds(rows: &[Row]) -> Option<String> {
    let speeds =
        |row: &Row| SERIES.map(|(system, ..)| row.speed(Figure::Warm, system, System::Gplc));
    let means = SERIES.map(|(system, ..)| mean_speed(rows, system, System::Gplc));
    let mut groups: Vec<Group> = rows.iter().map(|row| (row.name.as_str(), speeds(row))).collect();
    groups.push(("geometric mean", means));
    let fastest = groups.iter().flat_map(|group| group.1).flatten().reduce(f64::max)?;
    let scale = PLOT_WIDTH / fastest.max(1.0);
    let (width, height) = (LEFT + PLOT_WIDTH + 60.0, TOP + GROUP * groups.len() as f64 + 24.0);
    let baseline = LEFT + scale;

    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        ),
        rectangle(0.0, 0.0, width, height, "white"),
        text(
            LEFT,
            22.0,
            r#"font-size="15""#,
            "Warm speed, as a multiple of GNU Prolog's native code",
        ),
        rectangle(baseline, TOP - 6.0, 1.0, height - TOP - 16.0, "#aaa"),
        text(baseline, height - 8.0, r#"text-anchor="middle""#, "gplc = 1"),
    ];
    for (index, (_, label, colour)) in SERIES.iter().enumerate() {
        let x = LEFT + 170.0 * index as f64;
        svg.extend([rectangle(x, 35.0, BAR, BAR, colour), text(x + 15.0, 44.0, "", label)]);
    }
    for (index, group) in groups.iter().enumerate() {
        svg.extend(bars(group, TOP + GROUP * index as f64, scale));
    }
    Some(svg.join("\n") + "\n</svg>\n")
}

fn bars((name, speeds): &Group, top: f64, scale: f64) -> Vec<String> {
    let mut svg = vec![text(LEFT - 8.0, top + GROUP / 2.0, r#"text-anchor="end""#, name)];
    for (index, (speed, (.., colour))) in speeds.iter().zip(SERIES).enumerate() {
        let (y, length) = (top + BAR * index as f64, speed.unwrap_or(0.0) * scale);
        svg.push(rectangle(LEFT, y, length, BAR - 1.0, colour));
        svg.push(text(LEFT + length + 4.0, y + BAR - 2.0, r#"font-size="9""#, &rounded(*speed)));
    }
    svg
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!(r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" fill="{colour}"/>"#)
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y}" {attributes}>{content}</text>"#)
}
