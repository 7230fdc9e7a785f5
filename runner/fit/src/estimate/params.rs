//! A model's parameters, with a warning for each of its assumptions that the log contradicts.

use super::servers::Groups;
use crate::fitted::tidy;
use waitlab_core::{Fleet, Record, Value, short_number};
use waitlab_study::{Message, message, option, setting};

/// What was estimated, and for which model.
pub struct Evidence<'a> {
    pub model: &'static str,
    pub numbers: &'a Record,
    pub groups: &'a Groups,
    pub has_names: bool,
}

impl Evidence<'_> {
    fn number(&self, name: &str) -> Option<f64> {
        self.numbers.get(name).and_then(Value::as_number)
    }

    fn averages_servers(&self) -> bool {
        ["mmc", "ggc"].contains(&self.model)
    }

    fn takes_scv(&self) -> bool {
        !["pool", "mmc", "priority", "skills"].contains(&self.model)
    }

    fn takes_patience(&self) -> bool {
        !["ggc", "pool_approx", "skills"].contains(&self.model)
    }

    pub fn params(&self, warnings: &mut Vec<Message>) -> Record {
        let mut params = Record::new().with("arrival_rate", self.number("arrival_rate"));
        let Some(offered) = self
            .number("arrival_rate")
            .zip(self.number("mean_service"))
            .map(|(rate, mean)| rate * mean)
        else {
            return params;
        };
        let peak = self.number("peak_in_service").map(|peak| peak as usize);
        let unnamed = peak.unwrap_or((offered * (1.0 + 1e-6)) as usize + 1);
        let members = self.groups.members.iter();
        let fleet = Fleet {
            rates: members
                .clone()
                .map(|group| tidy(group.sums.rate()))
                .collect(),
            counts: members
                .map(|group| {
                    if self.has_names {
                        group.servers.len()
                    } else {
                        unnamed
                    }
                })
                .collect(),
        };
        self.check_assumptions(warnings);
        self.check_fleet(&fleet, peak, warnings);
        if self.averages_servers() {
            params.set("service_rate", self.number("service_rate"));
            params.set("servers", fleet.servers());
        } else {
            params.set("service_rates", fleet.rates);
            params.set("counts", fleet.counts);
        }
        let mut copy = |name| params.extend(self.number(name).map(|number| (name, number.into())));
        if self.takes_scv() {
            copy("arrival_scv");
            copy("service_scv");
        }
        if self.takes_patience() {
            copy("patience");
        }
        params
    }

    fn check_assumptions(&self, warnings: &mut Vec<Message>) {
        let model = self.model;
        let instead = |other| message!("; try ", setting("model", other));
        let twin = match model {
            "priority" => "priority_sim",
            "skills" => "skills_sim",
            _ => "pool_sim",
        };
        let services = self.groups.all().map_or(0.0, |all| all.count);
        let scv = self.groups.scv.unwrap_or(1.0);
        if !self.takes_scv() && (scv - 1.0).abs() > f64::max(0.25, 6.0 / services.sqrt()) {
            let scv = short_number(scv, 3);
            let doubt = message!(
                "service times have an SCV of {scv}, where {model} assumes exponential (1)"
            );
            warnings.push(doubt.then(instead(twin)));
        }
        if self.averages_servers() && self.groups.members.len() > 1 {
            warnings.push(message!(
                "the servers differ in speed, where {model} assumes them equal",
                instead("pool")
            ));
        }
        if !self.takes_patience() && self.number("patience").is_some() {
            warnings.push(message!(
                "customers give up, which {model} leaves out",
                instead(twin)
            ));
        }
    }

    fn check_fleet(&self, fleet: &Fleet, peak: Option<usize>, warnings: &mut Vec<Message>) {
        let servers = fleet.servers();
        match peak {
            _ if !self.has_names => {
                let rule = if peak.is_some() {
                    "the most in service at once"
                } else {
                    "the fewest that keep up"
                };
                warnings.push(message!(
                    "no ",
                    option("server"),
                    " was given, so the number of servers is taken as {rule}, ",
                    "{servers}; set the real one"
                ));
            }
            Some(peak) if 5 * peak < 4 * servers => warnings.push(message!(
                "the log names {servers} servers but at most {peak} worked at once; ",
                "set the numbers on duty"
            )),
            Some(peak) if peak >= 2 * servers && peak > 2 => warnings.push(message!(
                "the log names {servers} servers but had {peak} in service at once; ",
                "if a server takes several, use the model concurrent"
            )),
            _ => {}
        }
        let has_patience = self.takes_patience() && self.number("patience").is_some();
        if !has_patience && self.number("arrival_rate") >= Some(fleet.total_rate()) {
            warnings.push(message!(
                "the arrival rate is not below the servers' total rate, ",
                "so the model will be unstable"
            ));
        }
        let servers = self.groups.members.iter().flat_map(|group| &group.servers);
        let scant = servers.filter(|server| server.sums.count < 30.0).count();
        if scant > 0 {
            warnings.push(message!(
                "{scant} of the servers have fewer than 30 services, so their rates are rough"
            ));
        }
    }
}
