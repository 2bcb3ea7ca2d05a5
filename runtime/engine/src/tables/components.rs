//! The tables that are open, their consumers, and which of them are complete together.
//!
//! Open tables are on a stack, and a component is a run of it. Consuming a table merges every component from its own
//! to the top. A table is complete when its clauses are done, it still starts a component, and that has no work left.

use super::answers::Intake;
use super::{Pools, State, Tables};
use smallvec::SmallVec;
use std::collections::VecDeque;
use tllp_store::Suspended;

#[derive(Default)]
pub struct Evaluation {
    open: Vec<Open>,
    components: Vec<Component>,
    consumers: Vec<Consumer>,
    /// The calls whose tables are being filled, innermost last.
    running: Vec<Running>,
}

struct Open {
    table: u32,
    intake: Intake,
    /// The consumers that have had all its answers so far.
    idle: SmallVec<[u32; 4]>,
    is_consumed: bool,
    /// How often its clauses have been run again.
    round: u32,
    /// How many consumers there were before it.
    first_consumer: usize,
}

#[derive(Default)]
struct Component {
    /// The place of its first open table.
    start: u32,
    /// The consumers that have answers to take.
    ready: VecDeque<u32>,
    /// The pools that its clauses have looked in, and those that had resources in scope at a call of one of its tables.
    consulted: Pools,
    exposed: Pools,
}

struct Consumer {
    /// The places of the table that it reads, and of the one that it finds answers for.
    source: u32,
    owner: u32,
    /// The owner's round. A later one makes its own consumers.
    round: u32,
    /// The number of the next answer for it.
    next: u32,
    returns: Option<Suspended>,
}

struct Running {
    place: u32,
    /// The place of the table that the current goal finds answers for.
    owner: u32,
}

/// What is to be done for a consumer that has answers to take.
pub enum Work<'t> {
    Resume(&'t Suspended),
    /// The clauses of this table run again.
    Rerun(u32),
}

/// What becomes of an answer whose key the table has already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    /// It is turned down.
    Add,
    /// It takes the old one's place.
    Replace,
    /// The same, in a table whose answers only get better, so that none can come back.
    Improve,
}

fn unite(pools: &mut Pools, others: &[u32]) {
    for &pool in others {
        if !pools.contains(&pool) {
            pools.push(pool);
        }
    }
}

impl Consumer {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.returns.as_ref().map_or(0, Suspended::bytes)
    }
}

impl Evaluation {
    /// Notes that the current goal depends on what some pools hold.
    #[inline]
    pub fn consult(&mut self, pools: &[u32]) {
        if let Some(component) = self.components.last_mut() {
            unite(&mut component.consulted, pools);
        }
    }

    /// The table that a consumer reads, and the number of its next answer there.
    #[inline]
    pub(super) fn position_of(&mut self, consumer: u32) -> (u32, &mut u32) {
        let consumer = &mut self.consumers[consumer as usize];
        (self.open[consumer.source as usize].table, &mut consumer.next)
    }

    /// A consumer has had every answer so far.
    #[inline]
    pub(super) fn wait(&mut self, number: u32) {
        let consumer = &self.consumers[number as usize];
        if consumer.returns.is_some() {
            self.open[consumer.source as usize].idle.push(number);
        }
    }

    fn merge_from(&mut self, place: u32) {
        while let Some(mut upper) = self.components.pop_if(|upper| upper.start > place)
            && let Some(lower) = self.components.last_mut()
        {
            if upper.ready.len() > lower.ready.len() {
                std::mem::swap(&mut upper.ready, &mut lower.ready);
            }
            lower.ready.append(&mut upper.ready);
            unite(&mut lower.consulted, &upper.consulted);
            unite(&mut lower.exposed, &upper.exposed);
        }
    }

    /// The top component, if the innermost running call starts it.
    fn led(&mut self) -> Option<&mut Component> {
        let place = self.running.last()?.place;
        self.components.last_mut().filter(|component| component.start == place)
    }
}

impl Tables {
    /// How many calls are filling their tables.
    #[inline]
    pub fn depth(&self) -> usize {
        self.evaluation.running.len()
    }

    #[inline]
    pub fn note_look_up(&mut self, pool: u32) {
        self.evaluation.consult(&[pool]);
    }

    /// Opens a fresh table, for a call that has resources of the pools `exposed` in scope.
    pub(super) fn open(&mut self, table: u32, exposed: Pools) {
        let Evaluation { open, components, consumers, running } = &mut self.evaluation;
        let place = open.len() as u32;
        self.all[table as usize].state = State::Open(place);
        open.push(Open {
            table,
            intake: Intake::default(),
            idle: SmallVec::new(),
            is_consumed: false,
            round: 0,
            first_consumer: consumers.len(),
        });
        components.push(Component { start: place, exposed, ..Component::default() });
        running.push(Running { place, owner: place });
        self.bytes += size_of::<(Open, Component)>();
    }

