//! Place/transition nets in PNML (ISO/IEC 15909-2), as the clauses that `library(nets)` runs.

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;
use tllp_frontend::dialect::build::Builder;
use tllp_frontend::{Atom, Atoms, Diagnostic, Encoding, FileId, Span, Term, names};

type Result<T> = std::result::Result<T, Diagnostic>;

/// How the types of place/transition nets end: the standard's, its drafts', and those of editors.
const NET_TYPES: [&str; 5] = ["ptnet", "ptnetb", "pnmlcoremodel", "ptnet.rng", "t net"];

/// The encoding that the file's XML declaration names.
pub fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::named(rest.split(['"', '\'']).nth(1)?)
}

/// The clauses that make the net in `text` that of `module`.
pub fn clauses(text: &str, file: FileId, module: Atom, atoms: &mut Atoms) -> Result<Vec<Term>> {
    let source = Source::new(text, file);
    // With no resolver, an entity from outside the file is an unknown one.
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options).map_err(|it| source.broken(&it))?;
    let mut net = Net { source: &source, nodes: Vec::new(), ids: FxHashMap::default() };
    let arcs = net.read_pages(source.only_net(document.root_element())?)?;
    net.check_priorities()?;
    arcs.into_iter().try_for_each(|arc| net.connect(arc))?;
    Ok(net.clauses(module, atoms))
}

struct Source<'t> {
    text: &'t str,
    file: FileId,
    line_starts: Vec<usize>,
}

impl<'t> Source<'t> {
    fn new(text: &'t str, file: FileId) -> Self {
        let later = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Self { text, file, line_starts: [0].into_iter().chain(later).collect() }
    }

    /// From `start` to the end of its tag or line.
    fn span(&self, start: usize) -> Span {
        let rest = &self.text[start..];
        let length = rest.find(['>', '\n']).unwrap_or(rest.len());
        let end = start + length + usize::from(rest[length..].starts_with('>'));
        let line = self.line_starts.partition_point(|&offset| offset <= start);
        Span { file: self.file, start: start as u32, end: end as u32, line: line as u32 }
    }

    fn error(&self, element: Node, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span(element.range().start), message)
    }

    fn broken(&self, error: &roxmltree::Error) -> Diagnostic {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let position = error.pos();
        let last = self.text.trim_end().char_indices().next_back().map_or(0, |(offset, _)| offset);
        let written = self.line_starts.get(position.row as usize - 1).and_then(|&line| {
            Some(line + self.text[line..].char_indices().nth(position.col as usize - 1)?.0)
        });
        let is_cut_short = matches!(error, UnclosedRootNode | UnexpectedEndOfStream);
        let start = written.filter(|_| !is_cut_short).unwrap_or(last);
        let reason = error.to_string().replace(&format!(" at {position}"), "");
        Diagnostic::error(self.span(start), format!("this is not well-formed XML: {reason}"))
    }

    fn only_net<'d>(&self, root: Node<'d, 'd>) -> Result<Node<'d, 'd>> {
        let mut nets = root.children().filter(|it| tag(root) == "pnml" && tag(*it) == "net");
        let net = nets.next().ok_or_else(|| self.error(root, "expected a `net` inside `pnml`"))?;
        if let Some(second) = nets.next() {
            return Err(self.error(second, "a file may hold only one net"));
        }
        let kind = net.attribute("type").unwrap_or(NET_TYPES[0]);
        let ending = kind.trim_end_matches('/').rsplit('/').next().unwrap_or(kind);
        if NET_TYPES.iter().any(|known| known.eq_ignore_ascii_case(ending)) {
            return Ok(net);
        }
        Err(self.error(net, format!("expected a place/transition net, found the type {kind:?}")))
    }

    fn attribute<'d>(&self, element: Node<'d, 'd>, name: &str) -> Result<&'d str> {
        let missing = || self.error(element, format!("this `{}` has no `{name}`", tag(element)));
        element.attribute(name).ok_or_else(missing)
    }

    /// The count in a label, if the element has one. PIPE writes `Default,2`.
    fn count(&self, element: Node, name: &str) -> Result<Option<i64>> {
        let Some((label, text)) = label(element, name) else { return Ok(None) };
        let count = text.strip_prefix("Default,").unwrap_or(&text).parse().ok();
        match count.filter(|count| (0..=super::MAX_AMOUNT).contains(count)) {
            None => Err(self.error(label, format!("expected a count of tokens, found {text:?}"))),
            count => Ok(count),
        }
    }
}

fn tag<'d>(element: Node<'d, 'd>) -> &'d str {
    element.tag_name().name()
}

fn child<'d>(element: Node<'d, 'd>, name: &str) -> Option<Node<'d, 'd>> {
    element.children().find(|child| tag(*child) == name)
}

