//! A rule as the simulator and the explorer see it: what it needs of the marking, and how it fires.

use super::marking::{Id, Marking};
use super::right_sides::{RightSides, Template};
use super::tokens::Give;
use tllp_engine::Machine;
use tllp_store::{Cell, Result, StoredTerm};

/// What a rule does with a token on its left side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Take,
    Has,
    No,
}

impl Use {
    /// The uses by their numbers in compiled rules.
    pub const ALL: [Use; 3] = [Use::Take, Use::Has, Use::No];
}

/// Some equal tokens that a firing takes or needs, or that must not be there.
#[derive(Clone, Copy)]
pub struct Claim {
    pub token: Id,
    pub count: i64,
    pub usage: Use,
}

impl Claim {
    /// How many of this token it keeps from later patterns.
    #[inline(always)]
    pub fn of(&self, token: Id) -> i64 {
        if self.token == token && self.usage != Use::No { self.count } else { 0 }
    }
}

/// A change of a count that may let a rule fire.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Rise,
    Fall,
}

/// An entry's count must have risen to the bound, or fallen below it.
#[derive(Clone, Copy)]
pub struct Condition {
    pub entry: Id,
    pub change: Change,
    pub bound: i64,
}

impl Condition {
    #[inline(always)]
    pub fn holds(&self, counts: &[i64]) -> bool {
        (counts[self.entry as usize] >= self.bound) == (self.change == Change::Rise)
    }
}

pub enum Action {
    /// The rule has no variable and no goal, so its conditions say all.
    Gives(Vec<Give>),
    /// The rule is the clause with this number. It `is_opaque` if its goals may depend on more than its tokens.
    Code { clause: i64, is_opaque: bool, template: Template },
}

pub struct Rule {
    pub name: StoredTerm,
    /// The ground tokens of the left side.
    pub claims: Vec<Claim>,
    /// What is needed for it to fire. Those that the fewest rules share come first.
    pub conditions: Vec<Condition>,
    /// The changes that matter to its patterns.
    pub triggers: Vec<(Id, Change)>,
    /// Whether it has a pattern of unknown kind, to which any change may matter.
    pub matches_anything: bool,
    pub action: Action,
}

impl Rule {
    #[inline]
    pub fn may_fire(&self, counts: &[i64]) -> bool {
        self.conditions.iter().all(|condition| condition.holds(counts))
    }

    #[inline]
    pub fn is_opaque(&self) -> bool {
        matches!(self.action, Action::Code { is_opaque: true, .. })
    }

    /// Reads `rule(Name, Needs, Action)`, which `library/nets.pl` describes.
    pub fn read(
        m: &mut Machine,
        marking: &mut Marking,
        right_sides: &mut RightSides,
        [name, needs, action]: [Cell; 3],
    ) -> Result<Self> {
        let action = m.store.expect_callable(action)?;
        let action = if action.arity() == 1 {
            Action::Gives(right_sides.read(m, marking, action.arg(0))?.to_vec())
        } else {
            let is_opaque = action.arg(1) == m.store.atom("opaque");
            let template = Template::read(&mut m.store, marking, action.arg(2))?;
            Action::Code { clause: action.arg(0).int_value(), is_opaque, template }
        };
        let (claims, conditions, triggers) = Default::default();
        let name = m.store.save(name);
        let mut rule = Self { name, claims, conditions, triggers, matches_anything: false, action };
        for need in needs.elements().filter_map(Cell::as_compound) {
            let (count, pattern) = (need.arg(0).int_value(), need.arg(1));
            if pattern.is_var() {
                rule.matches_anything = true;
                continue;
            }
            let entry = marking.entry(&mut m.store, pattern)?;
            match m.store.atoms.text(need.name()) {
                "take" => rule.claim(Claim { token: entry, count, usage: Use::Take }),
                "has" => rule.claim(Claim { token: entry, count, usage: Use::Has }),
                "no" => {
                    rule.conditions.push(Condition { entry, change: Change::Fall, bound: count })
                }
                "rise" => {
                    let bound = count.min(1);
                    rule.conditions.push(Condition { entry, change: Change::Rise, bound });
                    rule.triggers.push((entry, Change::Rise));
                }
                _ => rule.triggers.push((entry, Change::Fall)),
            }
        }
        rule.require_claims();
        Ok(rule)
    }

