//! The same systems on waitlab and on desque.

use crate::on_desque::pool::{self, Design, Shape, Shift};
use crate::on_desque::{Waits, classes, concurrent, dispatch, network, open};
use rand_distr::{Exp, Exp1, Gamma, LogNormal, Weibull};
use waitlab_core::Record;

pub const ARRIVAL_RATE: f64 = 10.8;
/// In each of desque's eight runs.
pub const CUSTOMERS: u64 = 500_000;

pub struct Workload {
    pub name: &'static str,
    pub model: &'static str,
    pub inputs: Record,
    /// The mean that the two must agree on.
    pub metric: &'static str,
    /// One run, from its seed.
    pub on_desque: Box<dyn Fn(u64) -> Waits>,
}

pub fn rates(servers: usize) -> Vec<f64> {
    (0..servers)
        .map(|server| 1.55 - 1.1 * server as f64 / (servers - 1) as f64)
        .collect()
}

/// The benchmark's queue.
pub fn queue() -> Record {
    Record::new()
        .with("arrival_rate", ARRIVAL_RATE)
        .with("service_rates", rates(12))
}

/// Of mean 1 and SCV 2.
pub fn lognormal() -> LogNormal<f64> {
    LogNormal::from_mean_cv(1.0, 2_f64.sqrt()).expect("it is a shape")
}

pub fn with_lognormal_work(inputs: Record) -> Record {
    inputs
        .with("service_distribution", "lognormal")
        .with("service_scv", 2)
}

fn steady<G, W>(
    arrival_rate: f64,
    rates: Vec<f64>,
    each: usize,
    gaps: G,
    work: W,
) -> Design<G, W, Weibull<f64>> {
    let shift = Shift {
        end: f64::INFINITY,
        arrival_rate,
        counts: vec![each; rates.len()],
    };
    Design {
        rates,
        shifts: vec![shift],
        capacity: usize::MAX,
        gaps,
        work,
        patience: None,
    }
}

fn steady_pool(
    name: &'static str,
    inputs: Record,
    design: Design<impl Shape, impl Shape, impl Shape>,
) -> Workload {
    let on_desque = Box::new(move |seed| pool::run(&design, CUSTOMERS, seed));
    Workload {
        name,
        model: "pool_sim",
        inputs,
        metric: "mean_wait",
        on_desque,
    }
}

/// 24 half hours of some 110 calls each, in minutes, with 14 to 26 agents of two speeds.
fn schedule() -> Workload {
    let shift = |index: u32| {
        let level = 1.0 + 0.3 * (f64::from(index) / 3.0).sin();
        Shift {
            end: 30.0 * f64::from(index + 1),
            arrival_rate: 3.7 * level,
            counts: vec![
                (8.0 * level).round() as usize,
                (12.0 * level).round() as usize,
            ],
        }
    };
    let design = Design {
        rates: vec![0.25, 0.16],
        shifts: (0..24).map(shift).collect(),
        capacity: usize::MAX,
        gaps: Exp1,
        work: lognormal(),
        patience: Exp::new(1.0 / 3.0).ok(),
    };
    let shifts = || design.shifts.iter();
    let inputs = Record::new()
        .with("service_rates", design.rates.clone())
        .with("interval_length", 30)
        .with(
            "arrival_rates",
            shifts().map(|shift| shift.arrival_rate).collect::<Vec<_>>(),
        )
        .with(
            "staffing",
            shifts()
                .map(|shift| shift.counts.clone())
                .collect::<Vec<_>>(),
        )
        .with("patience", 3)
        .with("replications", 4096);
    let days = move |seed: u64| {
        let runs = (0..200).map(|day| pool::run(&design, u64::MAX, 200 * seed + day));
        runs.fold(Waits::default(), |sum, day| Waits {
            arrivals: sum.arrivals + day.arrivals,
            admitted: sum.admitted + day.admitted,
            total: sum.total + day.total,
        })
    };
    Workload {
        name: "a schedule of about 20 agents, with lognormal work and patience",
        model: "pool_sim",
        inputs: with_lognormal_work(inputs),
        metric: "mean_wait",
        on_desque: Box::new(days),
    }
}

