//! Prints the table of `docs/performance.md`: `cargo bench`. With `--bench table -- calculi` it
//! prints the rows of calculi alone.
//!
//! It needs `hyperfine`, `lua5.4`, `ocamlc`, `swipl` and GNU `time`. Every figure is a ratio of
//! commands that are measured in turn, so that a busy machine slows both alike.

use std::error::Error;
use std::process::Command;

type Measured<T> = Result<T, Box<dyn Error>>;

const GAMUT: &str = env!("CARGO_BIN_EXE_gamut");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const ROUNDS: usize = 7;

fn main() -> Measured<()> {
    println!("| Work | Measured | Against | Ratio |\n|---|---|---|---|");
    calculi()?;
    if std::env::args().any(|argument| argument == "calculi") {
        return Ok(());
    }
    against_lua()?;
    let [gamut, lua] =
        seconds([&format!("{GAMUT} run --lang flang -e 1"), "lua5.4 -e print(1)"], 100)?;
    time_row("start-up, against Lua", gamut, lua);

    let file = format!("{GAMUT} run --lang examples/languages/sums.gamut -e 1");
    let [file, built_in] = seconds([&file, &format!("{GAMUT} run --lang trcfae -e 1")], 100)?;
    time_row("start-up with `sums.gamut`, against `trcfae`", file, built_in);
    let [declared, variants] =
        ["sums.txt", "sums.tvrcfae"].map(|it| format!("{GAMUT} benches/{it}"));
    let [declared, variants] = seconds([&declared, &variants], 1)?;
    time_row("declared values, against built-in variants", declared, variants);
    checking()?;
    for language in ["trcfae", "poly"] {
        let commands =
            [&format!("{GAMUT} fuzz {language} --count 20000"), "lua5.4 benches/fib.lua"];
        let [fuzz, lua] = seconds(commands, 1)?;
        let work = format!("fuzzing `{language}` at {:.0} programs a second", 20_000.0 / fuzz);
        time_row(&format!("{work}, against `fib.lua`"), fuzz, lua);
    }
    growth("a sum of 1,000,000 terms, against 100,000", "trcfae", sum, 100_000)?;
    growth("a list of 1,000,000 elements, against 100,000", "poly", list, 100_000)?;

    let [long, short] = [10_000_000, 1_000_000]
        .map(|turns| scratch(&format!("{turns}.picky-sub"), &busy_loop(turns)));
    let commands = [format!("{GAMUT} {}", long?), format!("{GAMUT} {}", short?)];
    memory_row("a loop of 10,000,000 turns, against 1,000,000", &commands)
}

fn against_lua() -> Measured<()> {
    let programs = [
        "church.flang",
        "fib.inferred",
        "floats.flang",
        "lists.funpp",
        "loop.picky-rec",
        "trees.tvrcfae",
    ];
    let mut product = 1.0;
    for program in programs {
        let stem = program.split('.').next().unwrap_or(program);
        let commands = [format!("{GAMUT} benches/{program}"), format!("lua5.4 benches/{stem}.lua")];
        if output(&commands[0])? != output(&commands[1])? {
            return Err(format!("{program} and its twin disagree").into());
        }
        let [gamut, lua] = seconds([&commands[0], &commands[1]], 1)?;
        time_row(&format!("`{program}`, against Lua"), gamut, lua);
        product *= gamut / lua;
    }
    let mean = product.powf(1.0 / programs.len() as f64);
    println!("| the geometric mean of those six | | | {mean:.2} |");
    Ok(())
}

fn calculi() -> Measured<()> {
    for (program, twin) in [("fib.copl-eval-ml3", "fib.pl"), ("sum.imp", "sum.pl")] {
        let commands = [format!("{GAMUT} benches/{program}"), format!("swipl benches/{twin}")];
        if output(&commands[0])? != output(&commands[1])? {
            return Err(format!("{program} and its twin disagree").into());
        }
        let [gamut, prolog] = seconds([&commands[0], &commands[1]], 1)?;
        time_row(&format!("`{program}`, against SWI-Prolog"), gamut, prolog);
    }
    let commands =
        ["copl-poly-typing-ml4", "trcfae"].map(|it| format!("{GAMUT} run --lang {it} -e 1"));
    let [calculus, built_in] = seconds([&commands[0], &commands[1]], 20)?;
    time_row("start-up with a calculus of six files, against `trcfae`", calculus, built_in);
    let operands = |count: usize| vec!["1"; count].join(" + ");
    growth(
        "a sum of 90,000 operands in a calculus, against 9,000",
        "copl-typing-ml4",
        operands,
        9_000,
    )?;
    let turns = |count: usize| {
        scratch(&format!("{count}.imp"), &format!("i := 0; while i < {count} do i := i + 1"))
    };
    let commands =
        [format!("{GAMUT} {}", turns(1_000_000)?), format!("{GAMUT} {}", turns(100_000)?)];
    memory_row("an `imp` loop of 1,000,000 turns, against 100,000", &commands)
}

