//! The `gamut` command.

fn main() -> std::process::ExitCode {
    gamut::cli::main(gamut::Registry::built_in())
}
