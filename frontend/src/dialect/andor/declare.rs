//! The declarations of a file, and its clauses sorted by predicate.

use super::program::{Definition, Procedure, ProcedureId};
use crate::dialect::Context;
use crate::dialect::build::{copy, operands};
use crate::{Atom, Atoms, Diagnostic, Kind, ReadTerm, Span, Term, VarId, names};
use rustc_hash::FxHashMap;

/// A name and an arity.
pub type Key = (Atom, usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Input,
    Output,
}

/// What a call refers to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Procedure(ProcedureId),
    /// A predicate with a mode and no clauses, which Prolog defines.
    Prolog,
    /// An error has been reported about it.
    Broken,
}

pub struct Signature {
    pub modes: Vec<Mode>,
    pub target: Target,
}

pub type Signatures = FxHashMap<Key, Signature>;

pub struct SourceClause<'t> {
    pub read: &'t ReadTerm,
    pub head: &'t Term,
    pub guard: Option<&'t Term>,
    pub body: Option<&'t Term>,
    /// The `otherwise.` that stands just above it.
    pub otherwise: Option<Span>,
}

pub struct Predicate<'t> {
    pub id: ProcedureId,
    pub key: Key,
    pub is_or: bool,
    pub clauses: Vec<SourceClause<'t>>,
}

pub struct File<'t> {
    pub predicates: Vec<Predicate<'t>>,
    /// Those that are Prolog's own.
    pub directives: Vec<Term>,
}

/// Reads a file's declarations, and adds an empty procedure for each predicate that it defines.
pub fn file<'t>(
    terms: &'t [ReadTerm],
    signatures: &mut Signatures,
    procedures: &mut Vec<Procedure>,
    cx: &mut Context,
) -> File<'t> {
    let mut contents = Contents::default();
    for read in terms {
        if let Err(error) = contents.add(read, cx) {
            cx.diagnostics.push(error);
        }
    }
    if let Some(span) = contents.otherwise {
        cx.diagnostics.push(Diagnostic::error(span, "no clause follows this `otherwise`"));
    }
    let mut predicates = Vec::new();
    for (key, entry) in contents.entries {
        let target = entry.target(key, signatures, procedures.len(), cx).unwrap_or_else(|error| {
            cx.diagnostics.push(error);
            Target::Broken
        });
        let modes = entry.mode.map(|(modes, _)| modes).unwrap_or_default();
        if let (Target::Procedure(id), Some(first)) = (target, entry.clauses.first()) {
            let mut procedure = empty_procedure(key, &modes, first.head.span, cx.atoms);
            // Earlier files keep the definition that they were checked against.
            if signatures.contains_key(&key) {
                procedure.name += &format!(" version {id}");
            }
            procedures.push(procedure);
            predicates.push(Predicate { id, key, is_or: entry.is_or, clauses: entry.clauses });
        }
        signatures.insert(key, Signature { modes, target });
    }
    File { predicates, directives: contents.directives }
}

pub fn indicator((name, arity): Key, atoms: &Atoms) -> String {
    format!("{}/{arity}", atoms.text(name))
}

/// The `items` that stand at the positions with this mode.
pub fn with_mode<T>(
    mode: Mode,
    modes: &[Mode],
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = T> {
    modes.iter().zip(items).filter(move |(it, _)| **it == mode).map(|(_, item)| item)
}

fn empty_procedure(key: Key, modes: &[Mode], span: Span, atoms: &Atoms) -> Procedure {
    let parameters = || (0..key.1 as u32).map(VarId);
    Procedure {
        name: indicator(key, atoms),
        shown: Term::apply(key.0, parameters().map(|var| Term::var(var, span)).collect(), span),
        inputs: with_mode(Mode::Input, modes, parameters()).collect(),
        outputs: with_mode(Mode::Output, modes, parameters()).collect(),
        definition: Definition::And(Vec::new()),
    }
}

/// All that a file says about one predicate.
#[derive(Default)]
struct Entry<'t> {
    /// Its first mention.
    span: Span,
    mode: Option<(Vec<Mode>, Span)>,
    is_or: bool,
    clauses: Vec<SourceClause<'t>>,
}

impl Entry<'_> {
    fn target(
        &self,
        key: Key,
        signatures: &Signatures,
        next_id: ProcedureId,
        cx: &Context,
    ) -> Result<Target, Diagnostic> {
        let name = indicator(key, cx.atoms);
        let error = |problem: &str| Diagnostic::error(self.span, format!("{name} {problem}"));
        if let Some(earlier) = signatures.get(&key)
            && self.clauses.is_empty()
            && self.mode.as_ref().is_some_and(|(modes, _)| *modes == earlier.modes)
        {
            return Ok(earlier.target);
        }
        if is_reserved(key) {
            return Err(error("is part of the language, and cannot be defined"));
        }
        if self.clauses.is_empty() {
            let is_prolog = !self.is_or && (cx.is_prolog)(cx.atoms, key.0, key.1);
            return if is_prolog { Ok(Target::Prolog) } else { Err(error("has no clauses")) };
        }
        if self.mode.is_none() && key.1 > 0 {
            let example = format!("{}({})", cx.atoms.text(key.0), vec!["+"; key.1].join(", "));
            return Err(error("has no mode declaration")
                .with_help(format!("write `:- mode {example}.` above it, with `-` for outputs")));
        }
        Ok(Target::Procedure(next_id))
    }
}