/// A label that is not blank, and its text. Editors older than the standard write `value` for `text`, or
/// an attribute for the whole label.
fn label<'d>(element: Node<'d, 'd>, name: &str) -> Option<(Node<'d, 'd>, String)> {
    let Some(label) = child(element, name) else {
        return Some((
            element,
            element.attribute(name).filter(|text| !text.is_empty())?.to_owned(),
        ));
    };
    let holder = child(label, "text").or_else(|| child(label, "value")).unwrap_or(label);
    let text: String = holder.children().filter(Node::is_text).filter_map(|it| it.text()).collect();
    let text = Some(text.trim()).filter(|text| !text.is_empty());
    Some((label, text.or_else(|| label.attribute("value"))?.to_owned()))
}

struct Net<'d> {
    source: &'d Source<'d>,
    nodes: Vec<NetNode<'d>>,
    ids: FxHashMap<&'d str, usize>,
}

struct NetNode<'d> {
    element: Node<'d, 'd>,
    id: &'d str,
    role: Role<'d>,
}

enum Role<'d> {
    Place {
        tokens: i64,
    },
    /// An arc is the position of a place, and a weight.
    Transition {
        inputs: Vec<(usize, i64)>,
        outputs: Vec<(usize, i64)>,
    },
    Reference {
        target: &'d str,
        to_place: bool,
    },
}

impl<'d> Net<'d> {
    /// Collects the nodes of all pages, and gives the arcs.
    fn read_pages(&mut self, net: Node<'d, 'd>) -> Result<Vec<Node<'d, 'd>>> {
        let source = self.source;
        let mut arcs = Vec::new();
        let mut pending: Vec<Node> = net.children().rev().collect();
        while let Some(element) = pending.pop() {
            self.check_labels(element)?;
            let role = match tag(element) {
                "place" => {
                    Role::Place { tokens: source.count(element, "initialMarking")?.unwrap_or(0) }
                }
                "transition" => Role::Transition { inputs: Vec::new(), outputs: Vec::new() },
                name @ ("referencePlace" | "referenceTransition") => Role::Reference {
                    target: source.attribute(element, "ref")?,
                    to_place: name == "referencePlace",
                },
                "page" => {
                    pending.extend(element.children().rev());
                    continue;
                }
                name if name.ends_with("Arc") => {
                    let message = format!("a place/transition net has no `{name}`");
                    return Err(source.error(element, message));
                }
                name => {
                    arcs.extend((name == "arc").then_some(element));
                    continue;
                }
            };
            let id = source.attribute(element, "id")?;
            if self.ids.insert(id, self.nodes.len()).is_some() {
                return Err(source.error(element, format!("another node has the id {id:?}")));
            }
            self.nodes.push(NetNode { element, id, role });
        }
        Ok(arcs)
    }

    /// Refuses what editors add to such nets, if ignoring it would give other states.
    fn check_labels(&self, element: Node) -> Result<()> {
        if !matches!(tag(element), "place" | "transition" | "arc") {
            return Ok(());
        }
        let refusal = |place, what: &str| {
            Err(self.source.error(place, format!("a place/transition net has no {what}")))
        };
        let coloured = ["hlinitialMarking", "hlinscription", "condition"];
        if let Some(label) = coloured.iter().find_map(|name| child(element, name)) {
            return refusal(label, &format!("`{}`", tag(label)));
        }
        if self.source.count(element, "capacity")?.is_some_and(|capacity| capacity > 0) {
            return refusal(element, "capacities");
        }
        let labelled = label(element, "type").or_else(|| label(element, "arctype"));
        let kind = labelled.as_ref().map(|(_, text)| text.as_str());
        match kind.filter(|kind| tag(element) == "arc" && !kind.eq_ignore_ascii_case("normal")) {
            Some(kind) => refusal(element, &format!("arcs of the type {kind:?}")),
            None => Ok(()),
        }
    }

    /// Refuses transitions of which one would go first. Editors give all the same priority by default, and
    /// in PIPE one that is not `timed` goes before those that are.
    fn check_priorities(&self) -> Result<()> {
        let mut transitions = self.nodes.iter().filter(|it| tag(it.element) == "transition");
        let Some(first) = transitions.next() else { return Ok(()) };
        let value = |node: &NetNode, name| label(node.element, name).map(|(_, text)| text);
        for node in transitions {
            let mut names = ["priority", "timed"].into_iter();
            if let Some(name) = names.find(|name| value(node, name) != value(first, name)) {
                let message = format!(
                    "a place/transition net has no priorities, but the `{name}` of {:?} is not that of {:?}",
                    node.id, first.id
                );
                return Err(self.source.error(node.element, message));
            }
        }
        Ok(())
    }

