//! Random answers. Seeds must give the same runs in every release and on every platform, so
//! nothing here may change, and nothing here leans on a library's hash.

use revasm_ir::Machine;
use revasm_ir::value::Value;

/// The key of one random answer. `context` holds the loop values, and the external's arguments
/// or the key of the enclosing call.
pub fn key<'a>(
    seed: u64,
    step: u64,
    salt: u64,
    context: impl Iterator<Item = &'a Value>,
    machine: &Machine,
) -> u64 {
    let start = [seed, step, salt].into_iter().fold(0, mix);
    context.fold(start, |key, value| mix_value(key, value, machine))
}

/// One round of SplitMix64.
pub(crate) fn mix(key: u64, word: u64) -> u64 {
    let mut z = (key ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

fn mix_value(key: u64, value: &Value, machine: &Machine) -> u64 {
    let text = |tag, text: &str| {
        text.bytes().map(u64::from).fold(mix(mix(key, tag), text.len() as u64), mix)
    };
    match value {
        Value::Nil => mix(key, 0),
        Value::Bool(truth) => mix(mix(key, 1), u64::from(*truth)),
        Value::Int(small) => mix(mix(key, 2), *small as u64),
        Value::Number(_) => text(3, &value.display(machine).to_string()),
        Value::String(string) => text(4, string.as_str()),
        // By name, so that the order of declarations does not matter.
        Value::Member(member) => text(5, &machine[*member].name),
        Value::Made(element) => {
            mix(text(8, &machine[element.domain()].name), element.number().into())
        }
        Value::List(items) | Value::Set(items) => {
            let tag = if matches!(value, Value::List(_)) { 6 } else { 7 };
            let start = mix(mix(key, tag), items.len() as u64);
            items.iter().fold(start, |key, element| mix_value(key, element, machine))
        }
    }
}

/// The next candidate to replace candidate `winner`. This is reservoir sampling with skips: it
/// serves both for candidates that are found one by one and for a range too long to walk.
pub(crate) fn next_winner(key: u64, winner: i64) -> i64 {
    let draw = u128::from(mix(key, winner as u64)) + 1;
    i64::try_from(((winner as u128 + 1) << 64) / draw).unwrap_or(i64::MAX)
}

/// The winner among `count` candidates, each as likely as another.
pub fn winner(key: u64, count: i64) -> i64 {
    let mut winner = 0;
    loop {
        match next_winner(key, winner) {
            next if next < count => winner = next,
            _ => return winner,
        }
    }
}
