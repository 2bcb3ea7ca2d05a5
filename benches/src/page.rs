//! Puts a suite's summary between its marks in `docs/performance.md`.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread::available_parallelism;

use crate::report::Report;
use crate::suites::Suite;
use crate::{Result, process};

const END: &str = "<!-- end -->";

pub fn rewrite(docs: &Path, suite: &Suite, report: &Report) -> Result<()> {
    let mut figures = report.summary();
    if let Some(chart) = &report.chart {
        let file = format!("performance-{}.svg", suite.name);
        fs::write(docs.join(&file), chart)?;
        figures = format!("![{}]({file})\n\n{figures}", suite.title);
    }
    let path = docs.join("performance.md");
    let page = with_section(&fs::read_to_string(&path)?, suite.name, &figures)?;
    Ok(fs::write(path, with_section(&page, "machine", &machine())?)?)
}

fn with_section(page: &str, name: &str, contents: &str) -> Result<String> {
    let start = format!("<!-- measured: {name} -->");
    let missing = |mark: &str| format!("docs/performance.md lacks the line {mark}");
    let (before, rest) = page.split_once(&start).ok_or_else(|| missing(&start))?;
    let (_, after) = rest.split_once(END).ok_or_else(|| missing(END))?;
    Ok(format!("{before}{start}\n\n{contents}\n{END}{after}"))
}

/// The processor, and the versions of the peers.
fn machine() -> String {
    let cpu = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    let cores = available_parallelism().map_or(1, usize::from);
    let version = |peer: &str| {
        let mut shell = Command::new("sh");
        // gplc prints its version on standard error.
        let usage = process::run(shell.args(["-c", "\"$0\" --version 2>&1", peer]), "").ok()?;
        Some(format!("- {}\n", usage.output.lines().next()?))
    };
    let peers: String = ["gplc", "swipl"].into_iter().filter_map(version).collect();
    format!("- {model}, {cores} cores\n{peers}")
}

#[cfg(test)]
mod tests {
    use super::with_section;

    #[test]
    fn only_the_named_section_is_replaced() {
        let page =
            "<!-- measured: a -->\n1\n<!-- end -->\ntext\n<!-- measured: b -->\n<!-- end -->\n";
        assert_eq!(with_section(page, "a", "2\n").unwrap(), page.replace("\n1\n", "\n\n2\n\n"));
        assert!(with_section(page, "c", "2\n").is_err());
    }
}
