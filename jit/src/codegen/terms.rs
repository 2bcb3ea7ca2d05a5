//! Inline code for terms: dereferencing, binding, undoing, switching and unifying.

use super::emitter::Emitter;
use super::layout::{WORD, choice, machine};
use super::stubs::Helper;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Switch;
use tllp_ir::{Key, Trailing, Type};
use tllp_store::{Cell, Tag};

/// A switch with this many keys, as on a list, tests them before it looks for a reference.
const EAGER_CASES: usize = 2;

/// The trail is being undone down to `mark`, and has `entry` just below its `top`.
pub struct Undoing {
    pub mark: Value,
    pub top: Value,
    pub entry: Value,
    /// Takes a new top that is still above the mark.
    pub step: Block,
    pub done: Block,
}

impl Emitter<'_> {
    /// Follows references. An unbound variable goes to `unbound` with itself as the argument; for
    /// anything else the code goes on.
    pub fn deref_or(&mut self, term: Value, ty: Type, unbound: Block) -> Value {
        if !ty.meets(Type::REF | Type::VAR) {
            return term;
        }
        let ((head, [current]), bound) = (self.block_with(), self.block());
        self.jump(head, &[term]);
        self.enter(head);
        let no_reference = self.lacks_tag(current, Tag::Ref);
        self.exit_if(no_reference, bound, &[]);
        if ty.meets(Type::REF) {
            let next = self.field(current, Tag::Ref, 0);
            let is_unbound = self.equal(next, current);
            self.b.ins().brif(is_unbound, unbound, &[next.into()], head, &[next.into()]);
        } else {
            self.jump(unbound, &[current]);
        }
        self.enter(bound);
        current
    }

    pub fn deref(&mut self, term: Value, ty: Type) -> Value {
        if !ty.meets(Type::REF) {
            return term;
        }
        let (done, [result]) = self.block_with();
        let bound = self.deref_or(term, ty, done);
        self.jump(done, &[bound]);
        self.enter(done);
        result
    }

    /// The address below which a binding is trailed.
    pub fn boundary(&mut self, trailing: Trailing) -> Value {
        if trailing == Trailing::Always {
            return self.word(u64::MAX);
        }
        let newest = self.get(machine::CHOICE);
        self.load(newest, choice::HEAP_TOP)
    }

    /// Binds a variable, trails it if it is below the boundary or if there is none, and goes to `next`.
    pub fn bind(&mut self, var: Value, value: Value, boundary: Option<Value>, next: Block) {
        self.store(var, -(Tag::Ref as i32), value);
        if let Some(boundary) = boundary {
            let older = self.below(var, boundary);
            self.exit_unless(older, next, &[]);
        }
        let heap_start = self.get(machine::HEAP_START);
        self.note_due_if_below(var, heap_start);
        self.push_trail(&[var]);
        self.jump(next, &[]);
    }

    pub fn push_trail(&mut self, words: &[Value]) {
        let top = self.get(machine::TRAIL_TOP);
        (0..).zip(words).for_each(|(index, &word)| self.store(top, index * WORD, word));
        let top = self.add(top, words.len() as i32 * WORD);
        self.set(machine::TRAIL_TOP, top);
    }

    /// Undoes the trail down to `mark`. An entry that is no binding is left to `undo_other`.
    pub fn undo(&mut self, mark: Value, undo_other: fn(&mut Self, Undoing)) {
        let ((step, [top]), other, done) = (self.block_with(), self.cold_block(), self.block());
        let first = self.get(machine::TRAIL_TOP);
        let empty = self.equal(first, mark);
        self.b.ins().brif(empty, done, &[], step, &[first.into()]);

        self.enter(step);
        let entry = self.load(top, -WORD);
        let no_binding = self.lacks_tag(entry, Tag::Ref);
        self.exit_if(no_binding, other, &[]);
        self.store(entry, -(Tag::Ref as i32), entry);
        let lower = self.add(top, -WORD);
        let finished = self.equal(lower, mark);
        self.exit_unless(finished, step, &[lower]);
        self.set(machine::TRAIL_TOP, mark);
        self.jump(done, &[]);

        self.enter(other);
        let was_cold = std::mem::replace(&mut self.cold, true);
        undo_other(self, Undoing { mark, top, entry, step, done });
        self.cold = was_cold;
        self.enter(done);
    }

    /// Undoes a trail that has only bindings above `mark`.
    pub fn unbind(&mut self, mark: Value) {
        let ((step, [top]), done) = (self.block_with(), self.block());
        let first = self.get(machine::TRAIL_TOP);
        self.set(machine::TRAIL_TOP, mark);
        let empty = self.equal(first, mark);
        self.b.ins().brif(empty, done, &[], step, &[first.into()]);
        self.enter(step);
        let (var, lower) = (self.load(top, -WORD), self.add(top, -WORD));
        self.store(var, -(Tag::Ref as i32), var);
        let finished = self.equal(lower, mark);
        self.b.ins().brif(finished, done, &[], step, &[lower.into()]);
        self.enter(done);
    }

    /// Leaves the rest of the trail to the runtime, and keeps every register.
    pub fn undo_preserving(&mut self, Undoing { mark, top, done, .. }: Undoing) {
        self.set(machine::TRAIL_TOP, top);
        self.call_stub(self.stubs.wrapper(Helper::Undo), &[mark]);
        self.jump(done, &[]);
    }

    /// Branches on the key of a term, and gives the term dereferenced.
    pub fn switch(
        &mut self,
        term: Value,
        ty: Type,
        cases: &[(Key, Block)],
        var: Block,
        default: Block,
    ) -> Value {
        let (head, [current]) = self.block_with();
        self.jump(head, &[term]);
        self.enter(head);
        // Most terms are bound, and come with no reference to follow.
        // A switch with one case is a unification, and often that of an output.
        let eager = cases.len() == EAGER_CASES;
        if eager {
            self.dispatch(current, cases, default);
        }
        if ty.meets(Type::REF | Type::VAR) {
            let bound = if eager { default } else { self.block() };
            let no_reference = self.lacks_tag(current, Tag::Ref);
            self.exit_if(no_reference, bound, &[]);
            if ty.meets(Type::REF) {
                let next = self.field(current, Tag::Ref, 0);
                let is_unbound = self.equal(next, current);
                self.b.ins().brif(is_unbound, var, &[], head, &[next.into()]);
            } else {
                self.jump(var, &[]);
            }
            if eager {
                return current;
            }
            self.enter(bound);
        }
        if !eager {
            self.dispatch(current, cases, default);
        }
        self.jump(default, &[]);
        current
    }

    /// Goes to the case for a term's key, to `default` for a structure with none, and otherwise on.
    fn dispatch(&mut self, term: Value, cases: &[(Key, Block)], default: Block) {
        let of_type = |ty| {
            cases
                .iter()
                .filter(move |case| case.0.ty() == ty)
                .map(|&(key, block)| (Cell::bits_of_key(key), block))
        };
        for ty in [Type::LIST, Type::STRUCT, Type::ATOM, Type::INT] {
            let words: Vec<(u64, Block)> = of_type(ty).collect();
            if words.is_empty() || ty.within(Type::IMMEDIATE) && words.len() <= 3 {
                self.compare_in_turn(term, &words);
                continue;
            }
            let (other, lacks) = (self.block(), self.lacks_tag(term, Tag::of(ty)));
            self.exit_if(lacks, other, &[]);
            match ty {
                Type::LIST => self.jump(words[0].1, &[]),
                Type::STRUCT => {
                    let header = self.field(term, Tag::Struct, 0);
                    self.select_header(header, words, default);
                }
                Type::ATOM => self.select(term, Cell::ATOM_SHIFT, words, default),
                _ => self.select(term, Cell::TAG_BITS, words, default),
            }
            self.enter(other);
        }
    }

    fn compare_in_turn(&mut self, word: Value, cases: &[(u64, Block)]) {
        for &(bits, block) in cases {
            let matches = self.equals(word, bits);
            self.exit_if(matches, block, &[]);
        }
    }

    /// Branches on the bits of `word` above `shift`, by jump tables where the cases are dense.
    fn select(&mut self, word: Value, shift: u32, cases: Vec<(u64, Block)>, default: Block) {
        let mut switch = Switch::new();
        cases.into_iter().for_each(|(bits, block)| switch.set_entry((bits >> shift).into(), block));
        let index = self.b.ins().ushr_imm_s(word, i64::from(shift));
        switch.emit(&mut self.b, index, default);
    }

    /// Selects by name first, since names are denser than whole headers.
    fn select_header(&mut self, header: Value, mut cases: Vec<(u64, Block)>, default: Block) {
        if cases.len() <= 4 {
            self.compare_in_turn(header, &cases);
            return self.jump(default, &[]);
        }
        cases.sort_by_key(|case| case.0);
        let names: Vec<_> = cases
            .chunk_by(|a, b| a.0 >> Cell::NAME_SHIFT == b.0 >> Cell::NAME_SHIFT)
            .map(|same| (same, self.block()))
            .collect();
        self.select(
            header,
            Cell::NAME_SHIFT,
            names.iter().map(|(same, block)| (same[0].0, *block)).collect(),
            default,
        );
        for (same, block) in names {
            self.enter(block);
            self.compare_in_turn(header, same);
            self.jump(default, &[]);
        }
    }

    /// A word that is not zero just if a dereferenced term of type `known` is of type `ty`.
    pub fn has_type(&mut self, term: Value, known: Type, ty: Type) -> Value {
        let only = |ty: Type| ty.kinds().next().filter(|&kind| kind == ty).map(Tag::of);
        if let Some(tag) = only(known - ty) {
            return self.lacks_tag(term, tag);
        } else if let Some(tag) = only(known & ty) {
            let lacks = self.lacks_tag(term, tag);
            return self.equals(lacks, 0);
        }
        let (tags, tag) = (self.word(Tag::set_of(ty).into()), self.lacks_tag(term, Tag::Int));
        let shifted = self.b.ins().ushr(tags, tag);
        self.b.ins().band_imm_s(shifted, 1)
    }

    pub fn exit_if_immediate(&mut self, term: Value, no: Block) {
        let pointer = self.b.ins().band_imm_s(term, Cell::POINTER_MASK as i64);
        self.exit_unless(pointer, no, &[]);
    }

    /// Unifies all but two distinct compounds or boxes, which it gives for the code that follows.
    pub fn unify_roots(
        &mut self,
        terms: [Value; 2],
        types: [Type; 2],
        boundary: impl Boundary,
        yes: Block,
        no: Block,
    ) -> (Value, Value) {
        let (bind, [var, value]) = self.block_with();
        let [(left_unbound, [left_var]), (right_unbound, [right_var])] =
            [self.block_with(), self.block_with()];
        let may_be_unbound = types.map(|ty| ty.meets(Type::REF | Type::VAR));
        let left = self.deref_or(terms[0], types[0], left_unbound);
        let right = self.deref_or(terms[1], types[1], right_unbound);
        let (same, rest) = (self.equal(left, right), self.block());
        self.branch(same, yes, rest);

        if may_be_unbound[0] {
            self.enter(left_unbound);
            let (both, [other]) = self.block_with();
            let bound = self.deref_or(terms[1], types[1], both);
            self.jump(bind, &[left_var, bound]);
            if may_be_unbound[1] {
                // The younger is bound.
                self.enter(both);
                let same = self.equal(left_var, other);
                self.exit_if(same, yes, &[]);
                let ordered =
                    [self.b.ins().umax(left_var, other), self.b.ins().umin(left_var, other)];
                self.jump(bind, &ordered);
            }
        }
        if may_be_unbound[1] {
            self.enter(right_unbound);
            self.jump(bind, &[right_var, left]);
        }
        if may_be_unbound.contains(&true) {
            self.enter(bind);
            let boundary = boundary.get(self);
            self.bind(var, value, boundary, yes);
        }
        self.enter(rest);
        self.exit_if_immediate(left, no);
        (left, right)
    }

    pub fn unify(
        &mut self,
        terms: [Value; 2],
        types: [Type; 2],
        trailing: Trailing,
        yes: Block,
        no: Block,
    ) {
        let (left, right) = self.unify_roots(terms, types, trailing, yes, no);
        if types.iter().any(|ty| ty.within(Type::IMMEDIATE)) {
            return self.jump(no, &[]);
        }
        let boundary = self.boundary(trailing);
        self.call_stub(self.stubs.unify, &[left, right, boundary]);
        let unified = self.get(machine::RESULT);
        self.branch(unified, yes, no);
    }

    pub fn identical(&mut self, terms: [Value; 2], types: [Type; 2], yes: Block, no: Block) {
        let same = self.equal(terms[0], terms[1]);
        if types.iter().any(|ty| ty.within(Type::IMMEDIATE | Type::VAR)) {
            return self.branch(same, yes, no);
        }
        self.exit_if(same, yes, &[]);
        self.exit_if_immediate(terms[0], no);
        let differ = self.b.ins().bxor(terms[0], terms[1]);
        let differ = self.lacks_tag(differ, Tag::Int);
        self.exit_if(differ, no, &[]);
        let bound = self.lacks_tag(terms[0], Tag::Ref);
        self.exit_unless(bound, no, &[]);
        let identical = self.call_preserving(Helper::Identical, &terms);
        self.branch(identical, yes, no);
    }
}

/// Where the boundary for trailing comes from, at the place of a binding. `None` trails always.
pub trait Boundary {
    fn get(self, e: &mut Emitter) -> Option<Value>;
}

impl Boundary for Trailing {
    fn get(self, e: &mut Emitter) -> Option<Value> {
        (self == Trailing::IfOlder).then(|| e.boundary(self))
    }
}
