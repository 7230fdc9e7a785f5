//! The flags of `fit`.

use super::benchmarks::BenchmarkFlags;
use super::choices;
use clap::Args;
use std::path::PathBuf;
use waitlab_data::{DateOrder, Decimal, Dialect, Source};
use waitlab_fit::{Clock, FitOptions};

#[derive(Args)]
pub struct Fit {
    /// A table, workbook, JSON or server log, perhaps gzipped; - for standard input. With
    /// --model llm, any number of benchmarks and a trace
    #[arg(required = true, value_name = "LOG")]
    pub logs: Vec<PathBuf>,
    /// Write parameters that --params accepts to this file
    #[arg(long, value_name = "FILE.ron")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub flags: FitFlags,
    #[command(flatten)]
    pub benchmarks: BenchmarkFlags,
}

#[derive(Args)]
pub struct FitFlags {
    /// The column of arrival times: a date and time, a time of day, epoch time or elapsed time; or
    /// DATE+TIME, or TIME-DURATION. A column is a name or a position from 1; with none named, they
    /// are picked from the file
    #[arg(long, value_name = "COL")]
    arrival: Option<String>,
    /// The column of dates, where the others hold only times of day
    #[arg(long, value_name = "COL")]
    date: Option<String>,
    /// The column of service durations, or arithmetic such as talk+wrap_up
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
    #[arg(long, value_name = "NAME")]
    no_server: Vec<String>,
    /// The column of each customer's class, such as the type of call
    #[arg(long, value_name = "COL")]
    class: Option<String>,
    /// The column of waits, up to service or to giving up
    #[arg(long, value_name = "COL")]
    wait: Option<String>,
    /// Which customers gave up, such as outcome=HANG; a bare column means that it holds 1, true or
    /// yes
    #[arg(long, value_name = "TEST")]
    abandoned: Option<String>,
    /// Use only rows that pass, such as 'type=PS|NW', 'path=/api/*' or 'outcome!=HANG or wait>0';
    /// repeatable
    #[arg(long = "where", visible_alias = "filter", value_name = "TEST")]
    filter: Vec<String>,
    /// Use only these days, such as mon-fri or sat,sun
    #[arg(long)]
    days: Option<String>,
    /// The column of arrivals per row, where a row is an interval; its service and wait are then
    /// means
    #[arg(long, value_name = "COL", conflicts_with = "start")]
    count: Option<String>,
    /// What a bare number in a duration column is: ms, s, min, h, d, or a number of seconds
    /// [default: what the column's name says, else s]
    #[arg(long)]
    unit: Option<String>,
    /// The same for the service alone
    #[arg(long, value_name = "UNIT")]
    service_unit: Option<String>,
    /// The same for the wait alone
    #[arg(long, value_name = "UNIT")]
    wait_unit: Option<String>,
    /// The same for a bare number in a time column, or hhmmss, hhmm, hh.mm or excel [default: epoch
    /// or elapsed time]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// The clock of times that do not say AM or PM [default: found from the log]
    #[arg(long, value_parser = choices::clock())]
    clock: Option<Clock>,
    /// The zone to tell hours and days in, such as Europe/Berlin or +05:30 [default: as written;
    /// UTC for epoch time]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
    /// The zone of times that carry no offset [default: --timezone]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    log_timezone: Option<String>,
    /// The length of the intervals of the day, such as 30min [default: 1h, or 30min for a forecast]
    #[arg(long, value_name = "DURATION")]
    interval: Option<String>,
    /// A gap between arrivals longer than this is closed time [default: found from the log]
    #[arg(long, value_name = "DURATION")]
    closed_after: Option<String>,
    /// For a rate curve: the column of the number served at once
    #[arg(long, value_name = "COL", conflicts_with = "arrival")]
    concurrency: Option<String>,
    /// For a rate curve: the column of total throughput
    #[arg(long, value_name = "COL", conflicts_with = "arrival")]
    throughput: Option<String>,
    /// For a rate curve, in place of either: the column of mean latency
    #[arg(long, value_name = "COL", conflicts_with = "arrival")]
    latency: Option<String>,
    /// The model that the parameters are for: pool, pool_sim, pool_approx, mmc, ggc, roster_sim
    /// or llm; or with --class, priority, skills, priority_sim or skills_sim
    /// [default: pool, or skills_sim]
    #[arg(long)]
    model: Option<String>,
    /// Write every arrival and its work for pool_sim or llm_sim, or with =false never [default: if
    /// the log has strong bursts]
    #[arg(long, value_name = "BOOL", num_args = 0..=1)]
    #[arg(require_equals = true, default_missing_value = "true")]
    replay: Option<bool>,
    /// For roster_sim: who was on duty, with the columns server, start and end [default: inferred
    /// from the calls]
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// For roster_sim: the wait that the service level is measured against [default: 20s]
    #[arg(long, value_name = "DURATION")]
    wait_target: Option<String>,
    /// For roster_sim: the fewest calls in an hour that is scored [default: 20]
    #[arg(long, value_name = "N")]
    least_calls: Option<usize>,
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
    /// The encoding of a file with no byte-order mark, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The workbook's sheet, or the dotted path of a JSON object's list of rows
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The line that holds the header, counting from 1
    #[arg(long, value_name = "N")]
    header_line: Option<u64>,
    /// The first row is data, and columns go by position
    #[arg(long, conflicts_with = "header_line")]
    no_header: bool,
    /// csv, json, apache, nginx, haproxy, queue_log, cdr, jmeter or sacct; or the text of nginx's
    /// log_format or Apache's LogFormat
    #[arg(long, value_name = "FORMAT")]
    log_format: Option<String>,
    /// Rows that look like totals are data
    #[arg(long)]
    keep_totals: bool,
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
            class: flags.class,
            wait: flags.wait,
            abandoned: flags.abandoned,
            filter: flags.filter,
            days: flags.days,
            count: flags.count,
            unit: flags.unit,
            service_unit: flags.service_unit,
            wait_unit: flags.wait_unit,
            time_unit: flags.time_unit,
            clock: flags.clock,
            timezone: flags.timezone,
            log_timezone: flags.log_timezone,
            interval: flags.interval,
            closed_after: flags.closed_after,
            concurrency: flags.concurrency,
            throughput: flags.throughput,
            latency: flags.latency,
            model: flags.model,
            replay: flags.replay,
            otherwise: Default::default(),
            roster: flags.roster.map(Source::path),
            wait_target: flags.wait_target,
            least_calls: flags.least_calls,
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
            no_header: flags.no_header,
            log_format: flags.log_format,
            keep_totals: flags.keep_totals,
        }
    }
}
