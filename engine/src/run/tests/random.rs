use expect_test::expect;

use super::*;

fn after(source: &str, seed: u64, steps: u64) -> Computation {
    let setup = Setup { seed: Some(seed), ..Setup::default() };
    let mut computation = Computation::new(&checked(source), &setup, FREE).unwrap();
    assert_eq!(computation.run(Some(steps), FREE), Stop::Limit);
    computation
}

/// If this fails, users' seeds no longer give the runs that they gave. Mend the code, not the test.
#[test]
fn seeds_give_the_same_runs_in_every_release() {
    let source = "
        enum Color = {Red}
        external die(who) = pick(1..1000)
        dynamic rolls: List dynamic chosen(by) dynamic huge
        rule take(by) choose i in 1..40, j in 1..i with j != 2 do chosen(by) := [i, j] end end
        program
          rolls := rolls + [die(who) for who in [nil, true, -1, 1 / 3, \"κ\", Red, [1], {1}]]
          forall by in 1..2 do take(by) end
          choose i in 1..10^15 do huge := i end
        end";
    let runs = [(0, 1), (u64::MAX, 2)].map(|(seed, steps)| state(&after(source, seed, steps)));
    expect![[r#"
        rolls = [816, 833, 258, 71, 878, 512, 458, 641], chosen(1) = [40, 18], chosen(2) = [33, 33], huge = 134212518413546
        rolls = [368, 246, 853, 762, 221, 516, 312, 621, 56, 63, 121, 832, 205, 308, 533, 292], chosen(1) = [24, 16], chosen(2) = [32, 16], huge = 221635192588872"#]].assert_eq(&runs.join("\n"));
}

#[test]
fn a_choice_depends_on_the_candidates_and_not_on_how_they_are_written() {
    let run = |candidates| {
        let body = format!("choose i in {candidates} do xs := xs + [i] end");
        state(&after(&format!("dynamic xs: List program {body} end"), 5, 20))
    };
    assert_eq!(run("1..5"), run("{5, 4, 3, 2, 1}"));
    assert_eq!(run("1..5"), run("-3..9 with i in 1..5"));
}

#[test]
fn choices_are_even_and_two_places_are_independent() {
    let source = "external a = pick(0..2) external b = pick(0..2) dynamic count(i, j) = 0
                  program count(a, b) := count(a, b) + 1 end";
    let term = "[count(i, j) in 420..580 for i in 0..2, j in 0..2]";
    assert_eq!(evaluate(&mut after(source, 0, 4500), term), format!("{:?}", [true; 9]));
}
