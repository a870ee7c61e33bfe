//! What a translation looks like.

use expect_test::expect;

use crate::support::*;

pub const KETTLE: &str = "\
/* A kettle. */
asm kettle
import ../STDL/StandardLibrary

signature:
\tenum domain Mode = {IDLE | HEATING} // no keep-warm
\tdomain Degrees subsetof Integer
\tabstract domain Lamp

\t// State
\tdynamic controlled mode: Mode
\tcontrolled heat: Degrees // of the water
\tout lit: Lamp -> Boolean
\tout fault: Boolean
\tmonitored input: Boolean
\tderived limit: Mode -> Degrees
\tstatic red: Lamp // on the lid
\tstatic green: Lamp

definitions:
\tdomain Degrees = {0 : 100}

\t// Where heating stops.
\tfunction limit($m in Mode) = switch $m case IDLE: 20 case HEATING: 100 endswitch

\tmacro rule r_flip($b in Boolean) = $b := not $b

\tinvariant inv_cool over heat: heat <= 100
\tLTLSPEC g(mode = HEATING implies f(mode = IDLE))

\tmain rule r_Main =
\t\tif mode = IDLE then // waiting
\t\t\tif input and not fault then mode := HEATING endif
\t\telse if heat < limit(mode) then
\t\t\tseq
\t\t\t\theat := heat + 20
\t\t\t\t// blink
\t\t\t\tforall $l in Lamp with true do r_flip[lit($l)]
\t\t\tendseq
\t\telse
\t\t\tpar mode := IDLE r_flip[fault] endpar
\t\tendif endif

default init s0:
\tfunction mode = IDLE
\tfunction heat = 20
\tfunction lit($l in Lamp) = $l = green
";

#[test]
fn keeps_names_comments_and_types() {
    let scenario = "// Nobody presses.\nscenario idle\nload kettle.asm\nset input := false; // off\nstep\ncheck mode = IDLE;";
    let import = import_files(&[("kettle.asm", KETTLE), ("test.avalla", scenario)]);
    assert_passes(&import);
    expect![[r#"
        /* A kettle. */
        machine kettle

        enum Mode = {IDLE, HEATING} // no keep-warm
        static Degrees: Set = 0..100
        enum Lamp = {
          red, // on the lid
          green,
        }

        // State
        dynamic mode: Mode = IDLE
        dynamic heat: Nat = 20 // of the water
        dynamic lit(l: Lamp): Bool
        dynamic fault: Bool?
        external input_: Bool
        // Where heating stops.
        static limit(m: Mode): Nat = if m = IDLE then 20 else 100 end

        // r_flip with lit(l) for $b
        rule r_flip_lit(l: Lamp)
          lit(l) := not lit(l)
        end

        // r_flip with fault for $b
        rule r_flip_fault
          fault := not3(fault)
        end

        invariant inv_cool: heat <= 100

        // LTLSPEC g(mode = HEATING implies f(mode = IDLE))

        program
          if mode = IDLE then // waiting
            if input_ and fault = false then
              mode := HEATING
            end
          elseif heat < limit(mode) then
            seq
              par
                assert heat + 20 in Degrees
                heat := heat + 20
              end
              // blink
              forall l in Lamp do
                r_flip_lit(l)
              end
            end
          else
            mode := IDLE
            r_flip_fault
          end
        end

        init
          forall l in Lamp do
            lit(l) := l = green
          end
        end

        /// `not` on a Boolean that may be nil.
        static not3(a): Bool? = if a = nil then nil else a = false end

        // Nobody presses.
        test "idle"
          set input_ = false // off
          step
          check mode = IDLE
        end
    "#]]
    .assert_eq(text(&import));
}

#[test]
fn line_ends_make_no_difference() {
    let expected = import_model(KETTLE).text;
    for line_end in ["\r\n", "\r"] {
        assert_eq!(import_model(&KETTLE.replace('\n', line_end)).text, expected);
    }
    assert_eq!(import_model(KETTLE.trim_end()).text, expected);
}

#[test]
fn a_comment_survives_between_any_two_tokens() {
    let places = KETTLE.match_indices([' ', '\n']).map(|(offset, _)| offset);
    let mut commented = KETTLE.to_owned();
    let places: Vec<_> = places
        .filter(|&offset| {
            offset > 15 && !KETTLE[..offset].rsplit('\n').next().unwrap().contains("//")
        })
        .collect();
    for &offset in places.iter().rev() {
        commented.insert_str(offset, &format!(" /*{offset}*/"));
    }
    let import = import_model(&commented);
    for offset in places {
        assert!(
            text(&import).contains(&format!("/*{offset}*/")),
            "{offset} in\n{commented}\n{}",
            text(&import)
        );
    }
}
