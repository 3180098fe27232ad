//! The `keepsat` command.

fn main() -> std::process::ExitCode {
    keepsat::cli::main()
}
