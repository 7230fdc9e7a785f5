//! Values typed on the command line.

use crate::failure::{Result, bad_input};
use crate::language::convert::{as_range, to_value};
use crate::language::describe::describe;
use crate::language::engine::expression_engine;
use rhai::{Dynamic, Engine};
use std::sync::LazyLock;
use waitlab_core::{Record, Value};
use waitlab_study::{Axis, Spacing, Target};

static ENGINE: LazyLock<Engine> = LazyLock::new(expression_engine);

/// Splits `name=value`.
pub fn split(assignment: &str) -> Result<(&str, &str)> {
    match assignment
        .split_once('=')
        .map(|(name, text)| (name.trim(), text.trim()))
    {
        Some((name, "")) => Err(bad_input!(
            "{name} has no value; write {name}=… with no space around the ="
        )),
        Some(pair) => Ok(pair),
        None => Err(bad_input!(
            "`{assignment}` is not name=value; put quotes around a value that has spaces"
        )),
    }
}

/// Each `name=value` in turn, read by `read`.
pub fn assignments(texts: &[String], read: impl Fn(&str, &str) -> Result<Value>) -> Result<Record> {
    let mut record = Record::new();
    for assignment in texts {
        let (name, text) = split(assignment)?;
        if record.get(name).is_some() {
            return Err(bad_input!("{name} is given twice; keep one"));
        }
        record.set(name.to_owned(), read(name, text)?);
    }
    Ok(record)
}

/// A Rhai expression, in which a bare word is a string.
pub fn value(name: &str, text: &str) -> Result<Value> {
    if let Ok(number) = text
        .parse::<i64>()
        .map(Value::from)
        .or(text.parse::<f64>().map(Value::from))
    {
        return Ok(number);
    }
    if is_word(text) && !["true", "false"].contains(&text) {
        return Ok(text.to_owned().into());
    }
    to_value(&dynamic(name, text)?).map_err(|failure| failure.within(format!("{name} = {text}")))
}

/// A target, whose bound is an expression.
pub fn target(text: &str) -> Result<Target> {
    Target::parse_with(text, |metric, bound| Ok(value(metric, bound)?.as_number()))
}

/// The values to sweep. A range or an even spacing is not written out.
pub fn axis(name: &str, text: &str) -> Result<Axis> {
    let numbers = |arguments: &str| Some(value(name, &format!("[{arguments}]")).ok()?.numbers());
    let axis = if text.split(',').all(|word| is_word(word.trim())) {
        Axis::List(
            text.split(',')
                .map(|word| value(name, word.trim()))
                .collect::<Result<_>>()?,
        )
    } else if let Some(spacing) = Spacing::parse_with(text, numbers) {
        Axis::Spaced(spacing.map_err(|error| error.within(name))?)
    } else if text.contains("..")
        && let Some(range) = dynamic(name, text).ok().as_ref().and_then(as_range)
    {
        range
    } else {
        Axis::List(value(name, text)?.items().to_vec())
    };
    axis.check(name, text)?;
    Ok(axis)
}

/// An expression before conversion, so that a range is still a range.
fn dynamic(name: &str, text: &str) -> Result<Dynamic> {
    refuse_commas(name, text)?;
    let has_bare_point = ["[.", ",.", " .", "/.", "*."]
        .iter()
        .any(|start| text.contains(start));
    let hint = if has_bare_point {
        "; start a number with a digit, as in 0.5"
    } else {
        ""
    };
    ENGINE
        .eval_expression(text)
        .map_err(|error| bad_input!("{name} = {text}: {}{hint}", describe(&error)))
}

/// A script's argument. Paths, dates, codes and phrases are strings without needing quotes.
pub fn argument(name: &str, text: &str) -> Result<Value> {
    let parts = |separator: char| {
        Some(text.split(separator).count()).filter(|_| {
            text.split(separator)
                .all(|part| part.parse::<u16>().is_ok())
        })
    };
    let is_month = parts('-') == Some(2) && text.len() == 7 && text.find('-') == Some(4);
    let is_code = text.starts_with('0') && text.as_bytes().get(1).is_some_and(u8::is_ascii_digit);
    let is_date = is_month || is_code || parts('-') == Some(3) || parts('/') == Some(3);
    let is_bracketed = text.starts_with(['[', '"']) || text.ends_with(')');
    let is_phrase = text.starts_with(char::is_alphabetic) && !is_word(text);
    if is_date || (is_phrase && !is_bracketed) {
        return Ok(text.to_owned().into());
    }
    refuse_commas(name, text)?;
    value(name, text).or_else(|failure| {
        if is_bracketed {
            Err(failure)
        } else {
            Ok(text.to_owned().into())
        }
    })
}

/// Such as `30%`, as a share.
pub fn percentage(text: &str) -> Option<f64> {
    // By way of text, so that 57% is the same number as 0.57.
    format!("{}e-2", text.strip_suffix('%')?.trim())
        .parse()
        .ok()
}

pub fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|letter| letter.is_alphanumeric() || letter == '_')
}

/// Refuses what looks like a decimal comma, or a list without its brackets.
pub fn refuse_commas(name: &str, text: &str) -> Result<()> {
    let has_decimal_comma = |piece: &str| {
        piece
            .trim()
            .split_once(',')
            .is_some_and(|(whole, fraction)| {
                whole.parse::<i64>().is_ok() && fraction.parse::<u64>().is_ok()
            })
    };
    if has_decimal_comma(text) {
        let pointed = text.replace(',', ".");
        return Err(bad_input!(
            "{name} = {text}: that has a decimal comma; write {pointed}, or [{text}] for a list"
        ));
    }
    if text.contains(',')
        && text
            .split(',')
            .all(|piece| piece.trim().parse::<f64>().is_ok())
    {
        return Err(bad_input!(
            "{name} = {text}: put a list in brackets, [{text}], and write decimals with a point"
        ));
    }
    let Some(inside) = text
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'))
    else {
        return Ok(());
    };
    let spaced = inside.contains(", ") && inside.split(", ").all(has_decimal_comma);
    if spaced || (inside.contains(';') && inside.split(';').any(has_decimal_comma)) {
        return Err(bad_input!(
            "{name} = {text}: these look like decimal commas; write decimals with a point, as in \
             [1.5, 2.5]"
        ));
    }
    Ok(())
}
