use std::collections::BTreeSet;

use crate::value::{LimitError, Value, binary, heap};
use crate::{BinaryOp, Builtin, Machine, ValueReader, apply_builtin};

fn read(text: &str) -> Value {
    ValueReader::value(text, &Machine::default()).unwrap()
}

fn show(value: &Value) -> String {
    value.display(&Machine::default()).to_string()
}

#[test]
fn literals_are_exact() {
    for (literal, text) in [
        ("1_000", "1000"),
        ("0.250", "1/4"),
        ("1e-3", "1/1000"),
        ("1.5E+2", "150"),
        ("0e999999999", "0"),
        ("9223372036854775808", "9223372036854775808"),
    ] {
        assert_eq!(show(&Value::parse_number(literal).unwrap()), text);
    }
    assert_eq!(Value::parse_number("1e999999999"), Err(LimitError::Number));
    assert_eq!(Value::parse_number("1e-999999999999999999999"), Err(LimitError::Number));
}

#[test]
fn arithmetic_crosses_the_edge_of_machine_integers() {
    use BinaryOp::*;
    for (a, op, b, result) in [
        ("9223372036854775807", Add, "1", "9223372036854775808"),
        ("9223372036854775808", Sub, "1", "9223372036854775807"),
        ("-9223372036854775808", Div, "-1", "9223372036854775808"),
        ("-9223372036854775808", Mod, "-1", "0"),
        ("-9223372036854775808", Divide, "-1", "9223372036854775808"),
        ("-18446744073709551617", Div, "2", "-9223372036854775809"),
        ("18446744073709551617", Mod, "-2", "-1"),
        ("-2/3", Power, "-3", "-27/8"),
        ("-1", Power, "18446744073709551617", "-1"),
        ("0", Power, "-1", "nil"),
        ("2", Power, "1/2", "nil"),
        ("1/2", Add, "1/2", "1"),
    ] {
        assert_eq!(binary(op, &read(a), &read(b)), Ok(read(result)), "{a} {op:?} {b}");
    }
    assert_eq!(binary(Power, &read("9"), &read("387420489")), Err(LimitError::Number));
}

#[test]
fn canonical_text_reads_back() {
    let text = r#"{nil, false, true, -1/2, 1, "a\"\\\n\u{1b}κ", [], [2, {}], {}}"#;
    assert_eq!(show(&read(text)), text);
    for malformed in ["", "[1", "[1 2]", "1/0", "\"a", "1 2", "--1", "Red"] {
        assert!(ValueReader::value(malformed, &Machine::default()).is_err(), "{malformed}");
    }
}

#[test]
fn people_get_an_approximation() {
    for (text, shown) in [
        ("3/2", "3/2"),
        ("181/128", "181/128"),
        ("11585/8192", "11585/8192 ≈ 1.4142"),
        ("-1/1048576", "-1/1048576 ≈ -9.5367e-7"),
        ("1023/1024000", "1023/1024000 ≈ 0.00099902"),
        ("999999999/100000000", "999999999/100000000 ≈ 10.000"),
        ("1e400", "10000000000000000000… ≈ 1.0000e400"),
    ] {
        assert_eq!(read(text).for_people(&Machine::default(), 20), shown);
    }
}

#[test]
fn lists_and_sets_agree_with_the_standard_ones() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut list, mut plain_list) = (read("[]"), Vec::new());
    let (mut set, mut plain_set) = (read("{}"), BTreeSet::new());
    for _ in 0..1500 {
        let count = if rng.u8(..20) == 0 { rng.usize(..300) } else { rng.usize(..3) };
        let some: Vec<_> = (0..count).map(|_| Value::Int(rng.i64(..).rem_euclid(900))).collect();
        let (as_list, as_set) =
            (Value::list(some.clone()).unwrap(), Value::set(some.clone()).unwrap());
        if rng.bool() {
            list = binary(BinaryOp::Add, &list, &as_list).unwrap();
            plain_list.extend(some.clone());
            set = binary(BinaryOp::Union, &set, &as_set).unwrap();
            plain_set.extend(some);
        } else {
            plain_list.splice(..0, some.clone());
            let from = rng.usize(..=plain_list.len().min(6));
            let to = plain_list.len().saturating_sub(rng.usize(..8)).max(from);
            plain_list = plain_list[from..to].to_vec();
            let longer = binary(BinaryOp::Add, &as_list, &list).unwrap();
            let args = [longer, Value::Int(from as i64), Value::Int(to as i64)];
            list = apply_builtin(Builtin::Slice, &args, &Machine::default()).unwrap();
            set = binary(BinaryOp::Sub, &set, &as_set).unwrap();
            plain_set.retain(|element| as_set.items().unwrap().search(element).is_err());
        }
        let (list, set) = (list.items().unwrap(), set.items().unwrap());
        assert!(list.iter().eq(&plain_list) && set.iter().eq(&plain_set));
        assert!(list.is_balanced() && set.is_balanced());
    }
}

#[test]
fn a_changed_set_shares_memory_and_all_of_it_is_given_back() {
    let start = heap::balance();
    let large = binary(BinaryOp::Range, &Value::Int(0), &Value::Int(50_000)).unwrap();
    let alone = heap::balance() - start;
    let changed = binary(BinaryOp::Sub, &large, &read("{777}")).unwrap();
    assert!(heap::balance() - start - alone < alone / 100);
    drop((large, changed, read(r#"["a", 1/3]"#)));
    assert_eq!(heap::balance(), start);
}
