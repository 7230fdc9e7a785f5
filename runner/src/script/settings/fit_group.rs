//! The options of `fit` as settings. They are made from its flags, so that none can be missed.

use super::declared::{Declared, Kind, Rules};
use crate::cli::{BenchmarkFlags, FitFlags};
use clap::{Arg, ArgAction, Args, Command};
use waitlab_core::Value;

/// `--date-order` as `date_order`.
fn without_flags(help: &str) -> String {
    let word = |word: &str| {
        word.strip_prefix("--")
            .map_or(word.into(), |flag| flag.replace('-', "_"))
    };
    help.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn as_setting(flag: &Arg) -> Declared {
    let value_name = flag.get_value_names().and_then(<[_]>::first);
    let kind = match value_name.map(|name| name.as_str()) {
        _ if matches!(flag.get_action(), ArgAction::SetTrue) => Kind::Flag,
        Some("BOOL") => Kind::Flag,
        Some("N") => Kind::Whole,
        Some("DURATION" | "UNIT") => Kind::Any,
        _ => Kind::Text,
    };
    let choices = flag.get_possible_values();
    let choices = choices
        .iter()
        .filter(|_| kind == Kind::Text)
        .map(|choice| choice.get_name().into());
    Declared {
        name: flag.get_id().to_string(),
        help: without_flags(&flag.get_help().map(ToString::to_string).unwrap_or_default()),
        default: Value::Empty,
        kind,
        is_list: matches!(flag.get_action(), ArgAction::Append),
        rules: Rules {
            one_of: choices.collect(),
            ..Rules::default()
        },
    }
}

pub fn all() -> Vec<Declared> {
    let command = BenchmarkFlags::augment_args(FitFlags::augment_args(Command::new("fit")));
    command.get_arguments().map(as_setting).collect()
}

/// The option's own name, where `fit` has another for it too.
pub fn usual_name(name: &str) -> &str {
    match name {
        "where" => "filter",
        "service_start" => "start",
        "service_end" => "end",
        _ => name,
    }
}
