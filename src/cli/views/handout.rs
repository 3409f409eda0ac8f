//! Comparisons as Markdown and LaTeX tables.

use super::comparison::{Compared, MARKS, mark, result};
use crate::diagnostic::wording::cut;
use crate::source::Source;
use crate::tools::latex::escaped;

const CELL: usize = 200;

/// The header and the rows, as plain text.
fn cells(programs: &[Compared]) -> Vec<Vec<String>> {
    let [only] = programs else {
        let header = std::iter::once("Program".into())
            .chain(programs[0].rows.iter().map(|row| row.language.clone()))
            .collect();
        let row = |program: &Compared| {
            std::iter::once(program.title())
                .chain(program.rows.iter().map(|row| mark(row).1.into()))
                .collect()
        };
        return std::iter::once(header).chain(programs.iter().map(row)).collect();
    };
    let header = ["Language", "Verdict", "Type", "Value", "Reason"].map(str::to_owned).into();
    let rows = only.rows.iter().map(|row| {
        let reason: Vec<String> =
            row.reason.iter().cloned().chain(row.unchecked_summary()).collect();
        let short = |text: Option<String>| cut(&text.unwrap_or_default(), CELL);
        vec![
            row.language.clone(),
            row.verdict.to_string(),
            short(row.outcome.r#type.clone()),
            short(result(row)),
            reason.join("; "),
        ]
    });
    std::iter::once(header).chain(rows).collect()
}

fn legend(programs: &[Compared]) -> impl Iterator<Item = String> {
    MARKS
        .iter()
        .filter(move |_| programs.len() > 1)
        .map(|(_, words, meaning)| format!("{words}: {meaning}"))
}

pub fn markdown(programs: &[Compared], verbose: bool) -> String {
    let escape = |text: &String| {
        let plain = text.replace('&', "&amp;").replace('<', "&lt;");
        plain
            .chars()
            .flat_map(|it| "\\`*_[]|~$".contains(it).then_some('\\').into_iter().chain([it]))
            .collect::<String>()
    };
    let mut table: Vec<String> = cells(programs)
        .iter()
        .map(|row| format!("| {} |", row.iter().map(escape).collect::<Vec<_>>().join(" | ")))
        .collect();
    table.insert(1, format!("|{}", "---|".repeat(cells(programs)[0].len())));

    let mut blocks = Vec::new();
    if let [only] = programs {
        blocks.push(fenced(&only.source));
    }
    blocks.push(table.join("\n"));
    blocks.extend(
        legend(programs)
            .map(|line| format!("- {line}"))
            .reduce(|lines, line| format!("{lines}\n{line}")),
    );
    for program in programs.iter().filter(|_| verbose) {
        let translations = program.rows.iter().filter_map(|row| row.program.as_ref());
        blocks.extend(translations.map(|source| {
            format!("{} in {}:\n\n{}", escape(&program.title()), source.name(), fenced(source))
        }));
    }
    blocks.join("\n\n")
}

/// A block of code, with a fence longer than any run of backticks inside it.
fn fenced(source: &Source) -> String {
    let longest = source.text().split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let (fence, text) = ("`".repeat(longest.max(2) + 1), source.text()[source.start()..].trim());
    format!(
        "{fence}\n{}\n{fence}",
        text.lines().map(crate::cli::console::printable).collect::<Vec<_>>().join("\n")
    )
}

/// A `tabular` that needs no package.
pub fn latex(programs: &[Compared]) -> String {
    let mut rows = cells(programs);
    let mut lines = Vec::new();
    let columns = if let [only] = programs {
        let text = &only.source.text()[only.source.start()..];
        let code = text
            .trim()
            .lines()
            .map(|line| format!("\\mbox{{\\texttt{{{}}}}}\\\\", escaped(line).replace(' ', "~")));
        lines.extend(
            ["\\begin{flushleft}".to_owned()]
                .into_iter()
                .chain(code)
                .chain(["\\end{flushleft}".into()]),
        );
        format!(
            "ll{}",
            ["0.14", "0.14", "0.3"].map(|share| format!("p{{{share}\\linewidth}}")).concat()
        )
    } else {
        // Languages go down the page, as there are more of them than fit across it.
        rows = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect();
        rows[0][0] = "Language".into();
        "l".repeat(rows[0].len())
    };
    lines
        .push(format!("{{\\footnotesize\\frenchspacing\n\\begin{{tabular}}{{{columns}}}\n\\hline"));
    for (index, row) in rows.iter().enumerate() {
        let cells: Vec<String> =
            row.iter().map(|cell| format!("\\raggedright\\texttt{{{}}}", escaped(cell))).collect();
        lines.push(format!(
            "{} \\tabularnewline{}",
            cells.join(" & "),
            if index == 0 { "\\hline" } else { "" }
        ));
    }
    lines.push("\\hline\n\\end{tabular}}".into());
    lines.extend(legend(programs).map(|line| format!("\\par{{\\footnotesize {line}}}")));
    lines.join("\n")
}
