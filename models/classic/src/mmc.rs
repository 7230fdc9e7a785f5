use waitlab_core::math::loss::fractional_loss;
use waitlab_core::math::{ErlangLoss, Queue, ServerSide, Taker, WaitingRoom};
use waitlab_core::{
    Accuracy, Declaration, Metrics, Model, Params, Record, Result, Room, vocabulary as v,
};

/// Stands for infinitely many servers. No load that can be solved keeps so many busy.
const ENDLESS: f64 = 1e15;

/// Equal exponential servers: Erlang A, B and C, M/M/c/K and finite populations.
pub struct Mmc;

impl Model for Mmc {
    fn declare(&self) -> Declaration {
        Declaration::new(
            "mmc",
            "Equal exponential servers: Erlang A, B and C, M/M/c/K, finite population",
        )
        .about(
            "Poisson arrivals, first come first served. As it stands it is Erlang C; with \
             capacity = servers, Erlang B; with patience, Erlang A. A capacity, a patience or a \
             population makes any load stable. Patience may have any shape. A fraction of a \
             server is read by the continuous form of Erlang B, and is marked as an approximation \
             since no real system has one. It takes no population or states, and the whole places \
             that it \
             leaves of a capacity are those to wait in. servers = inf is M/M/∞.",
        )
        .twin("pool_sim")
        .parameters([
            v::arrival_rate(),
            v::service_rate(),
            v::servers().or_fraction().or_infinity(),
        ])
        .parameters([v::capacity().or_fraction(), v::patience(), v::population()])
        .parameters([v::wait_target(), v::quantile(), v::states()])
        .parameters(v::patience_shape())
        .standard_metrics(&[
            "load",
            "utilization",
            "throughput",
            "p_empty",
            "p_wait",
            "p_block",
            "p_abandon",
        ])
        .standard_metrics(&[
            "mean_in_queue",
            "mean_in_system",
            "mean_wait",
            "mean_response",
        ])
        .standard_metrics(&["service_level", "wait_quantile", "distribution"])
        .metrics([v::metric("response_quantile")
            .asked_by("quantile")
            .appended()])
        .example(
            Record::new()
                .with("arrival_rate", 10.8)
                .with("service_rate", 1)
                .with("servers", 12)
                .with("wait_target", 0.5),
        )
    }

    fn evaluate(&self, params: &Params) -> Result<Metrics> {
        let arrival_rate = params.number("arrival_rate")?;
        let service_rate = params.number("service_rate")?;
        let servers = params.number("servers")?;
        let mut metrics = Metrics::exact();
        let room = Room::from_params(params, &mut metrics.notes)?;
        // Servers beyond the population never work.
        let used = servers.min(room.population.map_or(ENDLESS, |sources| sources as f64));
        let waiting_room = WaitingRoom {
            places: read_places(params, servers)?,
            ..WaitingRoom::behind(&room, arrival_rate, used as usize, used * service_rate)
        };
        let loss = ErlangLoss {
            arrival_rate,
            service_rate,
            servers: used as u64,
            population: room.population.map(|sources| sources as u64),
        };
        let (side, busy_in_loss, empty_in_loss) = if servers.fract() > 0.0 {
            metrics.accuracy = Accuracy::Approximation;
            solve_fraction(params, &loss, servers)?
        } else {
            loss.solve()?
        };
        let queue = Queue::with_patience(side, waiting_room, room.patience.as_ref())?;
        let busy = queue.extend(busy_in_loss, used);
        let offered_rate = room.population.map_or(arrival_rate, |_| queue.offered_rate);
        let metrics = metrics
            .with("load", offered_rate / (servers * service_rate))
            .with("utilization", busy / servers)
            .with("throughput", busy * service_rate)
            .with("p_empty", queue.extend(empty_in_loss, 0.0));
        let mut metrics = queue.add_waits(metrics, params, busy, 1.0 / service_rate)?;
        if let Some(states) = params.optional_count("states") {
            let in_loss = loss.distribution(states)?;
            metrics.add(
                "distribution",
                queue.distribution(&in_loss, used as usize, states),
            );
        }
        if params.is_given("quantile") {
            let taker = Taker {
                rate: service_rate,
                at_once: 1.0,
                after_wait: 1.0,
            };
            metrics.add(
                "response_quantile",
                queue.response_quantile(params.number("quantile")?, &[taker])?,
            );
        }
        Ok(metrics)
    }
}

/// How many can wait, if there is a `capacity`: the whole places that the servers leave.
#[inline]
fn read_places(params: &Params, servers: f64) -> Result<Option<u64>> {
    let Some(capacity) = params.optional_number("capacity") else {
        return Ok(None);
    };
    let places = capacity - servers;
    let remedy = if servers.fract() == 0.0 && capacity.fract() != 0.0 {
        "give a whole number, as the servers are".into()
    } else if servers.is_infinite() {
        "it leaves no use for servers = inf; set servers to it instead".into()
    } else if places < -1e-9 {
        format!("it counts those in service, so give at least the number of servers, {servers}")
    } else {
        return Ok(Some((places + 1e-9) as u64));
    };
    Err(params.invalid("capacity", remedy))
}

fn solve_fraction(
    params: &Params,
    loss: &ErlangLoss,
    servers: f64,
) -> Result<(ServerSide, f64, f64)> {
    match ["population", "states"]
        .into_iter()
        .find(|name| params.has(name))
    {
        Some(name) => Err(params.invalid("servers", format!("{name} needs a whole number"))),
        None => Ok(fractional_loss(
            loss.arrival_rate,
            loss.service_rate,
            servers,
        )),
    }
}
