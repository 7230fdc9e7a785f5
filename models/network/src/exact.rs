//! `network`.

use crate::closed::{self, Held, Node};
use crate::layout::{self, Layout, Station};
use waitlab_core::math::loss::{LossSystem, symmetric};
use waitlab_core::math::{Queue, WaitingRoom};
use waitlab_core::{
    Accuracy, Declaration, Error, Fleet, Metric, Metrics, Model, Params, Record, Result, Unit,
    vocabulary as v,
};

/// A larger pool's own law is slow to find, and close to that of its first servers always being
/// the busy ones.
const MOST_FOR_OWN_LAW: usize = 100;

/// An open or closed network of pools and delays.
pub struct Network;

impl Model for Network {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "network",
            "Open or closed networks whose stations are pools of unequal servers",
        )
        .about(
            "Give arrival_rate for an open network, or population for a closed one. Services \
                 are exponential, and each station is first come first served. It is exact under \
                 random and longest_idle, and wherever a station's rates are equal. Under the \
                 other rules, unequal servers make it an approximation, unless it is open and \
                 nobody goes on from them. The means are of a whole stay, from entry to exit.",
        )
        .twin("network_sim")
        .parameters([v::arrival_rate().optional(), v::population().at_most(1e7)])
        .parameters(layout::parameters())
        .metrics([Metric::new(
            "load",
            Unit::Plain,
            "the bottleneck's flow ÷ its total service rate",
        )])
        .metrics([Metric::new(
            "throughput",
            Unit::Rate,
            "whole stays per unit time",
        )])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .metrics(layout::station_metrics())
        .metrics(layout::known_metrics())
        .example(
            Record::new()
                .with("arrival_rate", 5)
                .with("service_rates", vec![vec![4.0, 2.0], vec![3.0]])
                .with("counts", vec![vec![1, 2], vec![2]])
                .with("allocation", "random")
                .with("routing", [[0.0, 0.8], [0.2, 0.0]]),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let layout = Layout::from_params(params)?;
        let arrival_rate = params.optional_number("arrival_rate");
        let population = params
            .optional_count("population")
            .filter(|_| arrival_rate != Some(0.0));
        let (throughput, held) = match (population, arrival_rate) {
            (Some(population), _) => {
                let think_time = arrival_rate
                    .map(f64::recip)
                    .or(params.optional_number("think_time"));
                solve_closed(&layout, population, think_time.unwrap_or(0.0))?
            }
            (None, Some(rate)) => (rate, solve_open(&layout, rate)?),
            (None, None) => {
                let help = "arrivals per unit time; or give population".into();
                return Err(Error::Missing {
                    parameter: "arrival_rate".into(),
                    help,
                });
            }
        };
        let mut metrics = report(&layout, throughput, &held);
        let spoils_it = |station: &usize| {
            is_ordered(&layout, *station)
                && (population.is_some() || layout.routing.leads_on(*station))
        };
        if let Some(station) = (0..held.len()).find(spoils_it).filter(|_| throughput > 0.0) {
            metrics.accuracy = Accuracy::Approximation;
            metrics.note(format!(
                "station {station} takes its unequal servers in a fixed order, which has no \
                 product form; allocation=random is exact, and network_sim simulates this rule"
            ));
        }
        Ok(metrics)
    }
}

/// Whether that station is visited, and prefers some of its unequal servers.
fn is_ordered(layout: &Layout, station: usize) -> bool {
    let is_unequal = |fleet: &Fleet| fleet.merged(layout.allocation).fleet.rates.len() > 1;
    layout.allocation.is_ordered()
        && layout.visits[station] > 0.0
        && matches!(&layout.stations[station], Station::Pool(fleet) if is_unequal(fleet))
}

/// Each station is its own pool, at its own flow.
fn solve_open(layout: &Layout, arrival_rate: f64) -> Result<Vec<Held>> {
    layout.check_stable(arrival_rate, &layout.visits, |_| true)?;
    let solve = |(station, visits): (&Station, &f64)| {
        let flow = arrival_rate * visits;
        let fleet = match station {
            Station::Delay(rate) => {
                return Ok(Held {
                    busy: flow / rate,
                    waiting: 0.0,
                });
            }
            Station::Pool(fleet) => fleet,
        };
        let loss = LossSystem::solve(flow, fleet, layout.allocation)?;
        let queue = Queue::new(loss.side, WaitingRoom::unlimited(flow, fleet.total_rate()))?;
        Ok(Held {
            busy: queue.extend(loss.mean_busy(fleet), fleet.servers() as f64),
            waiting: queue.mean_in_queue(),
        })
    };
    layout
        .stations
        .iter()
        .zip(&layout.visits)
        .map(solve)
        .collect()
}

/// The rate with 1, 2, … `most` busy, when every set of servers is weighted by its mean times.
fn unordered_rates(fleet: &Fleet, most: usize) -> Result<Vec<f64>> {
    let times = fleet
        .kinds()
        .map(|(rate, count)| (rate.recip(), count))
        .collect();
    let ratios = symmetric::ratios(times, most, "steps for one station", "use network_sim")?;
    let idle = (1..=fleet.servers()).rev();
    Ok(ratios
        .into_iter()
        .zip(idle)
        .map(|(ratio, idle)| idle as f64 / ratio)
        .collect())
}

