//! What a program written for SWI-Prolog does differently here, without any error.

use rustc_hash::{FxHashMap, FxHashSet};
use tllp_engine::Machine;
use tllp_frontend::{Atoms, Compat, Diagnostic, Kind, Term, VarId, clause, names};
use tllp_runtime::loader::{Statement, Transcript};

const CURE: &str = "with `--compat swi` it is a string; here, put it in single quotes";

pub fn silent_differences(transcript: &Transcript, machine: &Machine) -> Vec<Diagnostic> {
    let statements = transcript.statements.iter();
    let mut warnings = Vec::new();
    for statement in statements.filter(|it| machine.compat_of(it.module) == Compat::Tllp) {
        warnings.extend(rule(statement));
        let body = if statement.pred.is_some() {
            clause::split(&statement.term).1
        } else {
            Some(&statement.term)
        };
        warnings.extend(body.into_iter().flat_map(|body| Body::of(machine, body).warnings()));
    }
    warnings
}

/// `Head => Body.` is a fact of `=>`/2.
fn rule(statement: &Statement) -> Option<Diagnostic> {
    let (names::IMPLIES, [head, _]) = statement.term.callable()? else { return None };
    statement.pred.and(head.callable())?;
    let warning =
        Diagnostic::warning(head.span, "this is a fact of (=>)/2, and no rule for this head");
    Some(warning.with_help("with `--compat swi`, `Head => Body` is a rule; here, write `:-`"))
}

struct Body<'a> {
    machine: &'a Machine,
    /// Each term in it that may be a goal, by its name.
    goals: Vec<(&'a str, &'a [Term])>,
    /// The variables that are unified with text in double quotes.
    quoted: FxHashMap<VarId, &'a Term>,
    /// The variables that get the result of a string predicate.
    results: FxHashSet<VarId>,
}

impl<'a> Body<'a> {
    fn of(machine: &'a Machine, body: &'a Term) -> Self {
        let goals = body.subterms().filter_map(Term::callable);
        let goals = goals.map(|(name, args)| (machine.store.atoms.text(name), args)).collect();
        let mut this = Self { machine, goals, quoted: <_>::default(), results: <_>::default() };
        for (name, args) in this.goals.clone() {
            match (name, args) {
                ("=", [left, right])
                    if let Some(var) = left.as_var()
                        && this.is_quoted(right) =>
                {
                    this.quoted.insert(var, right);
                }
                ("member" | "last" | "nth0" | "nth1" | "=", _)
                    if args.iter().any(|arg| this.is_result(arg)) =>
                {
                    let elements = args.iter().skip(usize::from(name.starts_with("nth")));
                    this.results.extend(elements.flat_map(Term::vars));
                }
                _ => {
                    this.results.extend(string_result(name, args).into_iter().flat_map(Term::vars))
                }
            }
        }
        this
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut warn = |text: &Term, message| {
            warnings.push(Diagnostic::warning(text.span, message).with_help(CURE))
        };
        for &(name, args) in &self.goals {
            for text in printed(&self.machine.store.atoms, name, args)
                .into_iter()
                .filter_map(|term| self.text_in(term))
            {
                warn(text, "this text is printed as a list of codes");
            }
            if let ("=" | "==" | "\\=" | "\\==" | "member" | "memberchk", [left, right]) =
                (name, args)
            {
                let other = if self.is_result(left) {
                    Some(right)
                } else {
                    self.is_result(right).then_some(left)
                };
                if let Some(text) = other.and_then(|other| self.literal_in(other)) {
                    warn(
                        text,
                        "this list of codes is compared with the atom that a string predicate gives",
                    );
                }
            }
        }
        warnings
    }

    fn is_result(&self, term: &Term) -> bool {
        term.as_var().is_some_and(|var| self.results.contains(&var))
    }

    /// Whether the term is a list that was written in double quotes.
    fn is_quoted(&self, term: &Term) -> bool {
        let source = self.machine.sources.get(term.span.file);
        let text =
            source.and_then(|it| it.text.get(term.span.start as usize..term.span.end as usize));
        matches!(term.callable(), Some((names::DOT | names::NIL, _)))
            && text.is_some_and(|text| text.starts_with('"'))
    }

    fn literal_in(&self, term: &'a Term) -> Option<&'a Term> {
        term.subterms().find(|part| self.is_quoted(part))
    }

    /// The same, or the text that a variable stands for.
    fn text_in(&self, term: &'a Term) -> Option<&'a Term> {
        term.as_var().map_or_else(|| self.literal_in(term), |var| self.quoted.get(&var).copied())
    }
}

/// The argument in which a goal gives strings in SWI-Prolog.
fn string_result<'t>(name: &str, args: &'t [Term]) -> Option<&'t Term> {
    match (name, args.len()) {
        ("string_chars" | "string_codes" | "string_to_atom", 2) | ("string", 1) => args.first(),
        ("read_file_to_string", 3) => args.get(1),
        ("atom_string" | "number_string" | "term_string" | "text_to_string", 2)
        | ("string_upper" | "string_lower" | "string_lines" | "read_line_to_string", 2)
        | ("string_concat" | "read_string", 3)
        | ("split_string", 4)
        | ("sub_string" | "read_string", 5) => args.last(),
        _ => None,
    }
}

/// The terms that a goal writes as terms.
fn printed<'t>(atoms: &Atoms, name: &str, args: &'t [Term]) -> Vec<&'t Term> {
    let items = |list: &'t Term| {
        let cells = std::iter::successors(Some(list), |cell| cell.args().get(1));
        cells.map_while(|cell| {
            matches!(cell.callable(), Some((names::DOT, [_, _]))).then(|| &cell.args()[0])
        })
    };
    match (name, args) {
        ("write" | "writeln" | "print" | "writeq", [term] | [_, term]) => vec![term],
        ("format", [format, list] | [_, format, list]) => {
            let code = |item: &Term| {
                if let Kind::Int(code) = item.kind { u8::try_from(code).ok() } else { None }
            };
            let letters = match format.kind {
                Kind::Atom(text) => argument_letters(atoms.text(text).as_bytes()),
                _ => argument_letters(&items(format).filter_map(code).collect::<Vec<_>>()),
            };
            letters
                .into_iter()
                .zip(items(list))
                .filter(|(letter, _)| b"wpq".contains(letter))
                .map(|it| it.1)
                .collect()
        }
        _ => Vec::new(),
    }
}

/// For each argument of a format, the letter that takes it.
fn argument_letters(format: &[u8]) -> Vec<u8> {
    let (mut letters, mut bytes) = (Vec::new(), format.iter().copied());
    while bytes.any(|byte| byte == b'~') {
        loop {
            match bytes.next() {
                Some(b'0'..=b'9' | b':') => continue,
                Some(b'`') => _ = bytes.next(),
                Some(b'*') => letters.push(b'*'),
                Some(b'~' | b'n' | b'N' | b't' | b'|' | b'+') | None => break,
                Some(b'W') => break letters.extend(b"WW"),
                Some(letter) => break letters.push(letter),
            }
        }
    }
    letters
}
