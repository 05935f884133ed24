//! The values of EDN that hold no other.

use crate::file::number::Number;
use crate::file::value::{Large, Value};

/// What has no meaning here, such as a ratio, stands for itself as a symbol does.
pub(super) fn token(text: &str) -> Result<Value, String> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // The suffixes ask for an exact integer or decimal.
    let digits = text.strip_suffix(['N', 'M']).unwrap_or(text);
    Ok(match text {
        "nil" => Value::Null,
        "false" => Value::False,
        "true" => Value::True,
        _ if unsigned.starts_with(|c: char| c.is_ascii_digit()) => match text.parse() {
            Ok(integer) => Value::Integer(integer),
            Err(_) if digits.parse::<f64>().is_ok() => Number::parse(digits)?.into(),
            Err(_) => Large::Atom(text.into()).into(),
        },
        _ => Large::Atom(text.into()).into(),
    })
}

/// `inside` is the text between the quotes.
pub(super) fn string(inside: &str) -> Result<Value, String> {
    if !inside.contains('\\') {
        return Ok(Value::string(inside));
    }
    // Escapes are Java's, which spell a character outside the basic plane as two units.
    let (mut units, mut rest) = (Vec::new(), inside);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, length) = unescape(escape).ok_or_else(|| {
            format!(
                "a string has the unknown escape \\{}",
                String::from_iter(escape.chars().take(1))
            )
        })?;
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units)
        .map(Value::string)
        .map_err(|_| "a string has half a surrogate pair".into())
}

/// The unit that the text after a backslash begins with, and its length.
fn unescape(text: &str) -> Option<(u16, usize)> {
    let byte = match *text.as_bytes().first()? {
        b'u' => return Some((u16::from_str_radix(text.get(1..5)?, 16).ok()?, 5)),
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        itself @ (b'"' | b'\\' | b'/' | b'\'') => itself,
        _ => return None,
    };
    Some((byte.into(), 1))
}
