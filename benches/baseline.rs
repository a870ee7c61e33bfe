//! The three workloads as a Rust user would write them. Usage: baseline NAME

use std::hint::black_box;

fn busy_beaver_5() -> Vec<usize> {
    // For each state and symbol: what to write, where to move, and the next state.
    let table: [[(u8, isize, usize); 2]; 5] = black_box([
        [(1, 1, 1), (1, -1, 2)],
        [(1, 1, 2), (1, 1, 1)],
        [(1, 1, 3), (0, -1, 4)],
        [(1, -1, 0), (1, -1, 3)],
        [(1, 1, 5), (0, -1, 0)],
    ]);
    let (mut tape, mut head, mut state, mut steps) = (vec![0; 40_000], 20_000_usize, 0, 0);
    while state != 5 {
        let (symbol, movement, next) = table[state][usize::from(tape[head])];
        tape[head] = symbol;
        (head, state, steps) = (head.wrapping_add_signed(movement), next, steps + 1);
    }
    vec![steps, tape.into_iter().map(usize::from).sum()]
}

fn sort(n: usize) -> Vec<usize> {
    let m = n / 2;
    let mut f: Vec<_> = (0..m).map(|i| i * 7919 % n).collect();
    let (mut g, mut filled) = (vec![false; n], 0);
    for k in 0..m + n {
        if k < m {
            g[f[k]] = true;
        } else if g[k - m] {
            f[filled] = k - m;
            filled += 1;
        }
    }
    vec![m + n, f[m - 1]]
}

fn collatz(bound: usize) -> Vec<usize> {
    let (mut start, mut x, mut length, mut best, mut longest, mut steps) = (1, 1, 0, 1, 0, 0);
    while start < bound {
        if x == 1 {
            if length > longest {
                (best, longest) = (start, length);
            }
            (start, x, length) = (start + 1, start + 1, 0);
        } else {
            length += 1;
            x = if x % 2 == 0 { x / 2 } else { 3 * x + 1 };
        }
        steps += 1;
    }
    vec![steps, best, longest]
}

fn main() {
    let result = match std::env::args().nth(1).as_deref() {
        Some("busy-beaver-5") => busy_beaver_5(),
        Some("sort") => sort(black_box(4_000_000)),
        Some("collatz") => collatz(black_box(100_000)),
        _ => return eprintln!("usage: baseline busy-beaver-5|sort|collatz"),
    };
    println!("{}", result.iter().map(usize::to_string).collect::<Vec<_>>().join(" "));
}
