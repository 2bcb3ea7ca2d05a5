//! Nets in PNML.

use super::counts;
use crate::support::Run;
use std::fs;

/// A file whose `page` starts on its second line.
fn document(page: &str) -> String {
    format!(
        "<pnml xmlns='http://www.pnml.org/version-2009/grammar/pnml'><net id='n' \
         type='http://www.pnml.org/version-2009/grammar/ptnet'><page id='top'>\n{page}\n</page></net></pnml>"
    )
}

fn on(command: &str, contents: impl AsRef<[u8]>) -> Run {
    Run::new(&[command, "net.pnml"]).file("net.pnml", contents)
}

fn place(id: &str, name: &str, tokens: u32) -> String {
    let marking = format!("<initialMarking><text> {tokens} </text></initialMarking>");
    format!("<place id='{id}'><name><text>{name}</text></name>{marking}</place>")
}

fn arc(source: &str, target: &str) -> String {
    format!("<arc id='{source}{target}' source='{source}' target='{target}'/>")
}

fn kanban(cards: u32) -> String {
    let mut page = String::new();
    let mut transitions = Vec::from(
        ["c1 > w1", "d1 c2 c3 > c1 w2 w3", "d2 d3 c4 > c2 c3 w4", "d4 > c4"].map(String::from),
    );
    for n in 1..=4 {
        page.extend(
            [("c", cards), ("w", 0), ("b", 0), ("d", 0)]
                .map(|(kind, tokens)| place(&format!("{kind}{n}"), "", tokens)),
        );
        transitions.extend([
            format!("w{n} > b{n}"),
            format!("b{n} > w{n}"),
            format!("w{n} > d{n}"),
        ]);
    }
    for (number, transition) in transitions.iter().enumerate() {
        let (id, (inputs, outputs)) =
            (format!("t{number}"), transition.split_once(" > ").expect("two sides"));
        page += &format!("<transition id='{id}'/>");
        page.extend(
            inputs
                .split(' ')
                .map(|it| arc(it, &id))
                .chain(outputs.split(' ').map(|it| arc(&id, it))),
        );
    }
    document(&page)
}

#[test]
fn kanban_has_its_known_counts() {
    for (cards, states, arcs) in [(1, 160, 616), (2, 4600, 28_120), (3, 58_400, 446_400)] {
        on("explore", kanban(cards)).once().prints(&counts(states, arcs, 0));
    }
    let goal = "explore([], [S|_]), simulate([steps(9)], [_, N|_]), write(S-N)";
    Run::source("net.pnml", kanban(1)).goal(goal).everywhere().prints("states(160)-steps(9)");
}

#[test]
fn weights_pages_and_references_count() {
    let page = [
        &place("p1", "Raw", 5),
        "<toolspecific tool='x' version='1'><place id='p1'/></toolspecific>
         <page id='inner'><page id='innermost'><referencePlace id='r2' ref='r1'/></page>
           <referencePlace id='r1' ref='p1'/><transition id='t'><name><text>join</text></name></transition>
           <arc id='a' source='r2' target='t'><inscription><text>2</text></inscription></arc></page>
         <referenceTransition id='rt' ref='t'/>",
        &place("p2", "true", 0),
        &arc("rt", "p2"),
    ];
    let net = document(&page.concat());
    on("explore", &net).once().prints(&counts(3, 2, 1));
    let step = "0: join :: 2*'Raw' ~> true\n";
    for target in ["2 * p2", "no(2 * Raw)", "no(2 * 'Raw')"] {
        on("explore", &net).args(&["--find", target]).once().prints(&step.repeat(2));
    }
}

#[test]
fn older_editors_write_values_and_latin_1() {
    let net = b"<?xml version=\"1.0\" encoding=\"iso-8859-1\"?>\r\n<pnml><net id='N' type='P/T net'>
        <place id='P0'><name><value>caf\xe9</value></name><initialMarking><value>Default,2</value></initialMarking>
        <capacity><value>0</value></capacity></place><transition id='T0'/>
        <arc id='a' source='P0' target='T0'><inscription><value>Default,2</value></inscription><type value='normal'/></arc>
        </net></pnml>";
    on("explore", net).args(&["--deadlock"]).once().prints("0: 'T0' :: 2*café ~> true\n");
}

