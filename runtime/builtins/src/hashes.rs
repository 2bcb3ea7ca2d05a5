//! MD5 and SHA digests. `library/hashes.pl` gives them their interfaces.

use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha224, Sha256, Sha384, Sha512};
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::function;
use tllp_store::{Cell, Result, Store};
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    function("$digest(+Algorithm, +Encoding, +Data, -Bytes)", digest, ""),
    function("$hexadecimal(+Bytes, -Atom)", hexadecimal, ""),
];

fn octets(store: &mut Store, data: Cell) -> Result<Vec<u8>> {
    let octets =
        any_text(store, data)?.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>();
    octets.ok_or_else(|| store.representation_error("encoding"))
}

fn digest(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let algorithm = store.expect_atom(args[0])?;
    let encoding = store.expect_atom(args[1])?;
    let data = match store.atoms.text(encoding) {
        "utf8" => any_text(store, args[2])?.as_bytes().to_vec(),
        "octet" | "iso_latin_1" => octets(store, args[2])?,
        _ => return Err(store.domain_error("encoding", args[1])),
    };
    let bytes = match store.atoms.text(algorithm) {
        "md5" => Md5::digest(data).to_vec(),
        "sha1" => Sha1::digest(data).to_vec(),
        "sha224" => Sha224::digest(data).to_vec(),
        "sha256" => Sha256::digest(data).to_vec(),
        "sha384" => Sha384::digest(data).to_vec(),
        "sha512" => Sha512::digest(data).to_vec(),
        _ => return Err(store.domain_error("algorithm", args[0])),
    };
    let bytes: Vec<Cell> = bytes.into_iter().map(|byte| Cell::int(byte.into())).collect();
    Ok(Some(store.list(&bytes)))
}

fn hexadecimal(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let nibbles = octets(store, args[0])?.into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    let text: String = nibbles.filter_map(|nibble| char::from_digit(nibble.into(), 16)).collect();
    Ok(Some(store.data_atom(&text)))
}