    /// Offers an open table the answer in the flattener. If that is turned down, it gives the number of the
    /// one in its way.
    #[inline(always)]
    pub(super) fn offer(&mut self, table: u32, key_length: usize, how: Offer) -> Result<(), u32> {
        let (table, answer) = (&mut self.all[table as usize], &self.flattener.tokens[..]);
        let State::Open(place) = table.state else { return Ok(()) };
        let open = &mut self.evaluation.open[place as usize];
        let before = open.intake.bytes;
        let may_come_back = open.is_consumed && how == Offer::Replace;
        if how == Offer::Add {
            open.intake.add(&mut table.answers, answer, key_length)?;
        } else if !open.intake.replace(&mut table.answers, answer, key_length, may_come_back) {
            return Ok(());
        }
        self.bytes += open.intake.bytes - before + size_of_val(answer) + size_of::<usize>();
        if !open.idle.is_empty()
            && let Some(component) = self.evaluation.components.last_mut()
        {
            component.ready.extend(open.idle.drain(..));
        }
        Ok(())
    }

    /// Whether an open table without modes is sure to have the answer with an exact hash.
    #[inline(always)]
    pub(super) fn is_known(&mut self, table: u32, hash: u32) -> bool {
        let State::Open(place) = self.all[table as usize].state else { return false };
        self.evaluation.open[place as usize].intake.has(hash)
    }

    /// The number that the next consumer gets.
    pub(super) fn next_consumer(&self) -> u32 {
        self.evaluation.consumers.len() as u32
    }

    /// Makes the current call a consumer of the open table at a place.
    pub(super) fn add_consumer(
        &mut self,
        source: u32,
        returns: Option<Suspended>,
        exposed: &[u32],
    ) {
        let (number, evaluation) = (self.next_consumer(), &mut self.evaluation);
        let owner = evaluation.running.last().map_or(source, |running| running.owner);
        evaluation.merge_from(source);
        evaluation
            .components
            .last_mut()
            .into_iter()
            .for_each(|top| unite(&mut top.exposed, exposed));
        let open = &mut evaluation.open[source as usize];
        open.is_consumed = true;
        // It may be cut before it has had the answers so far.
        open.idle.extend(returns.is_none().then_some(number));
        let round = evaluation.open[owner as usize].round;
        self.bytes += evaluation
            .consumers
            .push_mut(Consumer { source, owner, round, next: 0, returns })
            .bytes();
    }

    /// Whether it is for the innermost running call to do some work.
    pub(super) fn has_work(&mut self) -> bool {
        self.evaluation.led().is_some_and(|component| !component.ready.is_empty())
    }

    pub(super) fn take_work(&mut self) -> Option<Work<'_>> {
        let number = self.evaluation.led()?.ready.pop_front()?;
        let Evaluation { open, consumers, running, .. } = &mut self.evaluation;
        let consumer = &consumers[number as usize];
        let owner = Some(&mut open[consumer.owner as usize])
            .filter(|owner| owner.round == consumer.round)?;
        running.last_mut()?.owner = consumer.owner;
        owner.round += u32::from(consumer.returns.is_none());
        Some(consumer.returns.as_ref().map_or(Work::Rerun(owner.table), Work::Resume))
    }

    /// Ends the innermost running call, and completes its component if it starts one. If that has depended on a pool
    /// with resources from outside, it is dropped instead, and the pool is given.
    pub(super) fn close(&mut self) -> Result<(), u32> {
        if self.evaluation.led().is_none() {
            self.evaluation.running.pop();
            return Ok(());
        }
        self.evaluation.running.pop();
        let Some(Component { start, consulted, exposed, .. }) = self.evaluation.components.pop()
        else {
            return Ok(());
        };
        if let Some(&pool) = consulted.iter().find(|pool| exposed.contains(pool)) {
            self.drop_from(start, State::Fresh);
            return Err(pool);
        }
        self.evaluation.consult(&consulted);
        if !consulted.is_empty() && self.consulted.last() != Some(&consulted) {
            self.consulted.push(consulted.clone());
        }
        self.drop_from(
            start,
            State::Complete((!consulted.is_empty()).then(|| self.consulted.len() as u32 - 1)),
        );
        Ok(())
    }

    /// Follows an exception that has left all running calls but the outermost `depth`.
    #[cold]
    pub(super) fn abandon(&mut self, depth: usize) {
        let Evaluation { open, components, running, .. } = &mut self.evaluation;
        let place = running[depth].place;
        let first_lost = open[place as usize].first_consumer as u32;
        running.truncate(depth);
        let mut consulted = Pools::new();
        while let Some(component) = components.pop_if(|component| component.start >= place) {
            unite(&mut consulted, &component.consulted);
        }
        if let Some(top) = components.last_mut() {
            unite(&mut top.consulted, &consulted);
            top.ready.retain(|&consumer| consumer < first_lost);
            for open in &mut open[top.start as usize..place as usize] {
                open.idle.retain(|consumer| *consumer < first_lost);
            }
        }
        self.drop_from(place, State::Fresh);
    }

    /// Takes the tables from a place on off the stack, with their consumers.
    fn drop_from(&mut self, place: u32, state: State) {
        let Evaluation { open, consumers, .. } = &mut self.evaluation;
        let first_consumer = open[place as usize].first_consumer;
        self.bytes -= consumers.drain(first_consumer..).map(|it| it.bytes()).sum::<usize>();
        for open in open.drain(place as usize..) {
            let table = &mut self.all[open.table as usize];
            self.bytes -=
                size_of::<(Open, Component)>() + open.intake.bytes + table.answers.bytes();
            table.state = state;
            if state == State::Fresh {
                table.answers = Default::default();
            }
            table.answers.finish();
            self.bytes += table.answers.bytes();
        }
    }
}
