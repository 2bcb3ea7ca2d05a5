//! Diagnostics as text: the message, `file:line:column`, and the source line with a mark.

use crate::reader::chars::is_invisible;
use crate::source::Source;
use crate::{Diagnostic, Severity, Sources, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::ops::Range;

/// How much of a long line is shown on each side of a place, and of the place itself, in bytes.
const CONTEXT: usize = 100;

impl Diagnostic {
    /// The diagnostic for a terminal, without a last newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)));
        // A label on the very place of the diagnostic goes under its mark.
        let (own, others): (Vec<_>, Vec<_>) =
            self.labels.iter().partition(|(span, _)| *span == self.span);
        let own = own.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join("; ");
        let primary = Some(own.as_str()).filter(|label| !label.is_empty());
        let mut marks = vec![Mark { span: self.span, label: primary, primary: true }];
        marks.extend(others.iter().map(|(span, label)| Mark {
            span: *span,
            label: Some(label),
            primary: false,
        }));
        while !marks.is_empty() {
            group = show_first(group, &mut marks, sources);
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(visible(help)));
        }
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(8 * CONTEXT).render(&[group])
    }
}

struct Mark<'a> {
    span: Span,
    label: Option<&'a str>,
    primary: bool,
}

/// Adds the first of `marks` to the report, with any others that fit in the same excerpt.
fn show_first<'a>(group: Group<'a>, marks: &mut Vec<Mark>, sources: &Sources) -> Group<'a> {
    let first = marks[0].span;
    let source = sources.get(first.file);
    let Some((source, mut excerpt)) = source.and_then(|s| Some((s, Excerpt::around(s, first)?)))
    else {
        return show_without_text(group, &marks.remove(0), source);
    };
    let shown: Vec<_> = marks
        .extract_if(.., |mark| {
            mark.span == first || mark.span.file == first.file && excerpt.absorb(source, mark.span)
        })
        .collect();
    let text = &source.text;
    let lead = if excerpt.cut_before { "..." } else { "" };
    let trail = if excerpt.cut_after { "..." } else { "" };
    let position = |offset: usize| lead.len() + visible(&text[excerpt.range.start..offset]).len();
    let annotations = shown.iter().filter_map(|mark| {
        let place = marked_range(text, mark.span)?;
        let kind = if mark.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
        Some(kind.span(position(place.start)..position(place.end)).label(mark.label.map(visible)))
    });
    let snippet =
        Snippet::source(format!("{lead}{}{trail}", visible(&text[excerpt.range.clone()])))
            .line_start(excerpt.line)
            .annotations(annotations);
    if !excerpt.cut_before {
        return group.element(snippet.path(visible(&source.name)));
    }
    // The renderer would count the column from the cut.
    let before = &text[..first.start as usize];
    let column = before[line_start(before)..].chars().count() + 1;
    let origin = Origin::path(visible(&source.name)).line(excerpt.line).char_column(column);
    group.element(snippet).element(origin)
}

fn show_without_text<'a>(mut group: Group<'a>, mark: &Mark, source: Option<&Source>) -> Group<'a> {
    if let Some(source) = source {
        let origin = Origin::path(visible(&source.name));
        let line = mark.span.line as usize;
        group = group.element(if line > 0 { origin.line(line) } else { origin });
    }
    group.elements(mark.label.map(|label| Level::NOTE.message(visible(label))))
}

/// The part of a source that is shown: whole lines, or a piece of one long line.
struct Excerpt {
    range: Range<usize>,
    line: usize,
    cut_before: bool,
    cut_after: bool,
}

impl Excerpt {
    /// How far apart two places may be and still share an excerpt, in bytes.
    const REACH: usize = 4 * CONTEXT;

    fn around(source: &Source, span: Span) -> Option<Self> {
        let text = &source.text;
        let place = marked_range(text, span)?;
        let from = text.floor_char_boundary(place.start.saturating_sub(CONTEXT));
        let to = text.floor_char_boundary(place.end + CONTEXT);
        let start = from + line_start(&text[from..place.start]);
        let end = text[place.end..to].find('\n').map_or(to, |length| place.end + length);
        let line = match span.line {
            0 => text[..start].matches('\n').count() + 1,
            line => line as usize,
        };
        let cut_before = start > 0 && !text[..start].ends_with('\n');
        let cut_after = end < text.len() && !text[end..].starts_with('\n');
        Some(Self { range: start..end, line, cut_before, cut_after })
    }

    /// Grows to show `span` too, if that is near.
    fn absorb(&mut self, source: &Source, span: Span) -> bool {
        let Some(other) = Self::around(source, span) else { return false };
        let start = self.range.start.min(other.range.start);
        let end = self.range.end.max(other.range.end);
        let is_cut = self.cut_before || self.cut_after || other.cut_before || other.cut_after;
        let fits = !is_cut && end - start <= Self::REACH;
        if fits {
            (self.range, self.line) = (start..end, self.line.min(other.line));
        }
        fits
    }
}

/// What to underline of a span: the start of its first line. `None` if the text is not there.
fn marked_range(text: &str, span: Span) -> Option<Range<usize>> {
    let start = span.start as usize;
    let has_only_line = span.end == 0 && span.line != 1;
    let marked = text.get(start..span.end as usize).filter(|_| !has_only_line)?;
    let marked = &marked[..marked.floor_char_boundary(CONTEXT)];
    (!text.is_empty()).then(|| start..start + marked.find('\n').unwrap_or(marked.len()))
}

fn line_start(before: &str) -> usize {
    before.rfind('\n').map_or(0, |newline| newline + 1)
}

/// The text with a stand-in for each character that a terminal would hide or obey.
fn visible(text: &str) -> String {
    let picture = |c: char| match c {
        '\n' | '\t' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_invisible(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(picture).collect()
}
