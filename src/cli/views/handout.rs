//! Comparisons as Markdown and LaTeX tables.

use super::comparison::{Compared, MARKS, mark, result};
use crate::diagnostic::wording::cut;
use crate::source::Source;
use crate::tools::latex::{COLUMNS, lines, listing, typewritten, width};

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

/// `tabular`s that need no package, each of which fits a page.
pub fn latex(programs: &[Compared]) -> String {
    /// The room for the title of a program, and for a type or a value.
    const NARROW: usize = 12;
    let mut rows = cells(programs);
    let mut blocks = Vec::new();
    if let [only] = programs {
        blocks.push(listing(only.source.text()[only.source.start()..].trim()));
    } else {
        // Languages go down the page, as there are more of them than fit across it.
        rows = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect();
        rows[0][0] = "Language".into();
    }
    let natural = |column: usize| rows.iter().map(|row| width(&row[column])).max().unwrap_or(0);
    let mut widths: Vec<usize> = (0..rows[0].len())
        .map(|column| natural(column).min(if column < 2 { 16 } else { NARROW }))
        .collect();
    if let ([_], [others @ .., reason]) = (programs, &mut widths[..]) {
        *reason = COLUMNS - GUTTER - others.iter().map(|width| width + GUTTER).sum::<usize>();
    } else {
        widths[1] = widths[1].min(NARROW);
    }
    // The first column is repeated beside as many of the others as fit.
    let mut rest = 1..widths.len();
    while !rest.is_empty() {
        let (mut columns, mut taken) = (vec![0], widths[0] + GUTTER);
        while !rest.is_empty() && taken + widths[rest.start] + GUTTER <= COLUMNS {
            taken += widths[rest.start] + GUTTER;
            columns.extend(rest.next());
        }
        let broken = |row: &Vec<String>| {
            columns.iter().map(|&it| lines(&row[it], widths[it].max(1))).collect()
        };
        blocks.extend(tabulars(&rows.iter().map(broken).collect::<Vec<_>>()));
    }
    blocks.extend(legend(programs).reduce(|lines, line| format!("{lines}\\\\\n{line}")));
    format!(
        "\\begin{{flushleft}}\\footnotesize\\frenchspacing\\setlength{{\\tabcolsep}}{{4pt}}\n{}\n\\end{{flushleft}}",
        blocks.join("\n\\par\\medskip\n")
    )
}

/// The columns of space around each column of a table.
const GUTTER: usize = 2;

/// Rows of cells of lines, as tables of a page each. Every table starts with the first row.
fn tabulars(rows: &[Vec<Vec<String>>]) -> Vec<String> {
    const PAGE_LINES: usize = 36;
    let of_row = |cells: &Vec<Vec<String>>| -> Vec<String> {
        let line = |index| {
            let cell = |cell: &Vec<String>| {
                cell.get(index).map_or(String::new(), |it: &String| typewritten(it))
            };
            format!("{} \\\\\n", cells.iter().map(cell).collect::<Vec<_>>().join(" & "))
        };
        (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
    };
    let mut pages: Vec<Vec<String>> = Vec::new();
    for lines in rows[1..].iter().map(of_row) {
        for lines in lines.chunks(PAGE_LINES) {
            match pages.last_mut().filter(|page| page.len() + lines.len() <= PAGE_LINES) {
                Some(page) => page.extend_from_slice(lines),
                None => pages.push(lines.to_vec()),
            }
        }
    }
    let (columns, header) = ("l".repeat(rows[0].len()), of_row(&rows[0]).concat());
    let table = |page: Vec<String>| {
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{}\\hline\n\\end{{tabular}}",
            page.concat()
        )
    };
    pages.into_iter().map(table).collect()
}
