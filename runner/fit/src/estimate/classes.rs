//! Each class's share, work and patience, and the parameters of the models that have classes.

use super::patience::Waits;
use super::servers::{Groups, Services};
use super::settings::Settings;
use super::teams::{self, ByServer, Team};
use crate::customer::Customer;
use crate::fitted::{Section, tidy, tidy_value};
use crate::styles::style_of;
use std::collections::BTreeMap;
use waitlab_core::{Record, Value, short_number};
use waitlab_study::{Error, Message, Result, Table, message, option, setting};

const MAX_CLASSES: usize = 200;
/// The limit that the model `skills` states.
const MAX_SKILL_STATES: f64 = 1e7;

#[derive(Default)]
struct Class {
    arrivals: f64,
    waits: Waits,
    by_server: BTreeMap<String, Services>,
}

impl Class {
    fn services(&self) -> Services {
        self.by_server
            .values()
            .copied()
            .fold(Services::default(), Services::joined)
    }

    /// Infinite if nobody is seen to give up.
    fn patience(&self) -> f64 {
        self.waits
            .patience()
            .map_or(f64::INFINITY, |patience| tidy(patience.mean))
    }
}

#[derive(Default)]
pub struct Classes(BTreeMap<String, Class>);

/// The classes in the order of the parameters.
struct Ordered<'a> {
    names: Vec<&'a String>,
    classes: Vec<&'a Class>,
    shares: Vec<f64>,
    servers: ByServer,
    work: Vec<f64>,
}

impl Classes {
    pub fn add(&mut self, customer: &Customer, server: &str) -> Result<()> {
        let Some(name) = customer.class else {
            return Ok(());
        };
        if !self.0.contains_key(name)
            && self.0.insert(name.into(), Class::default()).is_none()
            && self.0.len() > MAX_CLASSES
        {
            let doubt = message!(
                "the ",
                option("class"),
                " column has more than {MAX_CLASSES} values; is it the right one?"
            );
            return Err(Error::needs("class", doubt));
        }
        let Some(class) = self.0.get_mut(name) else {
            return Ok(());
        };
        class.arrivals += customer.count.unwrap_or(1.0);
        class.waits.add(customer);
        if let Some(service) = customer.service.filter(|_| customer.count != Some(0.0)) {
            match class.by_server.get_mut(server) {
                Some(sums) => sums.add(service, customer.count),
                None => class
                    .by_server
                    .entry(server.into())
                    .or_default()
                    .add(service, customer.count),
            }
        }
        Ok(())
    }

    /// By name; or for priorities, the class that waited least first.
    fn ordered(&self, by_wait: bool) -> Ordered<'_> {
        let mut listed: Vec<(&String, &Class)> = self.0.iter().collect();
        if by_wait {
            let wait = |class: &Class| class.waits.mean().unwrap_or(f64::INFINITY);
            listed.sort_by(|a, b| wait(a.1).total_cmp(&wait(b.1)));
        }
        let (names, classes): (Vec<_>, Vec<&Class>) = listed.into_iter().unzip();
        let arrivals: f64 = classes.iter().map(|class| class.arrivals).sum();
        let shares: Vec<f64> = classes
            .iter()
            .map(|class| tidy(class.arrivals / arrivals))
            .collect();
        let mut servers = ByServer::new();
        for (index, class) in classes.iter().enumerate() {
            for (server, sums) in &class.by_server {
                servers
                    .entry(server.clone())
                    .or_insert_with(|| vec![Services::default(); classes.len()])[index] = *sums;
            }
        }
        Ordered {
            work: teams::class_work(&servers, &shares),
            names,
            classes,
            shares,
            servers,
        }
    }

    /// Their tables. For a model that has classes, this puts them into the parameters too.
    pub fn estimate(
        &self,
        settings: &Settings,
        has_names: bool,
        params: &mut Record,
        warnings: &mut Vec<Message>,
    ) -> Vec<Section> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let has_priorities = settings.model.starts_with("priority");
        let ordered = self.ordered(has_priorities);
        let is_twin = settings.model.ends_with("_sim");
        let same_work = vec![1.0; ordered.work.len()];
        let work = if is_twin || !settings.has_classes() {
            &ordered.work
        } else {
            &same_work
        };
        let teams = teams::teams(&ordered.servers, work, !has_priorities);
        if settings.has_classes() {
            ordered.set_params(settings.model, &teams, has_names, params);
            warnings.extend(ordered.doubts(settings.model, has_names));
            warnings.extend(too_large(settings.model, &teams));
        } else {
            let model = settings.model;
            warnings.push(message!(
                "the parameters for {model} treat all the classes as one"
            ));
        }
        let by_team = if has_names {
            teams::table(&teams, &ordered.names)
        } else {
            Table::default()
        };
        vec![
            Section {
                name: "classes",
                caption: "Classes, in the order of the parameters",
                table: ordered.table().styled(style_of),
            },
            Section {
                name: "skills",
                caption: "Who served what. A class is a skill from a tenth of its usual share",
                table: by_team,
            },
        ]
    }
}

