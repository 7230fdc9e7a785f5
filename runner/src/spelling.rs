//! The libraries name an option as their structs do. On the command line it is a flag.

use waitlab_study::Message;

fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = match name {
        "filter" | "targets" => "--where".into(),
        _ => format!("--{}", name.replace('_', "-")),
    };
    match value {
        Some(value) => format!("{flag} {value}"),
        None => flag,
    }
}

pub fn with_flags(message: &Message) -> String {
    message.spelled(as_flag)
}