/// One measurement of the short chain serves both of its rows.
fn checking() -> Measured<()> {
    let check = |length| {
        Measured::Ok(format!(
            "{GAMUT} check {}",
            scratch(&format!("{length}.poly"), &chain(length))?
        ))
    };
    let twin = chain(9_000).replace("proc (a)", "fun a ->");
    let ocaml = format!("ocamlc -i {}", scratch("chain.ml", &format!("let result = {twin}"))?);
    let commands = [check(90_000)?, check(9_000)?];
    let [long, short, ocaml] = seconds([&commands[0], &commands[1], &ocaml], 1)?;
    time_row("checking 9,000 lets, against `ocamlc -i`", short, ocaml);
    time_row("checking 90,000 lets, against 9,000", long, short);
    memory_row("the same, in memory", &commands)
}

fn growth(work: &str, language: &str, program: fn(usize) -> String, size: usize) -> Measured<()> {
    let command = |size| {
        Measured::Ok(format!("{GAMUT} {}", scratch(&format!("{size}.{language}"), &program(size))?))
    };
    let commands = [command(10 * size)?, command(size)?];
    let [large, small] = seconds([&commands[0], &commands[1]], 1)?;
    time_row(work, large, small);
    memory_row("the same, in memory", &commands)
}

fn time_row(work: &str, ours: f64, theirs: f64) {
    println!("| {work} | {:.1} ms | {:.1} ms | {:.2} |", ours * 1e3, theirs * 1e3, ours / theirs);
}

fn memory_row(work: &str, commands: &[String; 2]) -> Measured<()> {
    let [ours, theirs] = [mebibytes(&commands[0])?, mebibytes(&commands[1])?];
    println!("| {work} | {ours:.1} MiB | {theirs:.1} MiB | {:.2} |", ours / theirs);
    Ok(())
}

/// Nested lets, each a function that calls the one before.
fn chain(length: usize) -> String {
    let links: String = (1..length)
        .map(|index| format!("let f{index} = proc (a) (f{} a) in\n", index - 1))
        .collect();
    format!("let f0 = proc (a) a in\n{links}(f{} 1)", length - 1)
}

/// A balanced tree of additions.
fn sum(terms: usize) -> String {
    if terms == 1 {
        "1".into()
    } else {
        format!("{{+ {} {}}}", sum(terms / 2), sum(terms - terms / 2))
    }
}

fn list(length: usize) -> String {
    format!("list({}1)", "1, ".repeat(length - 1))
}

/// Each turn makes a closure, a `rec` binding and a box, which together are a cycle.
fn busy_loop(turns: usize) -> String {
    let cycle = "{knot : {Boxof {Num -> Num}} {box {fun {m : Num} : Num {call {unbox knot} n}}}}";
    let function = format!(
        "{{fun {{n : Num}} : Num {{if {{= n 0}} 0 {{rec {cycle} {{call loop {{- n 1}}}}}}}}}}"
    );
    format!("{{rec {{loop : {{Num -> Num}} {function}}} {{call loop {turns}}}}}")
}

fn scratch(name: &str, text: &str) -> Measured<String> {
    let path = format!("{SCRATCH}/{name}");
    std::fs::write(&path, text)?;
    Ok(path)
}

fn finished(command: &mut Command) -> Measured<Vec<u8>> {
    let name = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr)).into())
    }
}

fn output(command: &str) -> Measured<Vec<u8>> {
    finished(Command::new("env").args(command.split(' ')))
}

/// The median time of each command, over rounds of `runs` runs each.
fn seconds<const COUNT: usize>(commands: [&str; COUNT], runs: usize) -> Measured<[f64; COUNT]> {
    let (report, mut times) = (format!("{SCRATCH}/times.json"), commands.map(|_| Vec::new()));
    for _ in 0..ROUNDS {
        finished(
            Command::new("hyperfine")
                .args(["--shell=none", "--runs", &runs.to_string(), "--export-json", &report])
                .args(commands),
        )?;
        let results: serde_json::Value = serde_json::from_slice(&std::fs::read(&report)?)?;
        for (index, times) in times.iter_mut().enumerate() {
            times.push(
                results["results"][index]["median"].as_f64().ok_or("hyperfine gave no time")?,
            );
        }
    }
    Ok(times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1))
}

/// The peak resident memory of a command.
fn mebibytes(command: &str) -> Measured<f64> {
    let report = format!("{SCRATCH}/memory.txt");
    output(&format!("time --format=%M --output={report} {command}"))?;
    Ok(std::fs::read_to_string(report)?.trim().parse::<f64>()? / 1024.0)
}
