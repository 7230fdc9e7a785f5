//! From a log to a model's parameters. Rates are per second and times in seconds.

mod arrivals;
mod cells;
mod curve;
mod filter;
mod log;
mod opening;
mod options;
mod patience;
mod servers;

pub use options::FitOptions;

use crate::failure::{Failure, Result, bad_input};
use crate::script::memory;
use crate::table::Table;
use arrivals::Arrivals;
use log::{Customer, Skipped};
use patience::Waits;
use servers::{Groups, Services};
use std::collections::BTreeMap;
use std::path::Path;
use waitlab_core::{Error, Record, Value, short_number};

const MODELS: [&str; 5] = ["pool", "pool_sim", "pool_approx", "mmc", "ggc"];

const MAX_SERVERS: usize = 10_000;

pub struct Fitted {
    pub numbers: Record,
    /// Each with its name and its caption.
    pub tables: Vec<(&'static str, &'static str, Table)>,
    /// Where the data contradict the model's assumptions, or could not be read with certainty.
    pub warnings: Vec<String>,
    pub model: &'static str,
    pub params: Record,
}

/// Ten digits, so that the order of the rows cannot show in the last ones.
fn tidy(number: f64) -> f64 {
    format!("{number:.9e}").parse().unwrap_or(number)
}

fn skipped_table(skipped: &Skipped) -> (&'static str, &'static str, Table) {
    ("skipped", "Rows not used in full", skipped.table())
}

/// What is kept of a log: under four numbers a row.
#[derive(Default)]
struct Gathered {
    times: Vec<f64>,
    counts: Vec<f64>,
    /// Minutes ahead of UTC.
    offsets: Vec<i16>,
    starts: Vec<f64>,
    ends: Vec<f64>,
    servers: BTreeMap<String, Services>,
    waits: Waits,
    abandoned: f64,
    longest_service: f64,
}

impl Gathered {
    /// Opening hours follow the local clock through daylight saving. A log from several zones has no such clock, and
    /// stays in UTC.
    fn use_local_clock(&mut self) {
        let offsets = std::mem::take(&mut self.offsets);
        if offsets.iter().max().zip(offsets.iter().min()).is_some_and(|(most, least)| most - least <= 60) {
            self.times.iter_mut().zip(offsets).for_each(|(time, offset)| *time += 60.0 * f64::from(offset));
        }
    }

    fn add(&mut self, customer: &Customer, is_counted: bool) -> Result<()> {
        self.times.push(customer.arrival);
        self.offsets.push((customer.offset / 60.0) as i16);
        self.counts.extend(is_counted.then_some(customer.count));
        self.abandoned += f64::from(customer.abandoned);
        customer.wait.into_iter().for_each(|wait| self.waits.add(wait, customer.abandoned));
        let Some(service) = customer.service else { return Ok(()) };
        let (name, start) = (customer.server.unwrap_or("all"), customer.arrival + customer.wait.unwrap_or(0.0));
        self.longest_service = self.longest_service.max(service);
        self.starts.push(start);
        self.ends.push(start + service);
        let is_full = self.servers.len() >= MAX_SERVERS;
        match self.servers.get_mut(name) {
            Some(sums) => sums.add(service),
            None if is_full => {
                return Err(bad_input!("the --server column has more than {MAX_SERVERS} names; is it the right one?"));
            }
            None => self.servers.entry(name.into()).or_default().add(service),
        }
        Ok(())
    }
}

