//! The libraries' enums as the values of flags.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use waitlab_data::{DateOrder, Decimal};
use waitlab_fit::Clock;
use waitlab_study::Format;

fn one_of<T, const N: usize>(choices: [(PossibleValue, T); N]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let words = choices.clone().map(|(word, _)| word);
    PossibleValuesParser::new(words).try_map(move |given| {
        let found = choices.iter().find(|(word, _)| word.matches(&given, false));
        found
            .map(|(_, value)| *value)
            .ok_or("it is none of the choices")
    })
}

fn word(name: &'static str, help: &'static str) -> PossibleValue {
    PossibleValue::new(name).help(help)
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    one_of([
        (
            word("table", "Aligned columns, rounded to 6 digits"),
            Format::Table,
        ),
        (
            word("csv", "Comma-separated, at full precision"),
            Format::Csv,
        ),
        (word("json", "JSON, at full precision"), Format::Json),
        (
            word("md", "A Markdown table, rounded to 6 digits"),
            Format::Md,
        ),
    ])
}

pub fn decimal() -> impl TypedValueParser<Value = Decimal> {
    one_of([
        (PossibleValue::new("point").alias("."), Decimal::Point),
        (PossibleValue::new("comma").alias(","), Decimal::Comma),
    ])
}

pub fn date_order() -> impl TypedValueParser<Value = DateOrder> {
    one_of([
        (word("dmy", "Day first"), DateOrder::Dmy),
        (word("mdy", "Month first"), DateOrder::Mdy),
        (word("ymd", "Year first"), DateOrder::Ymd),
    ])
}

pub fn clock() -> impl TypedValueParser<Value = Clock> {
    one_of([
        (
            word("12", "The order of the rows tells AM from PM"),
            Clock::HalfDay,
        ),
        (word("24", "As written"), Clock::FullDay),
    ])
}
