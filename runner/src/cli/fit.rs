//! The flags of `fit`.

use super::choices;
use clap::Args;
use std::path::PathBuf;
use waitlab_data::{DateOrder, Decimal, Dialect};
use waitlab_fit::FitOptions;

#[derive(Args)]
pub struct Fit {
    /// A CSV, TSV or xlsx file
    pub log: PathBuf,
    /// Write parameters that --params accepts to this file
    #[arg(long, value_name = "FILE.ron")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub flags: FitFlags,
}

#[derive(Args)]
pub struct FitFlags {
    /// The column of arrival times: a date and time, a time of day, epoch time or elapsed time; or
    /// DATE+TIME
    #[arg(long, value_name = "COL")]
    arrival: Option<String>,
    /// The column of dates, where the others hold only times of day
    #[arg(long, value_name = "COL")]
    date: Option<String>,
    /// The column of service durations
    #[arg(long, value_name = "COL", conflicts_with = "end")]
    service: Option<String>,
    /// The column of the times at which service starts
    #[arg(long, visible_alias = "service-start", value_name = "COL")]
    start: Option<String>,
    /// The column of the times at which it ends
    #[arg(
        long,
        visible_alias = "service-end",
        value_name = "COL",
        requires = "start"
    )]
    end: Option<String>,
    /// The column of server names
    #[arg(long, value_name = "COL")]
    server: Option<String>,
    /// A name in that column that stands for no server; repeatable
    #[arg(long, value_name = "NAME", requires = "server")]
    no_server: Vec<String>,
    /// The column of waits, up to service or to giving up
    #[arg(long, value_name = "COL")]
    wait: Option<String>,
    /// Which customers gave up, such as outcome=HANG; a bare column means that it holds 1, true or
    /// yes
    #[arg(long, value_name = "TEST")]
    abandoned: Option<String>,
    /// Use only rows that pass, such as 'type=PS|NW' or 'outcome!=HANG or wait>0'; repeatable
    #[arg(long = "where", visible_alias = "filter", value_name = "TEST")]
    filter: Vec<String>,
    /// Use only these days, such as mon-fri or sat,sun
    #[arg(long)]
    days: Option<String>,
    /// The column of arrivals per row, where a row is an interval and not a customer
    #[arg(long, value_name = "COL", conflicts_with_all = ["service", "start", "server", "wait"])]
    count: Option<String>,
    /// What a bare number in a duration column is: ms, s, min, h, d, or a number of seconds
    /// [default: s]
    #[arg(long)]
    unit: Option<String>,
    /// The same for a bare number in a time column, or hhmmss, hhmm or excel [default: epoch or
    /// elapsed time]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// The length of the intervals of the day, such as 30min [default: 1h]
    #[arg(long, value_name = "DURATION")]
    interval: Option<String>,
    /// A gap between arrivals longer than this is closed time [default: found from the log]
    #[arg(long, value_name = "DURATION")]
    closed_after: Option<String>,
    /// For a rate curve: the column of the number served at once
    #[arg(
        long,
        value_name = "COL",
        requires = "throughput",
        conflicts_with = "arrival"
    )]
    concurrency: Option<String>,
    /// For a rate curve: the column of total throughput
    #[arg(long, value_name = "COL", requires = "concurrency")]
    throughput: Option<String>,
    /// The model that the parameters are for: pool, pool_sim, pool_approx, mmc or ggc [default:
    /// pool]
    #[arg(long)]
    model: Option<String>,
    #[command(flatten)]
    dialect: DialectFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Form of the file (found by itself unless ambiguous)")]
struct DialectFlags {
    /// The character between fields, or `tab`
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<String>,
    /// The decimal mark
    #[arg(long, value_parser = choices::decimal())]
    decimal: Option<Decimal>,
    /// The order of day and month in dates such as 01/02/2024
    #[arg(long, value_parser = choices::date_order())]
    date_order: Option<DateOrder>,
    /// The encoding of a file with no byte-order mark, such as windows-1251 [default: UTF-8, else
    /// Windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The workbook's sheet
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The line that holds the header, counting from 1
    #[arg(long, value_name = "N")]
    header_line: Option<u64>,
}

impl From<FitFlags> for FitOptions {
    fn from(flags: FitFlags) -> Self {
        Self {
            arrival: flags.arrival,
            date: flags.date,
            service: flags.service,
            start: flags.start,
            end: flags.end,
            server: flags.server,
            no_server: flags.no_server,
            wait: flags.wait,
            abandoned: flags.abandoned,
            filter: flags.filter,
            days: flags.days,
            count: flags.count,
            unit: flags.unit,
            time_unit: flags.time_unit,
            interval: flags.interval,
            closed_after: flags.closed_after,
            concurrency: flags.concurrency,
            throughput: flags.throughput,
            model: flags.model,
            dialect: flags.dialect.into(),
        }
    }
}

impl From<DialectFlags> for Dialect {
    fn from(flags: DialectFlags) -> Self {
        Self {
            delimiter: flags.delimiter,
            decimal: flags.decimal,
            date_order: flags.date_order,
            encoding: flags.encoding,
            sheet: flags.sheet,
            header_line: flags.header_line,
        }
    }
}