pub fn fit(path: &Path, options: &FitOptions) -> Result<Fitted> {
    if let (Some(concurrency), Some(throughput)) = (&options.concurrency, &options.throughput) {
        return curve::fit(path, options, [concurrency, throughput]);
    }
    let wanted = options.model.as_deref().unwrap_or("pool");
    let model = MODELS
        .into_iter()
        .find(|model| *model == wanted)
        .ok_or_else(|| Error::unknown("model to fit", wanted, MODELS))?;
    let interval = options::seconds("interval", options.interval.as_ref())?.unwrap_or(3600.0);
    let closed_after = options::seconds("closed-after", options.closed_after.as_ref())?;
    let (mut log, is_counted) = (Gathered::default(), options.count.is_some());
    let reading = log::read(path, options, |customer| log.add(&customer, is_counted))?;
    let with_skips = |failure: Failure| {
        let example =
            reading.first_unreadable.iter().map(|text| format!("the first arrival that could not be read is {text:?}"));
        let lines: Vec<String> =
            [failure.to_string()].into_iter().chain(reading.skipped.lines()).chain(example).collect();
        bad_input!("{}: {}", path.display(), lines.join("\n  "))
    };
    log.use_local_clock();
    let arrivals = if is_counted {
        let mut rows: Vec<(f64, f64)> = log.times.iter().copied().zip(log.counts.iter().copied()).collect();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Arrivals::from_counts(&rows, interval, closed_after)
    } else {
        log.times.sort_unstable_by(f64::total_cmp);
        Arrivals::from_times(&mut log.times, interval, closed_after, reading.has_clock)
    };
    let arrivals = arrivals.map_err(with_skips)?;
    if log.servers.is_empty() && (options.service.is_some() || options.end.is_some()) {
        return Err(with_skips(bad_input!("no row has a usable service time")));
    }

    let groups = Groups::new(std::mem::take(&mut log.servers).into_iter().collect());
    let all = groups.members.iter().map(|group| group.1).reduce(Services::joined);
    let peak = all.map(|_| servers::peak_in_service(&mut log.starts, &mut log.ends));
    let patience = log.waits.patience();
    let estimates = [
        ("arrivals", Some(arrivals.count)),
        ("open_time", Some(arrivals.open_time)),
        ("closed_time", Some(arrivals.closed_time)),
        ("arrival_rate", Some(arrivals.rate)),
        ("arrival_rate_half_width", Some(arrivals.half_width())),
        ("arrival_scv", arrivals.scv.map(|scv| scv.1)),
        ("arrival_scv_overall", arrivals.scv.map(|scv| scv.0)),
        ("service_rate", all.map(|all| all.rate())),
        ("mean_service", all.map(|all| all.rate().recip())),
        ("service_scv", groups.scv),
        ("service_scv_overall", all.and_then(|all| all.scv())),
        ("peak_in_service", peak.map(|peak| peak as f64)),
        ("mean_wait", log.waits.mean()),
        ("p_abandon", options.abandoned.as_ref().map(|_| log.abandoned / arrivals.count)),
        ("patience", patience.map(|each| each[0])),
        ("patience_low", patience.map(|each| each[1])),
        ("patience_high", patience.map(|each| each[2])),
    ];
    let value = |number: f64| {
        if number.fract() == 0.0 && number < 1e15 { Value::Integer(number as i64) } else { number.into() }
    };
    let mut numbers = Record::new().with("rows", reading.rows);
    numbers.extend(estimates.into_iter().filter_map(|(name, number)| Some((name, value(tidy(number?))))));

    let mut warnings: Vec<String> = reading
        .skipped
        .warning()
        .into_iter()
        .chain(reading.warnings)
        .chain(arrivals.warnings(reading.has_clock))
        .chain(log.waits.warning())
        .collect();
    if let Some(mean) = all.map(|all| all.rate().recip()).filter(|mean| log.longest_service > 200.0 * mean) {
        let [longest, mean] = [log.longest_service, mean].map(|time| short_number(time, 3));
        warnings.push(format!("one service took {longest} s, against a mean of {mean} s; if that is a fault in the log, leave it out with --where"));
    }
    let params = params_for(model, &numbers, &groups, options.server.is_none(), &mut warnings);
    let tables = vec![
        ("servers", "Servers (rates per second, with 95% intervals)", groups.servers()),
        ("groups", "Groups of like servers", groups.table()),
        (
            "by_time_of_day",
            "Arrivals by time of day, while open",
            if reading.has_clock { arrivals.by_time_of_day() } else { Table::default() },
        ),
        (
            "by_weekday",
            "Arrivals by weekday, while open",
            if reading.has_clock { arrivals.by_weekday() } else { Table::default() },
        ),
        skipped_table(&reading.skipped),
    ];
    Ok(Fitted { numbers, tables, warnings, model, params })
}

