//! Looking for resources. A call whose arguments are atoms, small integers and variables walks its chain in line,
//! and leaves every other case to the runtime.

use super::chains::Wanted;
use super::layout::{WORD, choice, machine, view};
use super::routine::Translator;
use super::stubs::Helper;
use super::terms::Boundary;
use cranelift_codegen::ir::{Block, Value};
use tllp_engine::resources::{FINISHED, LOOKAHEAD, MAX_NATIVE_ARITY};
use tllp_frontend::names;
use tllp_ir::{Operand, PredId, Trailing, Type, Typed, Usage, entry};
use tllp_store::Tag;

/// How many nodes come before the first candidate, at most. The runtime leaves a skip over a longer run.
const FIRST_STEPS: usize = 8;

impl Translator<'_, '_> {
    /// The arguments for a look-up in line, if there can be one.
    fn wanted(&mut self, args: &[Typed]) -> Option<Vec<Wanted>> {
        let is_simple = args.len() <= MAX_NATIVE_ARITY
            && args.iter().all(|arg| arg.ty.meets(Type::IMMEDIATE | Type::VAR));
        let wanted = |arg: &Typed| {
            (arg.operand != Operand::Atom(names::UNSET))
                .then(|| (self.operand(arg.operand), arg.ty))
        };
        is_simple.then(|| args.iter().map(wanted).collect())
    }

    /// Has the runtime make a look-up. If that `is_rare`, the code around it need not give up its registers.
    fn look_up(
        &mut self,
        helper: Helper,
        pred: PredId,
        args: &[Typed],
        more: &[Value],
        is_rare: bool,
    ) -> Value {
        for (index, arg) in args.iter().enumerate() {
            let arg = self.operand(arg.operand);
            self.e.set(machine::operand(index), arg);
        }
        let call =
            [&[self.e.word(pred.as_u32().into()), self.e.word(args.len() as u64)], more].concat();
        self.e.lending_heap(|e| {
            if is_rare { e.call_preserving(helper, &call) } else { e.call_runtime(helper, &call) }
        })
    }

    pub fn pickup(&mut self, pred: PredId, args: &[Typed], [only, several, none]: [Block; 3]) {
        let wanted = self.wanted(args);
        if let Some(wanted) = &wanted {
            let (slow, e) = (self.e.cold_block(), &mut *self.e);
            let (chain, first) = e.open_chain(pred, wanted, [none, slow]);
            let [node, found] = e.find_usable(chain, first, FIRST_STEPS, [none, slow]);
            e.b.def_var(self.found, found);
            let after = e.next_node(chain, node, only);
            let [_, next] = e.find_usable(chain, after, LOOKAHEAD, [only, slow]);
            self.cursor
                .into_iter()
                .zip([next, chain.view])
                .for_each(|(word, value)| e.b.def_var(word, value));
            let is_counted = e.load(chain.view, view::IS_COUNTED);
            e.branch(is_counted, slow, several);
            e.enter(slow);
        }
        let was_cold = self.e.cold;
        self.e.cold |= wanted.is_some();
        let found = self.look_up(Helper::Pickup, pred, args, &[], wanted.is_some());
        self.e.exit_unless(found, none, &[]);
        self.e.b.def_var(self.found, found);
        let cursor = [0, WORD].map(|offset| self.e.get(machine::CURSOR + offset));
        self.cursor.into_iter().zip(cursor).for_each(|(word, value)| self.e.b.def_var(word, value));
        let is_finished = self.e.equals(cursor[1], FINISHED.bits());
        self.e.branch(is_finished, only, several);
        self.e.cold = was_cold;
    }

    /// Takes the next candidate from the cursor at an offset in a choice point, which is popped if that is the last.
    pub fn retry_pickup(&mut self, record: Value, offset: i32) {
        let e = &mut *self.e;
        let (last, slow, exhausted, done) = (e.block(), e.cold_block(), e.cold_block(), e.block());
        let (found, view) = (e.load(record, offset), e.load(record, offset + WORD));
        e.exit_unless(found, slow, &[]);
        e.b.def_var(self.found, found);
        let (chain, node) = e.chain_at(found, view);
        let after = e.next_node(chain, node, last);
        let [_, next] = e.find_usable(chain, after, LOOKAHEAD, [last, slow]);
        e.store(record, offset, next);
        e.jump(done, &[]);

        e.enter(slow);
        let found = e.call_preserving(Helper::RetryPickup, &[]);
        e.b.def_var(self.found, found);
        e.branch(found, done, exhausted);
        e.enter(exhausted);
        self.fail();

        self.e.enter(last);
        self.restore(record, choice::PREVIOUS, machine::CHOICE);
        self.e.jump(done, &[]);
        self.e.enter(done);
    }

    pub fn first_resource(
        &mut self,
        pred: PredId,
        args: &[Typed],
        trailing: Trailing,
        usage: Usage,
        [yes, no]: [Block; 2],
    ) {
        let wanted = self.wanted(args);
        if let Some(wanted) = &wanted {
            let slow = self.e.cold_block();
            let (chain, first) = self.e.open_chain(pred, wanted, [no, slow]);
            let [_, found] = self.e.find_usable(chain, first, FIRST_STEPS, [no, slow]);
            if usage != Usage::Probe {
                self.match_head(
                    found,
                    &wanted.iter().flatten().copied().collect::<Vec<_>>(),
                    trailing,
                    slow,
                );
            }
            if usage == Usage::Take {
                self.e.consume(found, trailing);
            }
            self.e.jump(yes, &[]);
            self.e.enter(slow);
        }
        let more = [self.e.boundary(trailing), self.e.word(usage as u64)];
        let is_found = self.look_up(Helper::FirstResource, pred, args, &more, wanted.is_some());
        self.e.branch(is_found, yes, no);
    }

    /// Unifies immediates and variables with an entry's head. Goes to `slow`, with nothing bound, if that might fail.
    fn match_head(
        &mut self,
        found: Value,
        args: &[(Value, Type)],
        trailing: Trailing,
        slow: Block,
    ) {
        let (e, mut unbound) = (&mut *self.e, Vec::<[Value; 2]>::new());
        for (index, &(arg, ty)) in (1..).zip(args) {
            let head = e.entry_field(found, entry::HEAD);
            let (own, next) = (e.field(head, Tag::Struct, index), e.block());
            let is_same = e.equal(arg, own);
            if !ty.meets(Type::VAR) {
                e.branch(is_same, next, slow);
                e.enter(next);
                continue;
            }
            let own_is_bound = e.lacks_tag(own, Tag::Ref);
            e.exit_unless(own_is_bound, slow, &[]);
            e.exit_if(is_same, next, &[]);
            let is_bound = e.lacks_tag(arg, Tag::Ref);
            e.exit_if(is_bound, slow, &[]);
            for &[earlier, _] in &unbound {
                let is_alias = e.equal(arg, earlier);
                e.exit_if(is_alias, slow, &[]);
            }
            e.jump(next, &[]);
            e.enter(next);
            unbound.push([arg, own]);
        }
        for [arg, own] in unbound {
            let (is_same, next) = (e.equal(arg, own), e.block());
            e.exit_if(is_same, next, &[]);
            let boundary = trailing.get(e);
            e.bind(arg, own, boundary, next);
            e.enter(next);
        }
    }
}
