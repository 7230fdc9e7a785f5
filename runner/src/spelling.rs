//! The libraries name an option as their structs do. On the command line it is a flag, and in a
//! script that takes the options of `fit` a setting.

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

fn as_setting(name: &str, value: Option<&str>) -> String {
    match value {
        Some(value) => format!("--set {}", for_shell(&format!("{name}={value}"))),
        None => format!("--set {name}=…"),
    }
}

pub fn with_settings(message: &Message) -> String {
    message.spelled(as_setting)
}
