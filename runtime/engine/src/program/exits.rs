//! What lies behind the side exits of compiled code: careful code, compiled when an exit is first taken.
//! The IR's module `exits` says what they are for.

use super::Definition;
use crate::Machine;
use crate::emulator::{OwnConstants, Unit};
use crate::execute::Next;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tllp_frontend::names;
use tllp_ir::{Exits, PredId};
use tllp_store::{Functor, Result};

/// The number of one function's exits, by which its code names them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct ExitsId(pub u32);

/// The exits of all functions.
#[derive(Default)]
pub(crate) struct AllExits {
    functions: Vec<Option<FunctionExits>>,
    /// For each, whether the program is still what the function was compiled for. Native code reads it.
    current: Vec<bool>,
    free: Vec<ExitsId>,
}

struct FunctionExits {
    source: ExitSource,
    pred: PredId,
    /// Those of a single clause, which are nowhere else.
    constants: Option<OwnConstants>,
    compiled: FxHashMap<u32, Careful>,
}

/// The exits of a function, or for a function of an object the means to get them.
#[derive(Clone)]
pub(crate) enum ExitSource {
    Ready(Rc<Exits>),
    Encoded(&'static [u8], fn(&[u8]) -> Option<Exits>),
}

enum Careful {
    /// It may become native code like any other predicate.
    Pred(PredId),
    /// That of a single clause, which goes when the clause does.
    Unit(Box<Unit>),
}

impl AllExits {
    #[inline(always)]
    pub fn is_current(&self, id: ExitsId) -> bool {
        self.current[id.0 as usize]
    }

    pub fn outdate_all(&mut self) {
        self.current.fill(false);
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        let careful =
            self.functions.iter().flatten().flat_map(|function| function.compiled.values());
        careful.filter_map(
            |careful| if let Careful::Unit(unit) = careful { Some(&**unit) } else { None },
        )
    }

    pub fn source(&self, id: ExitsId) -> Option<&Exits> {
        match &self.functions[id.0 as usize].as_ref()?.source {
            ExitSource::Ready(exits) => Some(exits),
            ExitSource::Encoded(..) => None,
        }
    }

    fn get(&mut self, id: ExitsId) -> &mut FunctionExits {
        self.functions[id.0 as usize].as_mut().expect("exits last as long as their code")
    }
}

impl Machine {
    /// Takes on the exits of a function that has just been compiled.
    pub(crate) fn add_exits(
        &mut self,
        pred: PredId,
        exits: Exits,
        constants: Option<OwnConstants>,
    ) -> ExitsId {
        let id =
            self.code.exits.free.pop().unwrap_or(ExitsId(self.code.exits.functions.len() as u32));
        self.set_exits(id, pred, ExitSource::Ready(exits.into()));
        self.code.exits.get(id).constants = constants;
        id
    }

    /// Gives a number to the exits of code that is current.
    pub(crate) fn set_exits(&mut self, id: ExitsId, pred: PredId, source: ExitSource) {
        self.reserve_exits(id.0 as usize + 1);
        self.code.exits.functions[id.0 as usize] =
            Some(FunctionExits { source, pred, constants: None, compiled: FxHashMap::default() });
        self.code.exits.current[id.0 as usize] = true;
    }

    /// Keeps the numbers below `count` from being given out.
    pub(crate) fn reserve_exits(&mut self, count: usize) {
        let all = &mut self.code.exits;
        let count = count.max(all.functions.len());
        all.functions.resize_with(count, || None);
        all.current.resize(count, false);
        self.native.current = all.current.as_ptr();
    }

    /// Drops the exits of code that has been freed. Their careful code may still be running.
    pub(crate) fn free_exits(&mut self, id: ExitsId) {
        let function = self.code.exits.functions[id.0 as usize].take();
        self.code.exits.free.push(id);
        for careful in function.into_iter().flat_map(|function| function.compiled.into_values()) {
            if let Careful::Unit(unit) = careful {
                self.retire(unit);
            }
        }
    }

    /// Goes on in the careful code of an exit, whose `count` values are in the registers.
    pub(crate) fn take_exit(&mut self, id: ExitsId, exit: u32, count: usize) -> Result<Next> {
        self.store.regs.x[count] = self.take_due();
        loop {
            match self.code.exits.get(id).compiled.get(&exit) {
                Some(&Careful::Pred(pred)) => return Ok(Next::Call(pred)),
                Some(Careful::Unit(unit)) => return Ok(Next::Emulate(unit.entry())),
                None => self.compile_exit(id, exit)?,
            }
        }
    }

    #[cold]
    fn compile_exit(&mut self, id: ExitsId, exit: u32) -> Result<()> {
        let function = self.code.exits.get(id);
        let exits = match &function.source {
            ExitSource::Ready(exits) => exits.clone(),
            ExitSource::Encoded(bytes, decode) => {
                decode(bytes).expect("an object's image is whole").into()
            }
        };
        function.source = ExitSource::Ready(exits.clone());
        let (owner, constants) = (function.pred, function.constants.clone());
        let pred = if constants.is_some() {
            owner
        } else {
            let functor = Functor::new(names::CLOSURE, exits.arity(exit) + 1);
            self.anonymous_pred(self.program[owner].module, functor, Definition::Closure)
        };
        let epoch = if self.code.exits.is_current(id) { self.code.epoch.into() } else { -1 };
        let function = tllp_ir::compile_exit(&exits, exit, pred, epoch, self);
        let unit = Unit::assemble(self, function, constants)
            .map_err(|_| self.store.resource_error("registers"))?;
        let careful = if pred == owner {
            Careful::Unit(unit)
        } else {
            self.install(pred, unit);
            Careful::Pred(pred)
        };
        self.code.exits.get(id).compiled.insert(exit, careful);
        Ok(())
    }
}
