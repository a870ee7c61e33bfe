use std::collections::BTreeMap;

use crate::table::Table;
use crate::word;
use revasm_ir::value::Value;

/// Writes as a step's commit does.
fn write(table: &mut Table, key: i64, value: Value) {
    let (at, new) = (word::encode(&Value::Int(key)), word::encode(&value));
    if at == word::LARGE || new == word::LARGE || !table.set_word(at, new) {
        table.set(&[Value::Int(key)], value);
    }
}

#[test]
fn a_table_is_a_map_whatever_its_layout() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let default =
            rng.choice([Value::Nil, Value::Int(0), Value::Int(300), Value::string("")]).unwrap();
        let (mut table, mut map) = (Table::new(1, default.clone()), BTreeMap::new());
        for _phase in 0..5 {
            let start = rng
                .choice([0, 40, -900, 1 << 40, (1 << 61) - 50, i64::MAX - 99, i64::MIN])
                .unwrap();
            let stride = rng.choice([1, 1, -1, 3, 79, 5000, 1 << 50]).unwrap();
            let (bits, rarity) = (rng.u32(1..63), rng.u8(1..100));
            for turn in 0..rng.i64(1..500) {
                let key = start.wrapping_add((turn * 7 % 311_i64).wrapping_mul(stride));
                let value = match rng.u8(..rarity) {
                    0 => rng
                        .choice([Value::string("wide"), Value::Int(i64::MIN), Value::Nil])
                        .unwrap(),
                    1..9 => default.clone(),
                    _ => Value::Int(rng.i64(..) >> bits),
                };
                let old = map.insert(key, value.clone()).unwrap_or(default.clone());
                assert_eq!(table.get(&[Value::Int(key)]), old, "seed {seed}");
                let at = word::encode(&Value::Int(key));
                let quick = (at != word::LARGE).then(|| word::decode(table.word(at))).flatten();
                assert!(quick.is_none_or(|quick| quick == old), "seed {seed}");
                write(&mut table, key, value);
            }
            map.retain(|_, value| *value != default);
            let found: Vec<_> =
                table.entries().map(|(key, it)| (key.into_args(), it.into_owned())).collect();
            let wanted: Vec<_> =
                map.iter().map(|(key, it)| (vec![Value::Int(*key)], it.clone())).collect();
            assert_eq!((table.len(), found), (wanted.len(), wanted), "seed {seed}");
        }
    }
}

#[test]
fn memory_follows_the_entries_and_not_the_arguments() {
    const COUNT: i64 = 50_000;
    let bytes_per_entry = |entries: &mut dyn Iterator<Item = (i64, Value)>| {
        let mut table = Table::new(1, Value::Nil);
        entries.for_each(|(key, value)| write(&mut table, key, value));
        table.bytes() as f64 / table.len() as f64
    };
    let small = |key| (key, Value::Int(7));
    assert!(bytes_per_entry(&mut (0..COUNT).map(small)) < 1.2);
    assert!(bytes_per_entry(&mut (0..COUNT).map(|key| small(-key))) < 1.2);
    assert!(bytes_per_entry(&mut (0..COUNT).map(|key| small(key * 7919 % COUNT))) < 3.0);
    assert!(bytes_per_entry(&mut [1 << 40].into_iter().chain(0..COUNT).map(small)) < 1.3);
    let one_wide = [(5, Value::string("wide"))];
    assert!(bytes_per_entry(&mut (0..COUNT).map(small).chain(one_wide)) < 1.2);
    assert!(bytes_per_entry(&mut (0..COUNT).map(|key| (key, Value::Int(key)))) < 5.0);
    assert!(bytes_per_entry(&mut (0..COUNT).map(|key| small(key << 20))) < 120.0);
}