fn shared_servers() -> Workload {
    let kinds = [
        vec![2.0, 3.4, 4.2, 4.4],
        vec![1.5, 2.55, 2.95],
        vec![1.0, 1.6, 1.7],
    ];
    let counts = [4, 6, 8];
    let inputs = Record::new()
        .with("arrival_rate", 45)
        .with("rate_curves", kinds.clone())
        .with("counts", counts)
        .with("limit", 58)
        .with("customers", 300_000);
    let curves: Vec<_> = kinds
        .into_iter()
        .zip(counts)
        .flat_map(|(curve, count)| vec![curve; count])
        .collect();
    Workload {
        name: "`concurrent_sim`, 18 servers, lognormal work",
        model: "concurrent_sim",
        inputs: with_lognormal_work(inputs),
        metric: "mean_wait",
        on_desque: Box::new(move |seed| {
            concurrent::run(45.0, &curves, lognormal(), CUSTOMERS, seed)
        }),
    }
}

fn open_system<S: open::System>(
    name: &'static str,
    model: &'static str,
    arrival_rate: f64,
    inputs: Record,
    system: impl Fn() -> S + 'static,
) -> Workload {
    Workload {
        name,
        model,
        inputs: with_lognormal_work(inputs)
            .with("arrival_rate", arrival_rate)
            .with("customers", 300_000),
        metric: "mean_wait",
        on_desque: Box::new(move |seed| {
            open::run(system(), arrival_rate, lognormal(), CUSTOMERS, seed)
        }),
    }
}

/// Three classes on 12 servers of three kinds.
fn centre() -> Record {
    Record::new()
        .with("class_shares", classes::SHARES)
        .with("service_rates", classes::RATES)
        .with("counts", classes::COUNTS)
}

/// Three stations with 16 servers in all, and 2.5 visits a stay.
pub fn stations() -> Record {
    Record::new()
        .with("service_rates", network::RATES.to_vec())
        .with("counts", network::COUNTS.to_vec())
        .with("routing", network::ROUTING.to_vec())
}

fn other_systems() -> [Workload; 4] {
    const SKILLS: [[u8; 3]; 3] = [[1, 0, 1], [0, 1, 1], [1, 1, 0]];
    let by_class = || {
        centre()
            .with("class_work", classes::WORK)
            .with("allocation", "fastest")
    };
    let skilled = by_class().with("skills", SKILLS.map(|row| row.map(f64::from)).to_vec());
    let farm = Record::new()
        .with("service_rates", rates(12))
        .with("balancer", "least_requests");
    [
        open_system(
            "`priority_sim`, three classes",
            "priority_sim",
            ARRIVAL_RATE,
            by_class(),
            || classes::Centre::new([[1; 3]; 3], true),
        ),
        open_system(
            "`skills_sim`, two skills each",
            "skills_sim",
            ARRIVAL_RATE,
            skilled,
            || classes::Centre::new(SKILLS, false),
        ),
        open_system(
            "`network_sim`, three stations",
            "network_sim",
            9.0,
            stations(),
            network::Network::new,
        ),
        open_system(
            "`dispatch_sim`, least requests",
            "dispatch_sim",
            ARRIVAL_RATE,
            farm,
            || dispatch::Farm::new(&rates(12)),
        ),
    ]
}

pub fn all() -> Vec<Workload> {
    let long = || queue().with("customers", 1_000_000);
    let plain = || steady(ARRIVAL_RATE, rates(12), 1, Exp1, Exp1);
    let bursty = with_lognormal_work(long())
        .with("arrival_scv", 3)
        .with("patience", 2)
        .with("patience_distribution", "weibull")
        .with("patience_scv", 5);
    let gaps = Gamma::new(1.0 / 3.0, 3.0).expect("it is a shape");
    let large = long()
        .with("arrival_rate", 290)
        .with("service_rates", [1.5, 1.0, 0.5])
        .with("counts", [100; 3]);
    let one_queue = [
        steady_pool("exponential", long(), plain()),
        steady_pool("the same at the default length", queue(), plain()),
        steady_pool(
            "lognormal work, SCV 2",
            with_lognormal_work(long()),
            steady(ARRIVAL_RATE, rates(12), 1, Exp1, lognormal()),
        ),
        steady_pool(
            "the same with gamma arrivals of SCV 3, and Weibull patience of mean 2 and SCV 5",
            bursty,
            Design {
                patience: Weibull::new(1.0, 0.5).ok(),
                ..steady(ARRIVAL_RATE, rates(12), 1, gaps, lognormal())
            },
        ),
        steady_pool(
            "exponential, `capacity=30`",
            long().with("capacity", 30),
            Design {
                capacity: 30,
                ..plain()
            },
        ),
        steady_pool(
            "exponential, 300 servers of three kinds",
            large,
            steady(290.0, vec![1.5, 1.0, 0.5], 100, Exp1, Exp1),
        ),
        schedule(),
        shared_servers(),
    ];
    one_queue.into_iter().chain(other_systems()).collect()
}
