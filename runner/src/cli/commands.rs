//! The commands and their flags.

use super::choices;
use super::fit::Fit;
use super::predict::{Backtest, Forecast};
use super::report::ReportOptions;
use crate::sweep::SlurmOptions;
use clap::{ArgAction, ArgGroup, Args, Parser, Subcommand};
use std::path::PathBuf;
use waitlab_study::{Format, Shard};

const VALUES: &str = "A value is a Rhai expression: 100/30, [3,2,1], linspace(0.1,5.9,200), \
                      1..=20. A bare word is a string.
Exit codes: 0 success; 2 bad input, an unstable queue included; 1 any other failure.";

const COMMON: &str = "Common options";

const SWEEP_USAGE: &str = "waitlab sweep MODEL [NAME=VALUE]... --over NAME=VALUES... [OPTIONS]
       waitlab sweep FILE.ron [OPTIONS]";

/// A workbench for queues whose servers are not alike
#[derive(Parser)]
#[command(name = "waitlab", version, after_help = VALUES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How to write results [default: table]
    #[arg(long, global = true, value_parser = choices::format(), help_heading = COMMON)]
    pub format: Option<Format>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, global = true, value_name = "N", help_heading = COMMON)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,
    /// Load models from a library, or from each library in a folder; repeatable. They run with your
    /// rights
    #[arg(long, global = true, value_name = "PATH", help_heading = COMMON)]
    pub plugin: Vec<PathBuf>,
    /// Log more; repeat for more still. RUST_LOG works too
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = COMMON)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run an experiment, written in the scripting language Rhai
    #[command(disable_help_flag = true)]
    Run(Run),
    /// Evaluate a model once
    #[command(after_help = VALUES)]
    Eval(Inputs),
    /// Evaluate a model over a grid
    #[command(after_help = VALUES, override_usage = SWEEP_USAGE)]
    Sweep(Sweep),
    /// Join the shards of a sweep
    Merge {
        /// The shards' results files, in any order
        #[arg(required = true)]
        parts: Vec<PathBuf>,
        /// Write to this file instead of standard output
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Find the least or greatest value of a parameter that meets targets
    Solve(Solve),
    /// Estimate a model's parameters from a log
    Fit(Box<Fit>),
    /// Forecast the arrivals in each interval of the coming days
    Forecast(Box<Forecast>),
    /// Fit roster_sim on a log's first days, and see how well it predicts the rest
    Backtest(Box<Backtest>),
    /// List the models, or show one model's page
    Models {
        model: Option<String>,
        /// Show every model's page
        #[arg(long, conflicts_with = "model")]
        all: bool,
    },
    /// Show published figures beside computed ones
    Reproduce {
        /// alves, lecture_notes, saglam, sivasamy or zhao, or a script of your own [default: all
        /// five]
        source: Option<String>,
        #[command(flatten)]
        report: ReportOptions,
    },
    /// List the example scripts, or write them out
    Examples {
        /// Write the examples and their data into this folder
        #[arg(value_name = "DIR", conflicts_with = "out")]
        folder: Option<PathBuf>,
        /// The same as DIR
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Write the five reproductions instead
        #[arg(long)]
        papers: bool,
    },
    /// Write a model crate that builds as a plugin
    NewModel {
        /// The name of the model and its crate
        name: String,
        /// Where to write it [default: NAME]
        #[arg(value_name = "DIR")]
        folder: Option<PathBuf>,
        /// A waitlab checkout or git URL to take waitlab-core from [default: where this binary's
        /// came from]
        #[arg(long, value_name = "PATH|URL")]
        core: Option<String>,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print editor definitions of the script functions, for a .d.rhai file
    Definitions,
}

#[derive(Args)]
pub struct Inputs {
    /// The model; `waitlab models` lists them
    pub model: String,
    /// Its parameters
    #[arg(value_name = "NAME=VALUE")]
    pub values: Vec<String>,
    /// A RON file of parameters; repeatable. Later files, and then NAME=VALUE, take precedence
    #[arg(long, value_name = "FILE.ron")]
    pub params: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Run {
    #[arg(value_name = "SCRIPT.rhai", value_hint = clap::ValueHint::FilePath)]
    #[arg(required_unless_present = "help")]
    pub script: Option<String>,
    /// Print help; after a script, list its settings
    #[arg(long, short)]
    pub help: bool,
    /// One of the script's settings; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    #[command(flatten)]
    pub report: ReportOptions,
    #[command(flatten)]
    pub slurm: SlurmOptions,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub inputs: Inputs,
    /// An axis: a parameter, or one entry such as counts[1]; repeatable, and the first varies
    /// slowest
    #[arg(long, value_name = "NAME=VALUES")]
    pub over: Vec<String>,
    /// Add a column for an entry of a list metric, such as 'server_utilization[1]'; repeatable
    #[arg(long, value_name = "METRIC")]
    pub column: Vec<String>,
    /// Stream the rows to this file: CSV, unless --format or its ending says json or md
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Finish a file that an earlier run of the same sweep left unfinished
    #[arg(long, requires = "out")]
    pub resume: bool,
    /// Run only part i of n, counting from 1
    #[arg(long, value_name = "i/n", conflicts_with = "slurm")]
    pub shard: Option<Shard>,
    /// Save the sweep as RON instead of running it
    #[arg(long, value_name = "FILE.ron", conflicts_with_all = ["out", "shard", "slurm"])]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub slurm: SlurmOptions,
}

#[derive(Args)]
#[command(group(ArgGroup::new("direction").required(true)))]
pub struct Solve {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Find the least value of this parameter, or of one entry such as counts[0]
    #[arg(long, value_name = "PARAM", group = "direction")]
    pub min: Option<String>,
    /// Find the greatest
    #[arg(long, value_name = "PARAM", group = "direction")]
    pub max: Option<String>,
    /// A target such as 'service_level>=0.8'; repeatable
    #[arg(long = "where", value_name = "TARGET", required = true)]
    pub targets: Vec<String>,
    /// Allow a fraction of a server in mmc
    #[arg(long)]
    pub fractional: bool,
    /// Search only from LOW to HIGH
    #[arg(long, num_args = 2, value_names = ["LOW", "HIGH"])]
    #[arg(allow_negative_numbers = true, action = ArgAction::Set)]
    pub between: Vec<f64>,
}