#[test]
fn labels_may_be_attributes_and_priorities_may_be_equal() {
    let page = "<place id='p' name='wood' initialMarking='4'/><transition id='t' priority='1'/>
                <transition id='u'><priority><value>1</value></priority></transition>
                <arc id='a' source='p' target='t' weight='3'/><arc id='b' source='p' target='u' inscription='9'/>";
    on("explore", document(page)).args(&["--deadlock"]).once().prints("0: t :: 3*wood ~> true\n");
}

#[test]
fn what_is_no_such_net_is_an_error_with_its_place() {
    let start = "<place id='p'/><transition id='t'/>\n";
    for (fault, message) in [
        ("<arc id='a' source='p' target='q'/>", "\"q\""),
        ("<arc id='a' source='p' target='p'/>", "must join"),
        ("<arc id='a' source='p'/>", "no `target`"),
        ("<arc id='a' source='p' target='t'><type value='inhibitor'/></arc>", "inhibitor"),
        (
            "<arc id='a' source='p' target='t'><inscription><text>-1</text></inscription></arc>",
            "count",
        ),
        ("<transition id='u'><priority><value>2</value></priority></transition>", "priorities"),
        ("<transition id='u' priority='2'/>", "priorities"),
        ("<transition id='u'><timed><value>true</value></timed></transition>", "priorities"),
        ("<inhibitorArc source='p' target='t'/>", "inhibitorArc"),
        ("<place id='t'/>", "another node"),
        ("<place id='q'><hlinitialMarking/></place>", "hlinitialMarking"),
        ("<referencePlace id='r' ref='r'/><arc id='a' source='r' target='t'/>", "itself"),
        ("<referencePlace id='r' ref='t'/><arc id='a' source='p' target='r'/>", "other kind"),
        ("<place id='é'></plaice>", "XML"),
    ] {
        on("explore", document(&[start, fault].concat())).once().assert(
            2,
            "",
            &[message, "net.pnml:3"],
        );
    }
    on("simulate", document("").replace("ptnet", "symmetricnet"))
        .once()
        .reports(&["symmetricnet", "net.pnml:1"]);
    for broken in ["", "<pnml><net>\n", "<html/>"] {
        on("explore", broken).once().reports(&["net.pnml:1"]);
    }
}

#[test]
fn an_entity_from_outside_is_not_read() {
    let net = format!(
        "<!DOCTYPE pnml [<!ENTITY x SYSTEM 'other.txt'>]>\n{}",
        document(&place("p", "&x;", 1))
    );
    let outcome = on("simulate", net).file("other.txt", "contents").once();
    outcome.assert(2, "", &["entity", "net.pnml:3"]);
    assert!(!outcome.stderr.contains("contents"));
}

#[test]
fn names_stay_text() {
    let name = "&lt;b>\"x\" &amp;lt;\n:- halt.";
    let net = document(&[&place("p", name, 1), "<transition id='t'/>", &arc("p", "t")].concat());
    on("explore", &net)
        .args(&["--deadlock"])
        .once()
        .prints("0: t :: '<b>\"x\" &lt;\\n:- halt.' ~> true\n");
    let graph = on("explore", &net).args(&["--dot"]).once();
    assert!(graph.stdout.contains(r#"label="'<b>\"x\" &amp;lt;\\n:- halt.'""#), "{graph}");
    let run = on("simulate", &net).args(&["--timeline", "page.html"]);
    assert_eq!(run.once().status, Ok(0));
    let page = fs::read_to_string(run.path("page.html")).expect("a page");
    assert!(page.contains("&lt;b&gt;&quot;x&quot; &amp;lt;") && !page.contains("<b>\""));
}