/// The model's parameters, with a warning for each of its assumptions that the log contradicts.
fn params_for(model: &str, numbers: &Record, groups: &Groups, is_unnamed: bool, warnings: &mut Vec<String>) -> Record {
    let number = |name: &str| numbers.get(name).and_then(Value::as_number);
    let mut params = Record::new().with("arrival_rate", number("arrival_rate"));
    let (Some(rate), Some(peak), Some(demand)) =
        (number("service_rate"), number("peak_in_service"), number("arrival_rate"))
    else {
        return params;
    };
    let peak = peak as usize;
    let rates: Vec<f64> = groups.members.iter().map(|group| tidy(group.1.rate())).collect();
    let counts: Vec<usize> = groups.members.iter().map(|group| if is_unnamed { peak } else { group.0.len() }).collect();
    let (servers, capacity) = (
        counts.iter().sum::<usize>(),
        rates.iter().zip(&counts).map(|(rate, &count)| rate * count as f64).sum::<f64>(),
    );
    let (is_averaged, takes_scv) = (["mmc", "ggc"].contains(&model), !["pool", "mmc"].contains(&model));
    let takes_patience = !["ggc", "pool_approx"].contains(&model);
    params = if is_averaged {
        params.with("service_rate", rate).with("servers", servers)
    } else {
        params.with("service_rates", rates).with("counts", counts)
    };
    let extras = [("arrival_scv", takes_scv), ("service_scv", takes_scv), ("patience", takes_patience)];
    params
        .extend(extras.into_iter().filter(|extra| extra.1).filter_map(|(name, _)| Some((name, number(name)?.into()))));

    let services: f64 = groups.members.iter().map(|group| group.1.count).sum();
    let scv = groups.scv.unwrap_or(1.0);
    let scant = groups.members.iter().flat_map(|group| &group.0).filter(|server| server.1.count < 30.0).count();
    let doubts = [
        (
            !takes_scv && (scv - 1.0).abs() > f64::max(0.25, 6.0 / services.sqrt()),
            format!(
                "service times have an SCV of {}, where {model} assumes exponential (1); try --model pool_sim",
                short_number(scv, 3)
            ),
        ),
        (
            is_averaged && groups.members.len() > 1,
            format!("the servers differ in speed, where {model} assumes them equal; try --model pool"),
        ),
        (
            !takes_patience && number("patience").is_some(),
            format!("customers give up, which {model} leaves out; try --model pool_sim"),
        ),
        (
            is_unnamed,
            format!(
                "no --server was given, so the number of servers is taken as the most in service at once, {peak}; set the real one"
            ),
        ),
        (
            !is_unnamed && 5 * peak < 4 * servers,
            format!("the log names {servers} servers but at most {peak} worked at once; set the numbers on duty"),
        ),
        (
            params.get("patience").is_none() && demand >= capacity,
            "the arrival rate is not below the servers' total rate, so the model will be unstable".into(),
        ),
        (scant > 0, format!("{scant} of the servers have fewer than 30 services, so their rates are rough")),
    ];
    warnings.extend(doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1));
    params
}

/// The usable rows in order of arrival, and a line for each cause of skipping and each doubt.
pub fn read_rows(path: &Path, options: &FitOptions) -> Result<(Table, Vec<String>)> {
    let names = ["arrival", "service", "wait", "abandoned", "server", "count"];
    let mut columns = names.map(|_| Vec::new());
    let reading = log::read(path, options, |Customer { arrival, count, service, wait, abandoned, server, .. }| {
        let cells: [Value; 6] = [
            arrival.into(),
            service.into(),
            wait.into(),
            abandoned.into(),
            server.map(String::from).into(),
            count.into(),
        ];
        columns.iter_mut().zip(cells).for_each(|(column, cell)| column.push(cell));
        memory::check(0.0)
    })?;
    let kept = if options.count.is_some() { 6 } else { 5 };
    let table = Table::from_columns(names.map(String::from).into_iter().zip(columns).take(kept))
        .sorted(&["arrival".into()], false)?;
    Ok((table, [reading.skipped.lines(), reading.warnings].concat()))
}
