//! Derivations as LaTeX, and program text that stays text in it.

use super::derive::{Contexts, Derivation, fold};
use crate::diagnostic::wording::cut;

/// TeX cannot set a box wider than about five metres, or nest much deeper than this.
const TERM_WIDTH: usize = 70;
const WIDEST: usize = 1_500;
const DEEPEST: usize = 20;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,amssymb,color}
% \infer{rule}{premises}{conclusion}
\newcommand{\infer}[3]{\begin{array}[b]{@{}c@{}l@{}}#2&%
  \smash{\raisebox{-1.5ex}{\scriptsize\,\textsf{#1}}}\\\cline{1-1}\rule{0pt}{2.4ex}#3\end{array}}
\newcommand{\failed}[1]{\textcolor{red}{#1}}
\frenchspacing
\newsavebox{\derivation}
\begin{document}
\sbox{\derivation}{\begin{tabular}{@{}l@{}}";

/// The page is cut to the size of the derivation, however large that is.
const ENDING: &str = r"\end{tabular}}
\pdfpagewidth=\dimexpr\wd\derivation+2cm\relax
\pdfpageheight=\dimexpr\ht\derivation+\dp\derivation+2cm\relax
\hoffset=\dimexpr1cm-1in\relax \voffset=\hoffset
\shipout\hbox{\usebox{\derivation}}
\end{document}
";

/// A whole document that pdflatex compiles with no package beyond those of every installation.
pub(crate) fn document(derivation: &Derivation) -> String {
    let mut contexts = Contexts::default();
    derivation.judgments.iter().for_each(|judgment| drop(contexts.abbreviated(judgment)));
    // A subtree too large to draw in its place is drawn apart, under a name.
    let mut apart: Vec<String> = Vec::new();
    let root =
        fold(&derivation.judgments, |judgment, mut premises: Vec<(String, usize, usize)>| {
            let too_wide = premises.iter().map(|(_, width, _)| width).sum::<usize>() > WIDEST / 5;
            for (text, width, height) in &mut premises {
                if *height > 1 && too_wide || *height >= DEEPEST {
                    apart.push(format!("$\\mathcal{{D}}_{{{}}} = {text}$", apart.len() + 1));
                    (*text, *width, *height) =
                        (format!("\\mathcal{{D}}_{{{}}}", apart.len()), 6, 0);
                }
            }
            let mut conclusion =
                judgment.written(&contexts.abbreviated(judgment), &cut(&judgment.term, TERM_WIDTH));
            conclusion = cut(&conclusion, 3 * TERM_WIDTH)
                + &judgment
                    .needed
                    .as_ref()
                    .map(|it| format!(", but needs {it}"))
                    .unwrap_or_default();
            let (mut above, mut width) = (Vec::new(), 0);
            for (text, own, _) in &premises {
                if width > WIDEST {
                    break;
                }
                width += own + 4;
                above.push(text.as_str());
            }
            above.extend((judgment.elided || above.len() < premises.len()).then_some("\\vdots"));
            let height = 1 + premises.iter().map(|(.., height)| *height).max().unwrap_or(0);
            let (rule, text) =
                (escaped(&judgment.rule), format!("\\texttt{{{}}}", escaped(&conclusion)));
            let (rule, text) = if judgment.ok {
                (rule, text)
            } else {
                (format!("\\failed{{{rule} $\\times$}}"), text)
            };
            let text = if judgment.needed.is_some() { format!("\\failed{{{text}}}") } else { text };
            let drawn = format!("\\infer{{{rule}}}{{{}}}{{{text}}}", above.join("\n\\qquad\n"));
            (drawn, width.max(conclusion.chars().count()) + judgment.rule.len(), height)
        });
    let trees =
        root.map(|(text, ..)| format!("${text}$")).into_iter().chain(apart.into_iter().rev());
    let definitions = contexts
        .definitions()
        .into_iter()
        .map(|it| format!("\\texttt{{{}}}", escaped(&cut(&it, 3 * TERM_WIDTH))));
    let lines: Vec<String> = trees
        .map(|tree| format!("{tree}\\\\[3ex]"))
        .chain(definitions.map(|line| format!("{line}\\\\")))
        .collect();
    format!("{PREAMBLE}\n{}\n{ENDING}", lines.join("\n"))
}

/// `text`, to stand inside `\texttt`. It needs no package and no particular font encoding.
pub(crate) fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        let symbol = match character {
            '\\' | '{' | '}' | '_' | '^' | '~' => format!("\\symbol{{{}}}", character as u32),
            '%' | '#' | '&' | '$' => format!("\\{character}"),
            // Braces keep these from joining into ligatures, or being read as an optional argument.
            '-' | '`' | '<' | '>' | '[' | ']' | '*' => format!("{{{character}}}"),
            ' '..='~' => character.to_string(),
            '…' => "\\ldots{}".into(),
            'ß' | 'æ' | 'Æ' | 'ø' | 'Ø' => character.to_string(),
            'À'..='ÿ' if !"ÐðÞþ×÷".contains(character) => character.to_string(),
            _ => mathematical(character).map_or_else(
                || format!("{{<}}U+{:04X}{{>}}", character as u32),
                |name| format!("\\ensuremath{{\\{name}}}"),
            ),
        };
        escaped.push_str(&symbol);
    }
    escaped
}

fn mathematical(character: char) -> Option<&'static str> {
    const SYMBOLS: &str = "⊢vdash ∀forall ≥geq →rightarrow ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi ΨPsi ΩOmega αalpha βbeta \
        γgamma δdelta εepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau φphi χchi ψpsi ωomega";
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(character))
}