    fn claim(&mut self, claim: Claim) {
        self.claims.extend((claim.count > 0).then_some(claim));
    }

    /// Adds a condition for each token that is claimed, for all its claims together.
    fn require_claims(&mut self) {
        let mut claims = self.claims.clone();
        claims.sort_by_key(|claim| claim.token);
        for same in claims.chunk_by(|a, b| a.token == b.token) {
            let bound = same.iter().map(|claim| claim.count).fold(0, i64::saturating_add);
            self.conditions.push(Condition { entry: same[0].token, change: Change::Rise, bound });
        }
    }
}

/// Puts each rule's rarest conditions first, so that a token that all rules share does not make all be looked at.
pub fn order_conditions(rules: &mut [Rule], entries: usize) {
    let mut uses = vec![0_usize; entries];
    rules.iter().flat_map(|rule| &rule.conditions).for_each(|it| uses[it.entry as usize] += 1);
    rules.iter_mut().for_each(|rule| rule.conditions.sort_by_key(|it| uses[it.entry as usize]));
}

/// One way to fire a rule.
#[derive(Clone, Copy)]
pub struct Firing<'a> {
    pub rule: usize,
    /// The rule's name with its variables bound, if it has any.
    pub name: Option<Cell>,
    pub claims: &'a [Claim],
    pub gives: &'a [Give],
}

/// A [`Firing`] that outlasts backtracking.
#[derive(Clone)]
pub struct SavedFiring {
    pub rule: usize,
    pub name: StoredTerm,
    pub claims: Vec<Claim>,
    pub gives: Vec<Give>,
}

impl<'a> Firing<'a> {
    /// The one firing of a rule without variables and goals.
    #[inline]
    pub fn of(rules: &'a [Rule], rule: usize) -> Option<Self> {
        let Action::Gives(gives) = &rules[rule].action else { return None };
        Some(Self { rule, name: None, claims: &rules[rule].claims, gives })
    }

    #[inline(always)]
    pub fn taken(&self) -> impl Iterator<Item = &'a Claim> + use<'a> {
        self.claims.iter().filter(|claim| claim.usage == Use::Take && claim.count > 0)
    }

    pub fn save(&self, m: &mut Machine, rules: &[Rule]) -> SavedFiring {
        let name = self.name.map_or_else(|| rules[self.rule].name.clone(), |it| m.store.save(it));
        let claims = self.claims.iter().filter(|it| it.of(it.token) > 0).copied().collect();
        SavedFiring { rule: self.rule, name, claims, gives: self.gives.to_vec() }
    }
}

impl SavedFiring {
    /// Without its name.
    pub fn borrowed(&self) -> Firing<'_> {
        Firing { rule: self.rule, name: None, claims: &self.claims, gives: &self.gives }
    }

    /// `step(Tick, Name, Left, Right)`.
    pub fn step(&self, m: &mut Machine, marking: &mut Marking, tick: i64) -> Cell {
        let store = &mut m.store;
        let mut claim = |&Claim { token, count, usage }: &Claim| {
            let tokens = Give { token, count, delay: 0 }.term(store, marking);
            if usage == Use::Has { store.structure("has", &[tokens]) } else { tokens }
        };
        let left: Vec<Cell> = self.claims.iter().map(&mut claim).collect();
        let right: Vec<Cell> = self.gives.iter().map(|give| give.term(store, marking)).collect();
        let args =
            [store.integer(tick), store.load(&self.name), store.list(&left), store.list(&right)];
        store.structure("step", &args)
    }
}
