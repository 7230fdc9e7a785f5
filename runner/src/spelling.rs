//! The libraries name an option as their structs do. On the command line it is a flag.

use waitlab_study::Message;

fn as_flag(name: &str, value: Option<&str>) -> String {
    let flag = match name {
        "filter" | "targets" => "--where".into(),
        _ => format!("--{}", name.replace('_', "-")),
    };
    match value {
        Some(value) => format!("{flag} {}", for_shell(value)),
        None => flag,
    }
}

/// Quoted if it must be, so that it can be pasted.
fn for_shell(value: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-+=.,/:".contains(letter);
    match value.chars().all(is_plain) {
        true => value.into(),
        false => format!("'{}'", value.replace('\'', r"'\''")),
    }
}

pub fn with_flags(message: &Message) -> String {
    message.spelled(as_flag)
}
