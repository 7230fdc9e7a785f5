//! Telling which form a file has.

use super::contents::Contents;
use super::table::Rows;
use super::{documents, guidellm, guidellm_table, requests, summary, vllm};
use crate::options::FitOptions;
use waitlab_data::{Sheet, Source, decode};
use waitlab_study::{Error, Result, bad_input, message, option};

/// A tool's file shows what it is within so many bytes.
const OPENING: usize = 1 << 20;

pub fn read(sources: &[Source], options: &FitOptions) -> Result<Contents> {
    let mut all = Contents::default();
    for source in sources {
        let name = source.name();
        let mut contents = Contents::default();
        read_one(source, options, &mut contents).map_err(|error| error.within(name))?;
        if contents.runs.is_empty() && contents.traces.is_empty() {
            return Err(
                bad_input!("it has no run with a TTFT or an ITL that can be used").within(name),
            );
        }
        all.merge(name, contents);
    }
    Ok(all)
}

fn read_one(source: &Source, options: &FitOptions, contents: &mut Contents) -> Result<()> {
    let bytes = source.read_all()?;
    let opening = decode(&bytes[..bytes.len().min(OPENING)]);
    let opening =
        opening.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
    if opening.trim_start_matches('"').starts_with("Run Info") {
        return Err(bad_input!(
            "this is guidellm's CSV, whose rows can be longer than its header, so that names give \
             wrong numbers; give the JSON of the same run"
        ));
    }
    let is_document = ["\"benchmarks\"", "\"total_input_tokens\""]
        .iter()
        .any(|key| opening.contains(key));
    if opening.starts_with(['{', '[']) && is_document {
        if !options.filter.is_empty() {
            return Err(Error::needs(
                "filter",
                message!(
                    option("filter"),
                    " is for tables, and not for a tool's JSON"
                ),
            ));
        }
        return read_documents(source.name(), &decode(&bytes), contents);
    }
    let sheet = Sheet::open(&Source::bytes(source.name(), bytes), &options.dialect, &[])?;
    read_table(&Rows::new(&sheet, options), contents)
}

fn read_documents(file: &str, text: &str, contents: &mut Contents) -> Result<()> {
    for document in documents::parse(text.trim_start_matches('\u{feff}'))? {
        match document["benchmarks"].as_array() {
            Some(benchmarks) => guidellm::read(file, benchmarks, contents)?,
            None => vllm::read(file, &document, contents)?,
        }
    }
    Ok(())
}

fn read_table(rows: &Rows, contents: &mut Contents) -> Result<()> {
    if rows.find(&[guidellm_table::TELLING_COLUMN]).is_some() {
        return guidellm_table::read(rows, contents);
    }
    if rows.find(&summary::TELLING_COLUMNS).is_some() {
        return summary::read(rows, contents);
    }
    let is_of_runs = rows.find(&["arrival_rate", "request_rate"]).is_some();
    let tokens = rows
        .find(requests::INPUT)
        .zip(rows.find(requests::OUTPUT))
        .filter(|_| !is_of_runs);
    let Some((input, output)) = tokens else {
        let names: Vec<&str> = rows
            .sheet
            .names()
            .iter()
            .take(12)
            .map(String::as_str)
            .collect();
        let names = names.join(", ");
        return Err(bad_input!(
            "this is neither a benchmark nor a trace. Give guidellm's or vLLM's JSON, a table of \
             runs \
             with mean_ttft_ms and mean_itl_ms, or one of requests with input_tokens and \
             output_tokens. Its columns are {names}"
        ));
    };
    requests::read(rows, [input, output], contents)
}
