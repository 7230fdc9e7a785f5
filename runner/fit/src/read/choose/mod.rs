//! Picking the columns when the user names none.

mod by_format;
mod by_name;
mod candidates;
mod choice;
mod listing;
mod words;

use crate::options::FitOptions;
use choice::Choice;
use waitlab_data::Sheet;
use waitlab_study::{Error, Result, message, option};

/// What the options should say. Once the user has named any column, only the arrivals are picked.
pub fn choose(sheet: &Sheet, options: &FitOptions) -> Result<Choice> {
    let only_arrivals = options.columns().count() > usize::from(options.date.is_some());
    let found = match by_format::choose(sheet, &options.filter) {
        Some(choice) => Ok(choice),
        None => by_name::choose(sheet, only_arrivals)?,
    };
    let mut choice = found.map_err(|doubt| {
        let curve = message!(option("concurrency"), " and ", option("throughput"));
        let advice = message!(
            "; name the columns with ",
            option("arrival"),
            ", ",
            option("service"),
            " and so on, or give ",
            curve
        );
        Error::needs(
            "arrival",
            message!(doubt, advice, "\n", listing::listing(sheet)),
        )
    })?;
    if only_arrivals {
        choice.keep_only_arrivals();
    }
    Ok(choice)
}