fn is_reserved(key: Key) -> bool {
    use names::*;
    matches!(
        key,
        (TRUE | FAIL | FALSE | OTHERWISE | CUT, 0)
            | (COMMA | SEMICOLON | BAR | ARROW | NECK | UNIFY | IS, 2)
    )
}

#[derive(Default)]
struct Contents<'t> {
    /// In the order of the text.
    entries: Vec<(Key, Entry<'t>)>,
    positions: FxHashMap<Key, usize>,
    directives: Vec<Term>,
    otherwise: Option<Span>,
}

impl<'t> Contents<'t> {
    fn entry(&mut self, key: Key, span: Span) -> &mut Entry<'t> {
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.entries.push((key, Entry { span, ..Entry::default() }));
            self.entries.len() - 1
        });
        &mut self.entries[position].1
    }

    fn add(&mut self, read: &'t ReadTerm, cx: &mut Context) -> Result<(), Diagnostic> {
        match read.term.callable() {
            Some((names::NECK | names::QUERY, [goal])) => return self.directive(read, goal, cx),
            Some((names::OTHERWISE, [])) => self.otherwise = Some(read.term.span),
            // KL1's hint to prefer the clauses above, which are preferred anyway.
            Some((name, [])) if cx.atoms.text(name) == "alternatively" => {}
            Some((names::NECK, [head, rest])) => match rest.callable() {
                Some((names::BAR, [guard, body])) => {
                    return self.clause(read, head, Some(guard), Some(body));
                }
                _ => return self.clause(read, head, None, Some(rest)),
            },
            _ => return self.clause(read, &read.term, None, None),
        }
        Ok(())
    }

    fn clause(
        &mut self,
        read: &'t ReadTerm,
        head: &'t Term,
        guard: Option<&'t Term>,
        body: Option<&'t Term>,
    ) -> Result<(), Diagnostic> {
        let otherwise = self.otherwise.take();
        let (name, args) = head.callable().ok_or_else(|| {
            Diagnostic::error(head.span, "the head of a clause must be an atom or a compound term")
        })?;
        let clause = SourceClause { read, head, guard, body, otherwise };
        self.entry((name, args.len()), head.span).clauses.push(clause);
        Ok(())
    }

    fn directive(
        &mut self,
        read: &ReadTerm,
        goal: &Term,
        cx: &mut Context,
    ) -> Result<(), Diagnostic> {
        let atoms = &*cx.atoms;
        let (declare, list): (Declare<Self>, _) =
            match goal.callable().map(|(name, args)| (atoms.text(name), args)) {
                Some(("mode", list @ [_, ..])) => (Self::mode, list),
                Some(("or_predicate", list @ [_, ..])) => (Self::or_predicate, list),
                Some(("op", [_, _, _]) | ("set_prolog_flag", [_, _]) | ("encoding", [_])) => {
                    self.directives.push(copy(&read.term));
                    return Ok(());
                }
                _ => {
                    return Err(Diagnostic::error(goal.span, "ANDOR-II has no such directive")
                        .with_help("it has mode, or_predicate, op, set_prolog_flag and encoding"));
                }
            };
        let items = list.iter().flat_map(|it| operands(it, names::COMMA));
        let items = items.flat_map(|it| operands(it, names::DOT));
        for item in items.filter(|it| it.kind != Kind::Atom(names::NIL)) {
            cx.diagnostics.extend(declare(self, item, atoms).err());
        }
        Ok(())
    }

    fn mode(&mut self, item: &Term, atoms: &Atoms) -> Result<(), Diagnostic> {
        let (name, args) = item
            .callable()
            .ok_or_else(|| Diagnostic::error(item.span, "expected a mode such as `p(+, -)`"))?;
        let key = (name, args.len());
        let is_mode = |arg: &&Term| matches!(arg.kind, Kind::Atom(names::PLUS | names::MINUS));
        let mode = |arg: &Term| match arg.kind {
            Kind::Atom(names::MINUS) => Mode::Output,
            _ => Mode::Input,
        };
        let modes: Vec<Mode> = args.iter().map(mode).collect();
        let (first, span) =
            self.entry(key, item.span).mode.get_or_insert((modes.clone(), item.span));
        if let Some(bad) = args.iter().find(|arg| !is_mode(arg)) {
            return Err(Diagnostic::error(bad.span, "a mode is `+` (input) or `-` (output)"));
        }
        if *first != modes {
            let message = format!("{} has two different modes", indicator(key, atoms));
            return Err(Diagnostic::error(item.span, message).with_label(*span, "the first one"));
        }
        Ok(())
    }

    fn or_predicate(&mut self, item: &Term, _: &Atoms) -> Result<(), Diagnostic> {
        if let Some((names::SLASH, [name, arity])) = item.callable()
            && let (&Kind::Atom(name), &Kind::Int(arity)) = (&name.kind, &arity.kind)
            && let Ok(arity) = usize::try_from(arity)
        {
            self.entry((name, arity), item.span).is_or = true;
            return Ok(());
        }
        Err(Diagnostic::error(item.span, "expected a name and an arity, such as `pick/2`"))
    }
}

type Declare<T> = fn(&mut T, &Term, &Atoms) -> Result<(), Diagnostic>;
