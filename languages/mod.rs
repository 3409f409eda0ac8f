//! The built-in languages, each behind the Cargo feature of its name.
//!
//! They use only the public API, so any of them can be copied out as a starting point, or extended
//! by calling its traits' methods.

pub mod eopl;
pub mod fae;
pub mod picky;
pub mod tapl;

use gamut::Language;

/// Each line is a feature, its module, and its programs in `examples/`.
macro_rules! languages {
    ($($feature:literal => $module:ident [$($example:literal),*],)*) => {
        $(#[cfg(feature = $feature)] pub mod $module;)*

        /// The name of every built-in language, whether or not its feature is on.
        pub const FEATURES: &[&str] = &[$($feature),*];

        pub(crate) fn enabled() -> Vec<Language> {
            Vec::from([$(
                #[cfg(feature = $feature)]
                $module::language()
                    $(.example($example, include_str!(concat!("../examples/", $example, ".", $feature))))*,
            )*])
        }
    };
}

languages! {
    "flang" => flang ["fact", "church", "fractions"],
    "picky-explicit" => picky_explicit ["twice", "compose"],
    "picky-inferred" => picky_inferred ["y-combinator", "twice"],
    "picky-rec" => picky_rec ["sum", "power-of-two"],
    "picky-sub" => picky_sub ["variance", "counter", "boxes"],
    "rcfae" => rcfae ["mk-rec", "stream"],
    "trcfae" => trcfae ["fib", "divide"],
    "tvrcfae" => tvrcfae ["tree", "calculator", "two-fruits"],
    "funpp" => funpp ["map", "even-odd"],
    "checked" => checked ["double", "curry"],
    "inferred" => inferred ["textbook", "occurs"],
    "checked-ext" => checked_ext ["account", "reverse"],
    "inferred-ext" => inferred_ext ["even-odd", "swap"],
    "poly" => poly ["start", "map", "value-restriction"],
    "stlc" => stlc ["shapes", "parity"],
    "stlc-rec" => stlc_rec ["lists", "streams"],
    "stlc-sub" => stlc_sub ["points"],
    "system-f" => system_f ["numerals", "counter"],
    "system-fsub" => system_fsub ["bounded"],
    "gradual" => gradual ["migration", "blame"],
}

/// The languages that ship as files: each name, where it is taught, and its text. A dialect has
/// the folder of its file, and the feature of the language that it extends.
macro_rules! shelf {
    (
        dialects { $($class:literal => [$($folder:literal / $own:literal if $parent:literal),*],)* }
        calculi { $($course:literal => [$($name:literal),*],)* }
    ) => {
        pub(crate) const SHELF: &[(&str, &str, &str)] = &[
            $($(
                #[cfg(all(feature = "calculi", feature = $parent))]
                ($own, $class, include_str!(concat!($folder, "/", $own, ".gamut"))),
            )*)*
            $($(
                #[cfg(feature = "calculi")]
                ($name, $course, include_str!(concat!("calculi/", $name, ".gamut"))),
            )*)*
        ];
    };
}

shelf! {
    dialects {
        "Utah, CS 3520" => [
            "../examples/languages" / "curly" if "calculi",
            "../examples/languages" / "curly-typed" if "calculi",
            "dialects" / "curly-records" if "calculi",
            "dialects" / "curly-ext" if "calculi",
            "dialects" / "curly-lazy" if "calculi",
            "dialects" / "curly-inferred" if "calculi"
        ],
        "KAIST, CS320" => [
            "dialects" / "fae-boxes" if "rcfae",
            "dialects" / "fae-records" if "rcfae",
            "dialects" / "fae-continuations" if "rcfae",
            "dialects" / "fae-typed" if "tvrcfae"
        ],
        "Friedman and Wand, Essentials of Programming Languages" => [
            "dialects" / "eopl-exceptions" if "inferred-ext",
            "dialects" / "eopl-exercises" if "inferred-ext"
        ],
        "Pierce, Types and Programming Languages" => [
            "dialects" / "stlc-ref" if "stlc",
            "dialects" / "untyped" if "stlc"
        ],
    }
    calculi {
        "Winskel, The Formal Semantics of Programming Languages" => ["imp", "hoare"],
        "Pierce, Types and Programming Languages" => [
            "lambda", "lambda-by-name", "lambda-by-value", "lambda-normal-order", "typed-arithmetic",
            "references", "records", "unions", "f-omega", "featherweight-java"
        ],
        "Pierce, Advanced Topics in Types and Programming Languages" => ["linear", "affine"],
        "Harper, Practical Foundations for Programming Languages" => ["system-t", "pcf"],
        "Krishnamurthi, Programming Languages: Application and Interpretation" => [
            "lexical-scope", "dynamic-scope"
        ],
        "Friedman and Wand, Essentials of Programming Languages" => [
            "eopl-by-reference", "eopl-modules", "eopl-objects", "eopl-classes", "eopl-typed-classes"
        ],
        "Felleisen, Findler and Flatt, Semantics Engineering with PLT Redex" => ["cek"],
        "the papers that their files name" => [
            "hindley-milner", "lambda-pi", "effects", "information-flow", "shift-reset"
        ],
        "Igarashi, Concepts of Programming Languages" => [
            "copl-nat", "copl-compare-nat1", "copl-eval-nat-exp", "copl-reduce-nat-exp", "copl-ml",
            "copl-eval-ml1", "copl-eval-ml1-err", "copl-eval-ml2", "copl-eval-ml3", "copl-eval-ml4",
            "copl-typing-ml4", "copl-poly-typing-ml4"
        ],
    }
}
