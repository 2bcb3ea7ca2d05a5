//! The store by itself, with a client that only holds one term and logs what it is told to undo.

use crate::{Attributes, Cell, Client, Kind, Node, Number, Past, Store};

#[derive(Default)]
struct Log {
    root: Cell,
    undone: Vec<i64>,
}

impl Client for Log {
    fn undo(&mut self, change: i64) {
        self.undone.push(change);
    }

    fn has_changes(&self) -> bool {
        true
    }

    fn finish_tidying(&mut self) {}

    /// Keeps the even changes.
    fn tidy(&mut self, changes: &[i64], _: &Past) -> Vec<bool> {
        changes.iter().map(|change| change % 2 == 0).collect()
    }

    fn each_root(&mut self, visit: &mut impl FnMut(&mut Cell)) {
        visit(&mut self.root);
    }
}

fn store() -> Store {
    Store::new(1 << 22).unwrap()
}

fn collect(store: &mut Store, live: usize, client: &mut Log) {
    // SAFETY: the tests fill the registers, push no frame, and read their cells again from the roots.
    unsafe { store.collect(live, client, None) };
}

/// A term with a part of every kind, and its variable.
fn sample(store: &mut Store) -> (Cell, Cell) {
    let var = store.new_var();
    let big = store.number(Number::Int(i64::MIN));
    let items = [store.float(-1.5), big, store.atom("a"), Cell::int(7), var];
    let list = store.list(&items);
    (store.structure("f", &[list, var]), var)
}

#[test]
fn backtracking_undoes_bindings_assignments_and_the_changes_of_the_client() {
    let (mut store, mut client) = (store(), Log::default());
    let (term, var) = sample(&mut store);
    let copy = store.save(term);
    let slot = store.new_slot();
    store.push_search(Kind::Catch, &[], 0).unwrap();

    store.set_attributes(var, Cell::int(1));
    assert!(store.unify(var, Cell::int(2)));
    store.set_arg(term.as_compound().unwrap(), 0, Cell::NIL, true).unwrap();
    store.set_slot(slot, term);
    store.trail_change(3);
    store.trail_change(4);
    store.restore_choice(&mut client);

    assert_eq!(store.save(term), copy);
    assert_eq!((store.slot(slot), store.attributes(var)), (Cell::NIL, None));
    assert_eq!(client.undone, [4, 3]);
}

#[test]
fn a_collection_keeps_what_the_roots_reach_and_nothing_else() {
    let (mut store, mut client) = (store(), Log::default());
    let slot = store.new_slot();
    let mut terms = [Cell::NIL; 4];
    for term in &mut terms {
        store.fresh_list(1000);
        *term = sample(&mut store).0;
    }
    let copy = store.save(terms[0]);
    store.regs.x[0] = terms[0];
    store.set_slot(slot, terms[1]);
    client.root = terms[2];
    store.push_search(Kind::Catch, &[terms[3]], 0).unwrap();
    (1..=4).for_each(|change| store.trail_change(change));

    collect(&mut store, 1, &mut client);
    assert!(store.heap_bytes() < 1000);
    for term in [store.regs.x[0], store.slot(slot), client.root, store.search_words()[0]] {
        assert_eq!(store.save(term), copy);
    }
    store.restore_choice(&mut client);
    assert_eq!(client.undone, [4, 2]);
}

#[test]
fn attributes_survive_copying_and_collecting() {
    let (mut store, mut client) = (store(), Log::default());
    let (term, var) = sample(&mut store);
    store.set_attributes(var, term);
    store.regs.x[0] = store.copy_term(var, Attributes::Keep);
    collect(&mut store, 1, &mut client);
    let var = store.regs.x[0].deref();
    let attributes = store.attributes(var).and_then(Cell::as_compound).unwrap();
    assert_eq!(attributes.arg(1), var);
}

#[test]
fn a_stored_term_looks_the_same_as_on_the_heap() {
    fn outline(node: Node) -> String {
        let args: Vec<String> = node.args().map(outline).collect();
        format!("{:?} {:?} {:?} {args:?}", node.tag(), node.immediate(), node.number_words())
    }
    let mut store = store();
    let (term, _) = sample(&mut store);
    assert_eq!(outline(store.save(term).root()), outline(Node::on_heap(term)));
}

#[test]
fn no_choice_point_can_be_forged_or_the_last_one_popped() {
    let mut store = store();
    let base = store.newest_choice();
    store.push_search(Kind::Catch, &[Cell::int(1)], 0).unwrap();
    assert_eq!(store.surviving_search(store.newest_choice(), Kind::Catch), Some([1]));
    for number in [0, 1, i64::MAX >> 3, -1] {
        let forged = crate::ChoiceId::from_cell(Cell::int(number));
        assert_eq!(store.surviving_search::<1>(forged, Kind::Catch), None);
        store.cut_to(forged);
    }
    store.pop_choice();
    assert_eq!(store.newest_choice(), base);
}

#[test]
fn a_lasting_copy_outlives_backtracking_and_collection() {
    let (mut store, mut client) = (store(), Log::default());
    store.push_search(Kind::Catch, &[], 0).unwrap();
    let (term, _) = sample(&mut store);
    let expected = store.save(term);
    client.root = store.lasting_copy(term);
    store.restore_choice(&mut client);
    sample(&mut store);
    collect(&mut store, 0, &mut client);
    assert_eq!(store.save(client.root), expected);
}

#[test]
fn the_fields_of_a_record_are_restored_and_can_be_revisited() {
    let (mut store, mut client) = (store(), Log::default());
    let name = store.intern("r");
    let record = store.record(name, [Cell::NIL, Cell::int(1)]);
    store.unbind_field(record, 0);
    store.push_search(Kind::Catch, &[], 0).unwrap();
    store.trail_change(2);
    store.bind_field(record, 0, Cell::int(5), store.trail_boundary());
    store.assign_field(record, 1, Cell::int(6));

    let fields = || (record.get(0).as_int(), record.get(1).as_int());
    let mut seen = Vec::new();
    store.revisit_changes(|change| seen.push((change, fields())));
    assert_eq!((seen, fields()), (vec![(2, (None, Some(1)))], (Some(5), Some(6))));
    store.restore_choice(&mut client);
    assert_eq!(fields(), (None, Some(1)));
}

#[test]
fn variables_come_once_and_in_order_however_many_and_deep() {
    let mut store = store();
    for count in [1, 31, 32, 33, 1000] {
        let variables: Vec<Cell> = (0..count).map(|_| store.new_var()).collect();
        let nest = |inner, &var| store.structure("f", &[inner, var, variables[0]]);
        let nested = variables.iter().fold(Cell::NIL, nest);
        let list = store.list(&variables);
        let both = store.structure("g", &[nested, list]);
        assert_eq!(store.term_variables(both), variables);
        assert!(!store.is_ground(nested));
    }
}
