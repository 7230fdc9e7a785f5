//! Parameters with which `pool_sim` replays a log, customer by customer.

use super::bursts::Bursts;
use super::servers::Groups;
use super::settings::Settings;
use crate::customer::Customer;
use crate::fitted::tidy;
use std::collections::HashMap;
use waitlab_core::Record;
use waitlab_study::{Error, Message, Result, message, option, setting};

/// A parameter file with more would take too long to read at each use.
const MAX_CUSTOMERS: usize = 2_000_000;

struct Kept {
    arrival: f64,
    /// With the place of the server's name.
    service: Option<(f64, usize)>,
}

#[derive(Default)]
pub struct Replay {
    customers: Vec<Kept>,
    servers: HashMap<String, usize>,
}

impl Replay {
    pub fn add(&mut self, customer: &Customer, server: &str) {
        if self.customers.len() > MAX_CUSTOMERS {
            return;
        }
        let next = self.servers.len();
        let service = customer
            .service
            .map(|time| (time, *self.servers.entry(server.into()).or_insert(next)));
        self.customers.push(Kept {
            arrival: customer.arrival,
            service,
        });
    }

    /// Puts the arrivals and their work in place of the rate and the shapes. Work is 1 on average,
    /// so that the servers keep their rates.
    fn write(mut self, groups: &Groups, params: &mut Record) -> Message {
        let mut rates = vec![0.0; self.servers.len()];
        for group in &groups.members {
            for server in &group.servers {
                rates[self.servers[&server.name]] = group.sums.rate();
            }
        }
        self.customers
            .sort_by(|a, b| a.arrival.total_cmp(&b.arrival));
        let first = self.customers[0].arrival;
        let since_first = |kept: &Kept| ((kept.arrival - first) * 1e6).round() / 1e6;
        let work = |kept: &Kept| {
            kept.service
                .map_or(1.0, |(time, server)| tidy(time * rates[server]))
        };
        for name in ["arrival_rate", "arrival_scv", "service_scv"] {
            params.remove(name);
        }
        params.set(
            "arrival_times",
            self.customers.iter().map(since_first).collect::<Vec<_>>(),
        );
        params.set("work", self.customers.iter().map(work).collect::<Vec<_>>());
        let count = self.customers.len();
        let said = message!("the parameters replay all {count} arrivals");
        match self
            .customers
            .iter()
            .filter(|kept| kept.service.is_none())
            .count()
        {
            0 => said,
            unknown => message!(
                said,
                ", with the mean work for the {unknown} that have no service time"
            ),
        }
    }
}

/// Makes the parameters a replay if that is asked for or the bursts need it, and says what is so.
/// `replay` is absent if the customers were not kept one by one.
pub fn consider(
    replay: Option<Replay>,
    bursts: Option<Bursts>,
    groups: &Groups,
    settings: &Settings,
    params: &mut Record,
) -> Result<Option<Message>> {
    let usable = match replay {
        _ if settings.model != "pool_sim" => Err(message!("needs ", setting("model", "pool_sim"))),
        None => Err(message!("needs a row for each customer")),
        Some(_) if groups.members.is_empty() => Err(message!("needs ", option("service"))),
        Some(replay) if replay.customers.len() > MAX_CUSTOMERS => Err(message!(
            "takes at most {MAX_CUSTOMERS} customers; pick a busy stretch with ",
            option("filter")
        )),
        Some(replay) => Ok(replay),
    };
    let is_strong = bursts.is_some_and(|bursts| bursts.is_strong);
    let too_few = "so this model may ask for too few servers";
    Ok(
        match (
            settings.replay,
            bursts.map(|bursts| bursts.description()),
            usable,
        ) {
            (Some(true), _, Ok(replay)) => Some(replay.write(groups, params)),
            (Some(true), _, Err(why)) => {
                return Err(Error::needs("replay", message!("a replay ", why)));
            }
            (_, None, _) => None,
            (Some(false), Some(bursts), _) => {
                Some(message!(bursts, ", {too_few}; a replay would show them"))
            }
            (None, Some(bursts), Ok(_)) if !is_strong => Some(message!(
                bursts,
                ", {too_few}; ",
                option("replay"),
                " shows them"
            )),
            (None, Some(bursts), Ok(replay)) => {
                Some(message!(bursts, "; so ", replay.write(groups, params)))
            }
            (None, Some(bursts), Err(why)) => Some(message!(
                bursts,
                ", {too_few}; a replay shows them, and ",
                why
            )),
        },
    )
}
