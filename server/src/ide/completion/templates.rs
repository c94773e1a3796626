//! Keywords with what they mean and their snippets.

/// A label, a description and a snippet.
pub type Template = (&'static str, &'static str, &'static str);

pub const BLOCKS: [Template; 3] = [
    (
        "spec",
        "a wanted behaviour",
        "spec ${1:Name} {\n\tmode ${2|free,max,lmax,seq|}\n\t${3:q0} -{${4:a}\\}-> ${5:q1}\n}",
    ),
    (
        "system",
        "a membrane system",
        "system ${1:Name} {\n\tmembrane ${2:skin} {\n\t\tobjects ${3:a}\n\t\trule ${4:r}: ${3:a} -> ${5:b}\n\t}\n}",
    ),
    (
        "net",
        "a Petri net",
        "net ${1:Name} {\n\tplace ${2:p} = 1\n\ttransition ${3:t}: ${2:p} -> ${4:{\\}}\n}",
    ),
];

pub const STATEMENTS: [Template; 18] = [
    ("run", "steps that can fire one after another", "run $0"),
    (
        "equivalence",
        "what a result must share with the spec",
        "equivalence ${1|isomorphism,language|}",
    ),
    ("require", "the class of the result", "require $0"),
    ("actions", "the actions of this membrane", "actions $0"),
    ("initial", "the initial state", "initial $0"),
    ("open", "states whose future is not specified", "open $0"),
    ("allow", "guards that synthesis may use", "allow ${1|promoters,inhibitors|}"),
    ("place", "places with their tokens", "place ${1:p} = ${2:1}"),
    ("objects", "what this membrane holds at first", "objects $0"),
    ("transition", "a transition", "transition ${1:t}: ${2:p} -> ${3:q}"),
    ("rule", "an evolution rule", "rule ${1:r}: ${2:a} -> ${3:b}"),
    ("priority", "an order on this membrane's rules", "priority ${1:high} > ${2:low}"),
    ("priorities", "what a priority means", "priorities ${1|strong,weak|}"),
    ("environment", "objects may leave the system", "environment"),
    ("membrane", "a membrane inside this one", "membrane ${1:name} {\n\t$0\n}"),
    ("locality", "a locality, beside the others", "locality ${1:name} {\n\t$0\n}"),
    ("mode", "which steps may fire", "mode ${1|free,max,lmax,seq|}"),
    ("semantics", "counted objects, or only present ones", "semantics ${1|multiset,set|}"),
];

pub const MODES: [(&str, &str); 4] = [
    ("free", "any multiset of enabled rules"),
    ("max", "as much as possible, everywhere"),
    ("lmax", "as much as possible, in each membrane that acts"),
    ("seq", "one action a step"),
];
