//! Loading a `.pnml` file, as the net of the current module.

use super::{Loaded, load_expanded, report, state};
use tllp_builtins::nets::pnml;
use tllp_engine::Machine;
use tllp_frontend::FileId;

pub(super) fn read_net(m: &mut Machine, file: FileId) -> Loaded {
    let Some(text) = m.sources.get(file).map(|source| source.text.clone()) else { return Ok(()) };
    match pnml::clauses(&text, file, state(m).module(), &mut m.store.atoms) {
        Ok(clauses) => clauses.into_iter().try_for_each(|clause| load_expanded(m, clause)),
        Err(diagnostic) => {
            report(m, diagnostic);
            Ok(())
        }
    }
}
