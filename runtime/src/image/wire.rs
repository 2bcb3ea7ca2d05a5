//! An image as bytes. Only the runtime version that wrote them reads them.

use super::premises::{Premises, Question};
use super::{ConstantEntry, Image, Launch, PredEntry};
use crate::loader::Bundle;
use std::path::PathBuf;
use tllp_frontend::Atom;
use tllp_ir::{Features, PredId};
use tllp_store::Functor;

pub(super) trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);

    /// Takes a value off the front of `input`, unless the bytes are damaged.
    fn read(input: &mut &[u8]) -> Option<Self>;
}

/// Seven bits a byte, lowest first.
impl Wire for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *input.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        out.extend(self.as_bytes());
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let length = usize::read(input)?;
        Some(str::from_utf8(input.split_off(..length)?).ok()?.to_string())
    }
}

/// A bundle knows its files by the same lossy names.
impl Wire for PathBuf {
    fn write(&self, out: &mut Vec<u8>) {
        self.to_string_lossy().into_owned().write(out);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        String::read(input).map(Self::from)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        (0..usize::read(input)?).map(|_| T::read(input)).collect()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|value| value.write(out));
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        if bool::read(input)? { T::read(input).map(Some) } else { Some(None) }
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some((A::read(input)?, B::read(input)?))
    }
}

impl Wire for Question {
    fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Question::Source(pred) => (0u32, pred).write(out),
            Question::RelyOn(pred) => (1u32, pred).write(out),
            Question::HeadsResources(pred) => (2u32, pred).write(out),
            Question::Redefines(module, functor) => (3u32, (module, functor)).write(out),
            Question::Resolve(module, functor) => (4u32, (module, functor)).write(out),
            Question::Resource(module, functor, is_rule) => {
                (5u32, (module, (functor, is_rule))).write(out)
            }
        }
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some(match u32::read(input)? {
            0 => Question::Source(Wire::read(input)?),
            1 => Question::RelyOn(Wire::read(input)?),
            2 => Question::HeadsResources(Wire::read(input)?),
            3 => Question::Redefines(Wire::read(input)?, Wire::read(input)?),
            4 => Question::Resolve(Wire::read(input)?, Wire::read(input)?),
            5 => Question::Resource(Wire::read(input)?, Wire::read(input)?, Wire::read(input)?),
            _ => return None,
        })
    }
}

/// Types that are written as a number, each with its conversions to and from one.
macro_rules! numbers {
    ($($type:ty: $to:expr, $from:expr;)*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                ($to(*self) as u64).write(out);
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                u64::read(input).and_then($from)
            }
        }
    )*};
}

numbers! {
    bool: u8::from, |number| Some(number != 0);
    u32: u32::from, |number| number.try_into().ok();
    usize: usize::from, |number| number.try_into().ok();
    Atom: Atom::index, |number| number.try_into().ok().map(Atom::from_index);
    PredId: PredId::as_u32, |number| number.try_into().ok().map(PredId::from_u32);
}

/// Types that are written as their fields, in this order.
macro_rules! records {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl Wire for $type {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: Wire::read(input)?),* })
            }
        }
    )*};
}

records! {
    Image { launch, bundle, features, atoms, preds, constants, goal, premises }
    Launch { files, goal, answers, no_analysis, memory_limit, gc_stress, report_emulated }
    Bundle { texts, names }
    Features { coroutines, cleanup, mutable_terms, reloads, ports, places, counts }
    PredEntry { module, functor, named, owner }
    Functor { name, arity }
    ConstantEntry { shared, words }
    Premises { answers, closures }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_read_back_and_no_prefix_does() {
        let value = (vec![0, 127, 128, u64::MAX], (Some("añ\0".to_string()), None::<u32>));
        let mut bytes = Vec::new();
        value.write(&mut bytes);
        let read = |mut bytes: &[u8]| Wire::read(&mut bytes);
        assert_eq!(read(&bytes), Some(value));
        assert!((0..bytes.len()).all(|length| read(&bytes[..length]).is_none()));
    }
}