    /// The place or transition at one end of an arc. References on the way come to point straight at it.
    fn end(&mut self, arc: Node<'d, 'd>, which: &str) -> Result<usize> {
        let (mut user, mut id) = (arc, self.source.attribute(arc, which)?);
        let mut references = Vec::new();
        let end = loop {
            let dangling = || format!("no place or transition has the id {id:?}");
            let &node = self.ids.get(id).ok_or_else(|| self.source.error(user, dangling()))?;
            let Role::Reference { target, .. } = self.nodes[node].role else { break node };
            if references.len() == self.nodes.len() {
                return Err(self.source.error(user, "this reference leads back to itself"));
            }
            references.push(node);
            (user, id) = (self.nodes[node].element, target);
        };
        let is_place = matches!(self.nodes[end].role, Role::Place { .. });
        for reference in references {
            let node = &mut self.nodes[reference];
            if matches!(node.role, Role::Reference { to_place, .. } if to_place != is_place) {
                let message = format!("this refers to {id:?}, which is the other kind of node");
                return Err(self.source.error(node.element, message));
            }
            node.role = Role::Reference { target: id, to_place: is_place };
        }
        Ok(end)
    }

    fn connect(&mut self, arc: Node<'d, 'd>) -> Result<()> {
        let ends = [self.end(arc, "source")?, self.end(arc, "target")?];
        let weight = self.source.count(arc, "inscription")?;
        let weight = weight.or(self.source.count(arc, "weight")?).unwrap_or(1);
        match self.nodes.get_disjoint_mut(ends).map(|nodes| nodes.map(|node| &mut node.role)) {
            Ok([Role::Place { .. }, Role::Transition { inputs, .. }]) => {
                inputs.push((ends[0], weight))
            }
            Ok([Role::Transition { outputs, .. }, Role::Place { .. }]) => {
                outputs.push((ends[1], weight))
            }
            _ => return Err(self.source.error(arc, "an arc must join a place and a transition")),
        }
        Ok(())
    }

    /// What each node is called: its name, unless another of its kind has that name or id, and else its id.
    fn names(&self) -> Vec<String> {
        let name = |node: &NetNode| label(node.element, "name").map(|(_, text)| text);
        let mut uses = FxHashMap::<_, usize>::default();
        for node in &self.nodes {
            for text in name(node).into_iter().chain([node.id.to_owned()]) {
                *uses.entry((tag(node.element), text)).or_default() += 1;
            }
        }
        let unique = |node: &NetNode| {
            name(node).filter(|name| uses[&(tag(node.element), name.clone())] == 1)
        };
        self.nodes.iter().map(|node| unique(node).unwrap_or_else(|| node.id.into())).collect()
    }

    /// `library/nets.pl` describes the parts of a net.
    fn clauses(&self, module: Atom, atoms: &mut Atoms) -> Vec<Term> {
        let names: Vec<Atom> = self.names().iter().map(|name| atoms.intern(name)).collect();
        let ids: Vec<Atom> = self.nodes.iter().map(|node| atoms.intern(node.id)).collect();
        let build = Builder::new(atoms);
        let name = |node: usize| build.apply(names[node], []);
        let in_user = |term| build.apply(names::COLON, [build.apply(names::USER, []), term]);
        let part = |part| in_user(build.call("$net_part", [build.apply(module, []), part]));
        let take =
            |&(place, count): &(usize, i64)| build.call("take", [build.int(count), name(place)]);
        let give = |&(place, count): &(usize, i64)| {
            build.call("*", [build.int(count), build.call("$token", [name(place)])])
        };
        let declare = |declaration| {
            let indicator = build.apply(names::SLASH, [build.atom("$net_part"), build.int(2)]);
            build.directive(build.call(declaration, [in_user(indicator)]))
        };
        let mut clauses = Vec::from(["dynamic", "multifile", "discontiguous"].map(declare));
        clauses.push(part(build.call("start", [build.call("gives", [build.all([])])])));
        for (position, node) in self.nodes.iter().enumerate() {
            build.at(self.source.span(node.element.range().start));
            match &node.role {
                &Role::Place { tokens } => {
                    let id = build.apply(ids[position], []);
                    clauses.push(part(build.call("place", [id, name(position)])));
                    let gives = build.call("gives", [give(&(position, tokens))]);
                    clauses.extend((tokens > 0).then(|| part(build.call("start", [gives]))));
                }
                Role::Transition { inputs, outputs } => {
                    let needs = build.list(inputs.iter().map(take));
                    let gives = build.call("gives", [build.all(outputs.iter().map(give))]);
                    clauses.push(part(build.call("rule", [name(position), needs, gives])));
                }
                Role::Reference { .. } => {}
            }
        }
        clauses
    }
}
