//! From a command line to an exit code.

use super::context::Context;
use super::{backtest, evaluate, fit, forecast, scripts, sweep};
use crate::cli::{Cli, Command};
use crate::failure::{Failure, Result};
use crate::language::memory;
use crate::sweep::Parts;
use crate::terminal::{emit, remark};
use crate::{builtin, interrupt, model_pages, plugin, script, terminal, width};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Arc;
use waitlab_study::Format;

/// Runs the command line. `allocator` must be the global allocator.
pub fn main(allocator: &'static memory::Counter) -> ExitCode {
    run(std::env::args_os(), allocator).into()
}

/// The same for those words, of which the first names the program. Gives the exit code.
pub fn run(words: impl IntoIterator<Item = OsString>, allocator: &'static memory::Counter) -> u8 {
    let words: Vec<OsString> = words.into_iter().collect();
    let cli = Cli::parse_from(&words);
    let typed = words
        .iter()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    memory::watch(allocator);
    terminal::start_logging(cli.verbose);
    interrupt::install();
    // A panic is reported as an error where it is caught.
    std::panic::set_hook(Box::new(|panic| tracing::debug!("{panic}")));
    let outcome = std::panic::catch_unwind(|| dispatch(cli, typed));
    match outcome.unwrap_or_else(|_| {
        Err(Failure::Other(
            "waitlab met a fault of its own; -vv shows where".into(),
        ))
    }) {
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(failure) => {
            remark(&format!("error: {failure}"));
            failure.exit_code()
        }
    }
}

fn dispatch(cli: Cli, typed: Vec<String>) -> Result<()> {
    if let Some(jobs) = cli.jobs {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs.into())
            .build_global();
        pool.map_err(|error| Failure::Other(format!("cannot start {jobs} threads: {error}")))?;
    }
    let mut registry = builtin::registry()?;
    plugin::load_plugins(
        &mut registry,
        &[plugin::places_from_environment(), cli.plugin].concat(),
    )?;
    let context = Context {
        registry: Arc::new(registry),
        format: cli.format,
        typed,
    };
    let registry = &context.registry;
    let format = cli.format.unwrap_or_default();
    match cli.command {
        Command::Run(run) => scripts::run(&context, run),
        Command::Eval(inputs) => evaluate::eval(&context, &inputs),
        Command::Solve(solve) => evaluate::solve(&context, solve),
        Command::Sweep(sweep) => sweep::sweep(&context, &sweep),
        Command::Merge { parts, out } => {
            sweep::merge(&context, &Parts::check(&parts)?, out.as_deref())
        }
        Command::Fit(fit) => fit::fit(&context, *fit),
        Command::Forecast(command) => forecast::forecast(&context, *command),
        Command::Backtest(command) => backtest::backtest(&context, *command),
        Command::Models {
            model: Some(model), ..
        } => emit(model_pages::page(
            registry.get(&model)?.declaration(),
            format,
        )),
        Command::Models { all: true, .. } if format == Format::Md => {
            emit(model_pages::reference(registry))
        }
        Command::Models { all: true, .. } => registry
            .entries()
            .iter()
            .try_for_each(|entry| emit(model_pages::page(entry.declaration(), format) + "\n")),
        Command::Models { .. } => emit(width::table(&model_pages::list(registry), format)),
        Command::Reproduce { source, report } => {
            scripts::reproduce(&context, source.as_deref(), &report)
        }
        Command::Examples {
            folder,
            out,
            papers,
        } => scripts::examples(folder.or(out).as_deref(), papers, format),
        Command::NewModel { name, folder, core } => emit(plugin::scaffold::create(
            registry,
            &name,
            folder.as_deref(),
            core.as_deref(),
        )?),
        Command::Completions { shell } => {
            let mut text = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "waitlab", &mut text);
            emit(text)
        }
        Command::Definitions => emit(script::definitions() + "\n"),
    }
}