fn too_large(model: &str, teams: &[Team]) -> Option<Message> {
    let states: f64 = teams
        .iter()
        .map(|team| team.names.len() as f64 + 1.0)
        .product();
    (model == "skills" && states > MAX_SKILL_STATES).then(|| {
        message!(
            "skills cannot take so many kinds of server; try ",
            setting("model", "skills_sim")
        )
    })
}

impl Ordered<'_> {
    fn table(&self) -> Table {
        Table::from_records(self.classes.iter().enumerate().map(|(index, class)| {
            let services = Some(class.services()).filter(|sums| sums.count > 0.0);
            Record::new()
                .with("class", self.names[index].clone())
                .with("arrivals", tidy_value(class.arrivals))
                .with("share", self.shares[index])
                .with(
                    "mean_service",
                    services.map(|sums| tidy(sums.rate().recip())),
                )
                .with("work", services.map(|_| tidy(self.work[index])))
                .with("mean_wait", class.waits.mean().map(tidy))
                .with(
                    "p_abandon",
                    tidy(class.waits.leavers / class.arrivals.max(1e-300)),
                )
                .with(
                    "patience",
                    Some(class.patience()).filter(|mean| mean.is_finite()),
                )
        }))
    }

    fn set_params(&self, model: &str, teams: &[Team], has_names: bool, params: &mut Record) {
        params.set("class_shares", self.shares.clone());
        if teams.is_empty() {
            return;
        }
        params.set(
            "service_rates",
            teams.iter().map(|team| tidy(team.rate)).collect::<Vec<_>>(),
        );
        if has_names {
            params.set(
                "counts",
                teams
                    .iter()
                    .map(|team| team.names.len())
                    .collect::<Vec<_>>(),
            );
        }
        if model.starts_with("skills") {
            let row = |team: &Team| {
                team.skills
                    .iter()
                    .map(|&has| i32::from(has))
                    .collect::<Vec<_>>()
            };
            params.set("skills", teams.iter().map(row).collect::<Vec<_>>());
        }
        if !model.ends_with("_sim") {
            return;
        }
        params.set(
            "class_work",
            self.work.iter().copied().map(tidy).collect::<Vec<_>>(),
        );
        let evened = self
            .servers
            .iter()
            .map(|(name, by_class)| (name.clone(), teams::in_work(by_class, &self.work)));
        if let Some(scv) = Groups::new(evened.collect()).scv {
            params.set("service_scv", tidy(scv));
        }
        if params.remove("patience").is_some() {
            params.set(
                "class_patience",
                Value::from(
                    self.classes
                        .iter()
                        .map(|class| class.patience())
                        .collect::<Vec<_>>(),
                ),
            );
        }
    }

    fn doubts(&self, model: &str, has_names: bool) -> Vec<Message> {
        let mut doubts = Vec::new();
        let names = |chosen: &dyn Fn(&Class) -> bool| {
            let named = self
                .names
                .iter()
                .zip(&self.classes)
                .filter(|(_, class)| chosen(class));
            named
                .map(|(name, _)| name.as_str())
                .collect::<Vec<_>>()
                .join(", ")
        };
        if model.starts_with("priority") {
            let order = names(&|_| true);
            doubts.push(message!(
                "a log does not say which class comes first; they are ranked by \
                their mean waits, or else by name: {order}"
            ));
        } else if !has_names {
            doubts.push(message!(
                "no ",
                option("server"),
                " was given, so every server is taken to have every skill"
            ));
        }
        let scant = names(&|class| class.services().count < 30.0);
        if !scant.is_empty() {
            doubts.push(message!(
                "these classes have fewer than 30 services, so their work and \
                their servers are rough: {scant}"
            ));
        }
        let solid = || {
            self.work
                .iter()
                .zip(&self.classes)
                .filter(|(_, class)| class.services().count >= 30.0)
                .map(|(work, _)| *work)
        };
        let spread = solid().fold(0.0, f64::max) / solid().fold(f64::INFINITY, f64::min);
        if !model.ends_with("_sim") && spread > 1.25 {
            let spread = short_number(spread, 2);
            doubts.push(message!(
                "one class has {spread} times the work of another, where {model} assumes them \
                 equal; try ",
                setting("model", format!("{model}_sim"))
            ));
        }
        doubts
    }
}
