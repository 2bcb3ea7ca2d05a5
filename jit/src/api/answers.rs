//! The answers of a query.

use super::convert::Converter;
use super::{Error, Term};
use tllp_engine::Machine;
use tllp_engine::execute::Timer;
use tllp_runtime::embed;
use tllp_runtime::embed::{Failure, Goal, Outcome};

/// An open query, which finds each answer when it is asked for. It ends at the first error.
/// Dropping it closes the query.
pub struct Answers<'e> {
    machine: &'e mut Machine,
    /// `None` once the query has ended.
    goal: Option<Goal>,
    _timer: Timer,
}

/// The values of a query's named variables, such as `answer["X"]`.
#[derive(Clone, PartialEq, Debug)]
pub struct Answer(Vec<(String, Term)>);

impl<'e> Answers<'e> {
    pub(super) fn open(
        machine: &'e mut Machine,
        timer: Timer,
        text: &str,
        given: &[(&str, Term)],
    ) -> Result<Self, Error> {
        let goal =
            embed::open_goal(machine, text).map_err(|failure| Error::of(machine, failure))?;
        let mut answers = Self { machine, goal: Some(goal), _timer: timer };
        match answers.bind(given) {
            Ok(true) => {}
            Ok(false) => answers.close()?,
            Err(failure) => return Err(Error::of(answers.machine, failure)),
        }
        Ok(answers)
    }

    fn bind(&mut self, given: &[(&str, Term)]) -> Outcome<bool> {
        let Some(goal) = &self.goal else { return Ok(false) };
        let variables = embed::goal_values(self.machine, goal);
        let (mut converter, mut unified) = (Converter::new(self.machine), true);
        for (name, value) in given {
            let missing = || Failure::Errors(format!("error: the goal has no variable `{name}`"));
            let index = goal.names.iter().position(|known| known == name).ok_or_else(missing)?;
            let value = converter.cell(value);
            let value = embed::outcome(converter.machine, value)?;
            unified &= converter.machine.store.unify(variables[index], value);
        }
        Ok(unified)
    }

    fn find(&mut self) -> Outcome<Option<Answer>> {
        let Some(goal) = &mut self.goal else { return Ok(None) };
        if !embed::next_goal_answer(self.machine, goal)? {
            return Ok(None);
        }
        let values = embed::goal_values(self.machine, goal);
        let values = Converter::new(self.machine).terms(values);
        Ok(Some(Answer(
            goal.names.iter().cloned().zip(embed::outcome(self.machine, values)?).collect(),
        )))
    }

    fn close(&mut self) -> Result<(), Error> {
        let closed = self.goal.take().map_or(Ok(()), |goal| embed::close_goal(self.machine, goal));
        closed.map_err(|failure| Error::of(self.machine, failure))
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.find().map_err(|failure| Error::of(self.machine, failure)) {
            Ok(Some(answer)) => Some(Ok(answer)),
            Ok(None) => self.close().err().map(Err),
            Err(error) => {
                // The first error is the one that matters.
                let _ = self.close();
                Some(Err(error))
            }
        }
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

impl Answer {
    /// The value of a variable, if the query has one of that name.
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    /// Each variable's name and value, in the order of the query's text.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Term)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl std::ops::Index<&str> for Answer {
    type Output = Term;

    /// # Panics
    /// If the query has no variable of that name.
    fn index(&self, name: &str) -> &Term {
        self.get(name).unwrap_or_else(|| panic!("the query has no variable `{name}`"))
    }
}