/// The same under an order of preference: the rates that give its own law of the number busy at
/// that flow. Where that law is too small to read, the first servers are taken to be the busy ones.
fn ordered_rates(layout: &Layout, fleet: &Fleet, most: usize, flow: f64) -> Result<Vec<f64>> {
    let mut total = 0.0;
    let mut rates = fleet.rate_of_each(layout.allocation);
    for rate in &mut rates {
        total += *rate;
        *rate = total;
    }
    if flow > 0.0 && fleet.servers() <= MOST_FOR_OWN_LAW {
        let loss = LossSystem::solve(flow, fleet, layout.allocation)?;
        let law = loss.distribution(flow, fleet, layout.allocation, fleet.servers())?;
        for (rate, pair) in rates
            .iter_mut()
            .zip(law.windows(2))
            .filter(|(_, pair)| pair[0].min(pair[1]) > 1e-9)
        {
            *rate = flow * pair[0] / pair[1];
        }
    }
    rates.truncate(most);
    Ok(rates)
}

fn solve_closed(layout: &Layout, population: usize, think_time: f64) -> Result<(f64, Vec<Held>)> {
    let stations = || layout.stations.iter().zip(&layout.visits).enumerate();
    let delay_of = |station: &Station, visits: f64| {
        if let Station::Delay(rate) = station {
            visits / rate
        } else {
            0.0
        }
    };
    let delay = think_time
        + stations()
            .map(|(_, (station, &visits))| delay_of(station, visits))
            .sum::<f64>();
    let pools: Vec<(usize, &Fleet)> = stations()
        .filter_map(|(index, station)| match station {
            (Station::Pool(fleet), visits) if *visits > 0.0 => Some((index, fleet)),
            _ => None,
        })
        .collect();
    let solve_at = |throughput: f64| {
        let node_of = |&(index, fleet): &(usize, &Fleet)| {
            let visits = layout.visits[index];
            let most = fleet.servers().min(population);
            // A customer meets the flow of the others.
            let flow = throughput * visits * (1.0 - (population as f64).recip());
            let rates = match is_ordered(layout, index) {
                true => ordered_rates(layout, fleet, most, flow)?,
                false => unordered_rates(fleet, most)?,
            };
            Ok(Node { visits, rates })
        };
        let mut nodes = pools.iter().map(node_of).collect::<Result<Vec<_>>>()?;
        let all_delays = || Node {
            visits: delay,
            rates: (1..=population).map(|present| present as f64).collect(),
        };
        nodes.extend((delay > 0.0).then(all_delays));
        closed::solve(&nodes, population)
    };
    let mut solved = solve_at(0.0)?;
    let rounds = if pools.iter().any(|(index, _)| is_ordered(layout, *index)) {
        2
    } else {
        0
    };
    for _ in 0..rounds {
        solved = solve_at(solved.0)?;
    }
    let (throughput, at_pools) = solved;
    let at_delay = |(_, (station, &visits))| Held {
        busy: throughput * delay_of(station, visits),
        waiting: 0.0,
    };
    let mut held: Vec<Held> = stations().map(at_delay).collect();
    pools
        .iter()
        .zip(at_pools)
        .for_each(|((index, _), found)| held[*index] = found);
    Ok((throughput, held))
}

fn report(layout: &Layout, throughput: f64, held: &[Held]) -> Metrics {
    let by_station = |part: &dyn Fn(&Station, f64, Held) -> f64| {
        let stations = layout.stations.iter().zip(&layout.visits).zip(held);
        stations
            .map(|((station, visits), held)| part(station, throughput * visits, *held))
            .collect::<Vec<_>>()
    };
    let utilization = |station: &Station, _, held: Held| match station {
        Station::Pool(fleet) => held.busy / fleet.servers() as f64,
        Station::Delay(_) => 0.0,
    };
    let response = |station: &Station, flow: f64, held: Held| match flow > 0.0 {
        true => (held.busy + held.waiting) / flow,
        false => station.lone_service_time(layout.allocation),
    };
    let present = by_station(&|_, _, held| held.busy + held.waiting);
    let in_queue = held.iter().map(|held| held.waiting).sum();
    let bottleneck = layout.bottleneck();
    Metrics::exact()
        .with(
            "load",
            bottleneck.map_or(0.0, |(_, most)| throughput / most),
        )
        .with("throughput", throughput)
        .with_means(
            throughput,
            in_queue,
            present.iter().sum(),
            layout.lone_response(),
        )
        .with("station_throughput", by_station(&|_, flow, _| flow))
        .with("station_utilization", by_station(&utilization))
        .with(
            "station_mean_wait",
            by_station(&|_, flow, held| if flow > 0.0 { held.waiting / flow } else { 0.0 }),
        )
        .with("station_mean_response", by_station(&response))
        .with("station_mean_in_system", present)
        .with("bottleneck", bottleneck.map(|(station, _)| station))
        .with("max_throughput", bottleneck.map(|(_, most)| most))
}
