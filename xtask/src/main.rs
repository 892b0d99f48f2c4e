//! Project chores, run as `cargo xtask TASK`.

mod bench;
mod dist;
mod docs;
mod editors;
mod fuzz;
mod notices;
mod npm;
mod packages;
mod project;
mod python;
mod windows;

use clap::Parser;

/// Project chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure the speed and the memory of the release binary.
    Bench(bench::Options),
    /// Measure one command, for `bench`.
    #[command(hide = true)]
    Probe(bench::Probe),
    /// Build the release archive, the wheel and the VS Code extension for this machine.
    Dist(dist::Options),
    /// Write the pages of diagnostics and of the standard library.
    Docs,
    /// Fuzz the readers, the checker and the evaluator. Needs a C++ compiler.
    Fuzz(fuzz::Options),
    /// Test the packaged server in real Neovim and VS Code, installing them first.
    TestEditors(editors::Options),
    /// Install the archive and the wheel outside the checkout, and run them.
    TestPackages(packages::Options),
    /// Build the binary's tests for Windows and run them under Wine. Needs Debian 12.
    TestWindows(windows::Options),
}

fn main() -> anyhow::Result<()> {
    fuzz::wrap_rustc_if_asked()?;
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Probe(options) => bench::probe(&options),
        Task::Dist(options) => dist::run(&options),
        Task::Docs => docs::run(),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::TestEditors(options) => editors::run(&options),
        Task::TestPackages(options) => packages::run(&options),
        Task::TestWindows(options) => windows::run(&options),
    }
}
