//! Answers on their way from a table to its callers.
//!
//! They come in *batches*, as lists, so that taking each is compiled code and no call of the runtime.

use super::answers::Answers;
use super::builtins::number;
use crate::Machine;
use tllp_frontend::names;
use tllp_store::{Cell, Flattener, Result, Store, Token};

/// An answer of more tokens than this is checked against the memory limit before it is built.
const MAX_UNCHECKED: usize = 256;

/// A batch ends once it has this many tokens.
const MAX_BATCH: usize = 128;
/// The same for the first batch, which is all that a caller who wants one answer pays for.
const FIRST_BATCH: usize = 8;

/// What answers are built with.
#[derive(Default)]
pub(super) struct Batcher {
    flattener: Flattener,
    values: Vec<Cell>,
    batch: Vec<Cell>,
}

impl Batcher {
    /// Lists the answers of `count` values each from the number `next` on, until it has had `most` tokens. It moves
    /// `next` past them, and gives nothing if there are none.
    fn list(
        &mut self,
        store: &mut Store,
        answers: &Answers,
        next: &mut u32,
        count: usize,
        most: usize,
    ) -> Result<Option<Cell>> {
        if let Some(tokens) = answers.constants(*next, most) {
            *next += tokens.len() as u32;
            let items = tokens.iter().map(|token| token.constant().unwrap_or_default());
            return Ok((!tokens.is_empty()).then(|| store.list_of(items, Cell::NIL)));
        }
        self.batch.clear();
        let mut taken = 0;
        for tokens in answers.from(*next) {
            *next += 1;
            let Some(tokens) = tokens else { continue };
            let answer = match tokens {
                [only] if let Some(constant) = only.constant() => constant,
                _ => self.build(store, tokens, count)?,
            };
            self.batch.push(answer);
            taken += tokens.len();
            if taken >= most {
                break;
            }
        }
        Ok((!self.batch.is_empty()).then(|| store.list(&self.batch)))
    }

    fn build(&mut self, store: &mut Store, mut tokens: &[Token], count: usize) -> Result<Cell> {
        if tokens.len() > MAX_UNCHECKED {
            store.reserve(2 * tokens.len())?;
        }
        self.flattener.clear();
        self.values.clear();
        self.values.extend((0..count).map(|_| self.flattener.take(store, &mut tokens)));
        Ok(if count == 1 { self.values[0] } else { store.compound(names::SCOPE, &self.values) })
    }
}

/// Unifies some terms with those that `tokens` start with.
#[inline(always)]
pub(super) fn unify_with(
    store: &mut Store,
    flattener: &mut Flattener,
    mut terms: impl Iterator<Item = Cell>,
    mut tokens: &[Token],
) -> Result<bool> {
    while let Some(constant) = tokens.first().and_then(|token| token.constant())
        && let Some(term) = terms.next()
    {
        if !store.unify_immediate(term, constant) {
            return Ok(false);
        }
        tokens = &tokens[1..];
    }
    if tokens.is_empty() {
        return Ok(true);
    } else if tokens.len() > MAX_UNCHECKED {
        store.reserve(2 * tokens.len())?;
    }
    flattener.clear();
    for term in terms {
        let value = flattener.take(store, &mut tokens);
        if !store.unify(term, value) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn only_answer(m: &mut Machine, args: &[Cell]) -> Result<bool> {
    let Some(tokens) = m.tables.all[number(args[0]) as usize].answers.get(0) else {
        return Ok(false);
    };
    unify_with(&mut m.store, &mut m.tables.flattener, args[1].arguments(), tokens)
}

/// A batch from a complete table. Next is the number of the answer after it, or `[]`.
pub(super) fn stored(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (answers, mut next) = (&m.tables.all[number(args[0]) as usize].answers, number(args[1]));
    let (count, most) = (number(args[2]) as usize, if next == 0 { FIRST_BATCH } else { MAX_BATCH });
    let batch = m.tables.batcher.list(&mut m.store, answers, &mut next, count, most)?;
    let next = if next < answers.len() { Cell::int(next.into()) } else { Cell::NIL };
    Ok(batch.filter(|_| m.store.unify_immediate(args[3], next)))
}

/// A consumer's next batch. If there is none, the consumer waits.
pub(super) fn next(m: &mut Machine, args: &[Cell]) -> Result<Option<Cell>> {
    let (tables, consumer) = (&mut m.tables, number(args[0]));
    let (table, next) = tables.evaluation.position_of(consumer);
    let table = &tables.all[table as usize];
    // With modes, an answer may be replaced before its turn.
    let has_modes = tables.calls[table.call.start].constant() != Some(Cell::NIL);
    let (count, most) = (number(args[1]) as usize, if has_modes { 1 } else { MAX_BATCH });
    let batch = tables.batcher.list(&mut m.store, &table.answers, next, count, most)?;
    if batch.is_none() {
        tables.evaluation.wait(consumer);
    }
    Ok(batch)
}
