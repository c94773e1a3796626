//! Where the two dialects of P-Lingua differ. The values are those of the real tools.

use memsyn_core::formats::Format;
use memsyn_core::syntax::print;

use crate::support::{read_as, worded};

const CORE: &str = "@model<transition>\n";
const FIVE: &str = "@model<transition>\n@include \"transition_model.pli\"\n";
/// pLinguaCore has no such comments, and P-Lingua 5 would miss the model's declaration.
const NEITHER: &str = "// either\n@model<transition>\n";

/// The initial objects, or the first line of the refusal.
fn objects(head: &str, globals: &str, main: &str) -> String {
    let text = format!("{head}{globals}\ndef main() {{ @mu = []'1; {main} }}");
    let document = read_as(Format::Pli, &text);
    let Some(block) = document.blocks.first() else {
        return document.diagnostics[0].message.lines().next().unwrap().into();
    };
    let held = block.net().unwrap().places.iter().filter(|it| it.tokens > 0);
    held.map(|it| print::counted(it.tokens, &it.name)).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_dialect_computes_as_its_tool_does() {
    let cases = [
        ("2^3^2", "x_64", "x_3"),
        ("-2^2", "x_4", "x_m4"),
        ("2*3^2", "x_18", "x_4"),
        ("7/2*2", "x_7", "x_6"),
        ("-7%4", "x_m3", "x_m3"),
        ("9 // 2\n + 1", "x_5", "x_10"),
        ("@floor(7/2) + @ceil(7/2)", "x_7", "x_6"),
        ("@ceil @log 9", "x_4", "x_4"),
        ("@ceil(@log(2^29))", "x_29", "x_5"),
        ("2 == 2 < 3", "x_0", "x_0"),
        ("true + (1 << 2 | 1)", "x_6", "x_6"),
        ("floor(2.5 * 3)", "x_7", "x_7"),
    ];
    for (expression, core, five) in cases {
        // What one tool lacks is borrowed from the other, so the file then suits neither.
        let main = format!("@ms(1) = x{{{expression}}};");
        let [lacks_core, lacks_five] = [&["==", "true", "floor(2"][..], &["@"]]
            .map(|marks| marks.iter().any(|it| expression.contains(it)));
        for (head, expected, lacks) in
            [(CORE, core, lacks_core), (FIVE, five, lacks_five), (NEITHER, core, true)]
        {
            let found = objects(head, "", &main);
            match lacks && core != five {
                true => assert!(
                    found.starts_with("pLinguaCore and P-Lingua 5 read"),
                    "{expression}: {found}"
                ),
                false => assert_eq!(found, expected, "{head}{expression}"),
            }
        }
    }
}

#[test]
fn scopes_ranges_and_case_follow_the_dialect() {
    let cases = [
        ("n = 2; def f() { let n = 9; }", "call f(); @ms(1) = a*n;", "2*a", "9*a"),
        ("n = 2; def f(n) { let m = n; }", "call f(5); @ms(1) = a*n;", "2*a", "5*a"),
        ("i = 7;", "@ms(1) += b : 1 <= i <= 2; @ms(1) += a*i;", "2*b 7*a", "2*b 2*a"),
        ("", "@ms(1) += a : 1 <= i <= 5/2;", "2*a", "2*a"),
        ("", "@ms(1) += a : 0.5 <= i <= 2;", "2*a", "3*a"),
        ("", "@ms(1) = a*(7/2);", "3*a", "3*a"),
        ("", "let w{i} = i*i : 1 <= i <= 3; @ms(1) = a*w{w{1}+2};", "9*a", "9*a"),
        ("def Fill() { @ms(1) = a; }", "call fill();", "a", "there is no module `fill`"),
    ];
    for (globals, main, core, five) in cases {
        assert_eq!([CORE, FIVE].map(|head| objects(head, globals, main)), [core, five], "{main}");
    }
    assert_eq!(objects(CORE, "DEF f() { LET n = 2; @MS(1) = a*n; }", "Call F;"), "2*a");
    assert_eq!(objects(FIVE, "n = 1;", "n += 2; n++; @ms(1) = Call*n; // note\n"), "4*Call");
    assert_eq!(objects(NEITHER, "", "n = 3 // so many\n; @ms(1) = a*n;"), "3*a");
}

#[test]
fn a_refusal_names_its_kind_in_the_first_line() {
    let model = |name: &str| {
        format!("@include \"other.pli\"\n@model<{name}> def main() {{ @marcs = (1,2); }}")
    };
    let main = |body: &str| format!("{FIVE}def main() {{ @mu = []'1; {body} }}");
    let cases = [
        model("spiking_psystems"),
        model("tissue_psystems"),
        model("probabilistic"),
        model("membrane_division"),
        model("homemade"),
        main("@ms(1) = a*random(5);"),
        main("@ms(1) = a*(n++ + 1);"),
        main("@ms(1) = a{0.5};"),
        main("@msInfEnv = a;"),
        format!("{NEITHER}def main() {{ @mu = []'1;\n@ms(1) = a*(2^3); }}"),
        format!("{CORE}@include <my_transition_model.pli>"),
    ];
    let refusal = |text: String| worded(&text, &read_as(Format::Pli, &text).diagnostics[0]);
    insta::assert_snapshot!(cases.map(refusal).concat());
}
