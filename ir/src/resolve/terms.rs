//! Terms as patterns and as arithmetic expressions.

use super::{Resolver, Result};
use crate::goal::Pattern;
use crate::{Evaluable, Expr, InlineOp, Key, SMALL_INTS, TooComplex, Type};
use tllp_frontend::{Compat, Kind, Term};

const MAX_DEPTH: usize = 300;
/// A ground term with more nodes than this is never taken apart.
const MAX_OPEN_GROUND_NODES: usize = 16;
/// The most nodes of an expression that is compiled, rather than built and evaluated.
const MAX_EXPRESSION_NODES: usize = 60;

impl Resolver<'_> {
    pub(super) fn patterns(&mut self, terms: &[Term]) -> Result<Vec<Pattern>> {
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    pub(super) fn pattern(&mut self, term: &Term) -> Result<Pattern> {
        self.subpattern(term, 0, false, false)
    }

    /// A pattern for a term that is only looked at, so that all uses may share its ground parts. Any other
    /// term is built anew for each use, since `setarg/3` may change it.
    pub(super) fn shared_pattern(&mut self, term: &Term) -> Result<Pattern> {
        self.subpattern(term, 0, false, true)
    }

    fn subpattern(
        &mut self,
        term: &Term,
        depth: usize,
        in_ground: bool,
        shared: bool,
    ) -> Result<Pattern> {
        self.spend()?;
        let permanent = !self.source.single_clause;
        let mut number = |ty| Pattern::Constant(self.program.constant(term, permanent), ty, None);
        let (name, args) = match &term.kind {
            Kind::Var(var) => return Ok(self.variable(*var)),
            Kind::Atom(atom) => return Ok(Pattern::Atom(*atom)),
            Kind::Int(value) if SMALL_INTS.contains(value) => return Ok(Pattern::Int(*value)),
            Kind::Int(_) | Kind::Big(_) | Kind::Rational(_) => return Ok(number(Type::BIG)),
            Kind::Float(_) => return Ok(number(Type::FLOAT)),
            Kind::String(_) => return Ok(number(Type::STRING)),
            Kind::Compound(_, _) if depth > MAX_DEPTH => return Err(TooComplex),
            Kind::Compound(name, args) => (*name, args),
        };
        let key = Key::compound(name, args.len());
        let shared = permanent && shared;
        let outermost_ground = !in_ground && term.vars().next().is_none();
        if outermost_ground && term.subterms().nth(MAX_OPEN_GROUND_NODES).is_some() {
            return Ok(Pattern::Constant(self.program.constant(term, shared), key.ty(), Some(key)));
        }
        let copy = (outermost_ground && shared).then(|| self.program.constant(term, true));
        let in_ground = in_ground || outermost_ground;
        let args = args.iter().map(|arg| self.subpattern(arg, depth + 1, in_ground, shared));
        Ok(Pattern::Compound(key, args.collect::<Result<_>>()?, copy))
    }

    /// Whether the terms are small enough to be compiled as expressions of one goal.
    pub(super) fn are_small_expressions(terms: &[Term]) -> bool {
        terms.iter().flat_map(Term::subterms).nth(MAX_EXPRESSION_NODES).is_none()
    }

    /// What is no known function becomes a leaf, so that evaluating it raises the error.
    pub(super) fn expression(&mut self, compat: Compat, term: &Term) -> Result<Expr<Pattern>> {
        if let Kind::Float(value) = term.kind {
            return Ok(Expr::Float(value));
        }
        if let Some((name, args)) = term.callable()
            && let Some(id) = self.program.evaluable(compat, name, args.len())
        {
            let inline = InlineOp::find(compat, self.program.atoms().text(name), args.len());
            let args =
                args.iter().map(|arg| self.expression(compat, arg)).collect::<Result<_>>()?;
            let expr = Expr::Apply(Evaluable { id, name, inline }, args);
            return Ok(expr.constant().map_or(expr, Expr::Int));
        }
        Ok(match self.pattern(term)? {
            Pattern::Int(value) => Expr::Int(value),
            leaf => Expr::Leaf(leaf),
        })
    }
}
