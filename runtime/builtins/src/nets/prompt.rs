//! The dialogue of `simulate --interactive`.

use fastrand::Rng;
use tllp_engine::Machine;
use tllp_store::Result;
use tllp_values::streams::StreamId;

/// The position of the choice that the user picks, unless they stop.
pub fn choose(
    m: &mut Machine,
    heading: &str,
    choices: &[String],
    random: &mut Rng,
) -> Result<Option<usize>> {
    m.write_stdout(&format!("{heading}\n"))?;
    for (choice, number) in choices.iter().zip(1..) {
        m.write_stdout(&format!("{number:>4}. {choice}\n"))?;
    }
    loop {
        m.write_stdout("number, Enter for any, or q> ")?;
        m.flush_output()?;
        let line = m.streams.read_line(&mut m.store, StreamId::STDIN);
        m.write_stdout("\n")?;
        match line?.as_deref().map(str::trim) {
            None | Some("q" | "quit") => return Ok(None),
            Some("") => return Ok(Some(random.u32(..choices.len() as u32) as usize)),
            Some(text) => match text.trim_end_matches('.').parse::<usize>() {
                Ok(number) if (1..=choices.len()).contains(&number) => return Ok(Some(number - 1)),
                _ => m.write_stdout(&format!("the choices are 1 to {}\n", choices.len()))?,
            },
        }
    }
}
