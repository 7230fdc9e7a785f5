//! Telling a file's format from its contents. Its name is never used.

use super::access_log::AccessLog;
use super::delimited::Delimited;
use super::fixed_width::FixedWidth;
use super::haproxy::Haproxy;
use super::jmeter_xml::JmeterXml;
use super::json::{self, Json};
use super::line_log::{LineLog, LineParser, share_parsed};
use super::queue_log::QueueLog;
use super::records::{Format, Records};
use super::template::Template;
use super::workbook;
use crate::dialect::Dialect;
use crate::input::signature::refuse_foreign;
use crate::input::source::Source;
use crate::input::text::Text;
use waitlab_study::{Error, Message, Result, bad_input};

/// A format is recognised from this many lines.
const SAMPLE_LINES: usize = 200;

type Candidates = Vec<Box<dyn Records>>;

fn only(records: impl Records + 'static) -> Result<Candidates> {
    Ok(vec![Box::new(records)])
}

fn boxed(all: Vec<impl Records + 'static>) -> Candidates {
    all.into_iter().map(|one| Box::new(one) as _).collect()
}

/// Each way of reading the file: one for each sheet, or for each delimiter that it might have.
pub fn candidates(
    source: &Source,
    dialect: &Dialect,
    wanted: &[&str],
    notes: &mut Vec<Message>,
) -> Result<Candidates> {
    let start = source.start(512)?;
    if workbook::is_workbook(&start) {
        return workbook::sheets(source, dialect.sheet.as_deref(), notes).map(boxed);
    }
    refuse_foreign(&start)?;
    let mut text = Text::new(source, &start, dialect)?;
    let stated = dialect.stated_format()?;
    let opening = text.opening()?;
    if stated.map_or(json::starts_so(&opening), |stated| stated == Format::Json) {
        return only(Json::open(text, dialect.sheet.as_deref(), wanted, notes)?);
    }
    if let Some(sheet) = &dialect.sheet {
        return Err(Error::bad_option(
            "sheet",
            sheet,
            "this file is plain text, and has no sheets",
        ));
    }
    notes.extend(text.settle_encoding()?);
    if opening.starts_with('<') && opening.contains("<testResults") {
        return only(JmeterXml(text));
    }
    refuse_other_text(&opening)?;
    if let Some(template) = dialect.template() {
        return line_log(text, Template::new(template)?);
    }
    of_lines(text, stated, dialect)
}

fn refuse_other_text(opening: &str) -> Result<()> {
    let starts = ["<?xml", "<!doctype", "<html", "<table"];
    let opening = opening.to_ascii_lowercase();
    if opening.starts_with("#software:") && opening.contains("#fields:") {
        return Err(bad_input!(
            "this is a W3C log, as IIS writes, which is not read as it is; remove its lines that \
             start with #, keep the names after #Fields:, and give a space as the delimiter"
        ));
    }
    if starts.iter().any(|start| opening.starts_with(start)) {
        return Err(bad_input!(
            "this is HTML or XML, which is not read; open it in a spreadsheet and save it as xlsx"
        ));
    }
    Ok(())
}

fn line_log(text: Text, parser: impl LineParser + 'static) -> Result<Candidates> {
    let lines = text.first_lines(SAMPLE_LINES)?;
    if let Some(first) = lines
        .first()
        .filter(|_| share_parsed(&parser, &lines) == 0.0)
    {
        let first: String = first.chars().take(200).collect();
        let reason = format!("no line has that form; the first is {first:?}");
        return Err(Error::bad_option("log_format", parser.form(), reason));
    }
    only(LineLog { text, parser })
}

fn of_lines(text: Text, stated: Option<Format>, dialect: &Dialect) -> Result<Candidates> {
    let lines = text.first_lines(SAMPLE_LINES)?;
    let is = |format, seems: bool| stated.map_or(seems, |stated| stated == format);
    // HAProxy writes the state of its servers among its requests.
    if is(Format::Haproxy, share_parsed(&Haproxy, &lines) > 0.05) {
        return line_log(text, Haproxy);
    }
    let access_log = AccessLog::like(&lines);
    if is(Format::AccessLog, share_parsed(&access_log, &lines) >= 0.5) {
        return line_log(text, access_log);
    }
    if is(Format::QueueLog, QueueLog::seems_so(&lines)) {
        return only(QueueLog(text));
    }
    match FixedWidth::find(&text, &lines).filter(|_| stated != Some(Format::Delimited)) {
        Some(fixed) => only(fixed),
        None => Delimited::candidates(&text, dialect).map(boxed),
    }
}
