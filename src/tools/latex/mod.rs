//! LaTeX that fits the page of a plain A4 article, and program text that stays text in it.
//!
//! All is set in `\footnotesize` typewriter type, so that widths can be counted in columns.

mod derivation;
#[cfg(feature = "cli")]
mod description;
#[cfg(feature = "cli")]
mod inference;
mod proof;
#[cfg(feature = "cli")]
pub(crate) mod sheet;

pub(crate) use derivation::document;
#[cfg(feature = "cli")]
pub(crate) use description::handout;
#[cfg(feature = "cli")]
pub(crate) use inference::working;

/// How many columns fit the 345 points of an article's line.
pub(crate) const COLUMNS: usize = 80;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage{amsmath,amssymb,color}
% \gamutrule{rule}{premises}{conclusion}
\newcommand{\gamutrule}[3]{\begin{array}[b]{@{}c@{}l@{}}#2&%
  \smash{\raisebox{-1.5ex}{\scriptsize\,#1}}\\\cline{1-1}\rule{0pt}{2.4ex}#3\end{array}}
\newcommand{\gamutstack}[1]{\begin{array}[b]{@{}c@{}}#1\end{array}}
\newcommand{\gamutfailed}[1]{\textcolor{red}{#1}}
\begin{document}";

/// A whole document that pdflatex compiles with no package beyond those of every installation.
fn page(paragraphs: impl IntoIterator<Item = String>) -> String {
    let body: String = paragraphs.into_iter().map(|it| format!("{it}\\par\n")).collect();
    format!(
        "{PREAMBLE}\n\\begin{{flushleft}}\\footnotesize\\frenchspacing\n{body}\\end{{flushleft}}\n\\end{{document}}\n"
    )
}

/// How many columns `text` takes at most, once it is [`escaped`].
pub(crate) fn width(text: &str) -> usize {
    let columns = |character: char| match character {
        '…' => 4,
        _ if is_in_the_font(character) => 1,
        _ if mathematical(character).is_some() => 2,
        _ => format!("<U+{:04X}>", character as u32).len(),
    };
    text.chars().map(columns).sum()
}

/// `text` in lines of at most `columns`, broken after a space or a hyphen where there is one.
pub(crate) fn lines(text: &str, columns: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text
        .split_inclusive([' ', '-'])
        .collect::<Vec<_>>()
        .chunk_by(|one, next| one.ends_with('-') && !next.starts_with(char::is_alphabetic))
    {
        let word = word.concat();
        if width(&line) + width(word.trim_end()) > columns && !line.trim().is_empty() {
            lines.push(std::mem::take(&mut line));
        }
        for character in word.chars() {
            line.push(character);
            if width(line.trim_end()) > columns && line.len() > character.len_utf8() {
                line.pop();
                lines.push(std::mem::replace(&mut line, character.into()));
            }
        }
    }
    lines.iter().chain([&line]).map(|line| line.trim_end().to_owned()).collect()
}

pub(crate) fn typewritten(text: &str) -> String {
    format!("\\texttt{{{}}}", escaped(text))
}

/// A paragraph of code, which keeps its spaces. A line that is too long goes on, indented.
pub(crate) fn listing(text: &str) -> String {
    const INDENT: usize = 4;
    let broken = |line: &str| {
        let line: String =
            line.chars().map(|it| if it.is_whitespace() { ' ' } else { it }).collect();
        let room = if width(&line) > COLUMNS { COLUMNS - INDENT } else { COLUMNS };
        let indents = std::iter::once(0).chain(std::iter::repeat(INDENT));
        lines(&line, room)
            .into_iter()
            .zip(indents)
            .map(|(line, indent)| format!("{:indent$}{line}", ""))
    };
    let boxed = |line: String| format!("\\mbox{{{}}}", typewritten(&line).replace(' ', "~"));
    text.lines().flat_map(broken).map(boxed).collect::<Vec<_>>().join("\\\\\n")
}

fn is_in_the_font(character: char) -> bool {
    matches!(character, ' '..='~')
        || matches!(character, 'À'..='ÿ') && !"ÐðÞþ×÷".contains(character)
}

/// `text`, to stand inside `\texttt`. It needs no package and no particular font encoding.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        let symbol = match character {
            '\\' | '{' | '}' | '_' | '^' | '~' => format!("\\symbol{{{}}}", character as u32),
            '%' | '#' | '&' | '$' => format!("\\{character}"),
            // Braces keep these from joining into ligatures, or being read as an optional argument.
            '-' | '`' | '<' | '>' | '[' | ']' | '*' => format!("{{{character}}}"),
            _ if is_in_the_font(character) => character.to_string(),
            '…' => "\\ldots{}".into(),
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
    const SYMBOLS: &str = "⊢vdash ∀forall ≥geq →rightarrow ∃exists ⊔sqcup ∈in ∉notin ⇐Leftarrow ⇒Rightarrow ΓGamma ΔDelta ΘTheta ΛLambda ΠPi ΣSigma ΦPhi ΨPsi ΩOmega αalpha βbeta \
        γgamma δdelta εepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau φphi χchi ψpsi ωomega \
        ⇝rightsquigarrow ↝rightsquigarrow ⟶longrightarrow ↦mapsto ←leftarrow ↔leftrightarrow ⇓Downarrow ⇑Uparrow ⊸multimap ≤leq ≠neq ≡equiv \
        ≈approx ⊆subseteq ⊑sqsubseteq ⊓sqcap ⊤top ⊥bot ⊨models ⊕oplus ⊗otimes ∅emptyset ∧wedge ∨vee ∩cap ∪cup ¬neg ×times ÷div ·cdot ∘circ \
        □square ⟨langle ⟩rangle ℓell ′prime ★star ▷triangleright ∞infty ΞXi υupsilon";
    const SUBSCRIPTS: [&str; 10] =
        ["sb0", "sb1", "sb2", "sb3", "sb4", "sb5", "sb6", "sb7", "sb8", "sb9"];
    if let Some(digit) = ('₀'..='₉').position(|it| it == character) {
        return Some(SUBSCRIPTS[digit]);
    }
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(character))
}
