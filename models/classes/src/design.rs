//! Which kinds of server take which classes, and whether they can keep up.

use std::collections::VecDeque;
use waitlab_core::{Error, Parameter, Params, Result};

pub fn skills_parameter(help: &'static str) -> Parameter {
    Parameter::number("skills", help).rows()
}

/// Reads a table with a row for each kind of server and an entry for each class.
pub fn read_table(
    params: &Params,
    name: &str,
    kinds: usize,
    classes: usize,
) -> Result<Vec<Vec<f64>>> {
    let rows = params.rows(name)?;
    if rows.len() == kinds && rows.iter().all(|row| row.len() == classes) {
        return Ok(rows);
    }
    let remedy = format!(
        "give a list for each kind of server ({kinds}), with an entry for each class ({classes})"
    );
    Err(params.invalid(name, remedy))
}

/// Reads `skills`, and refuses a class that none of the servers that exist can take.
pub fn read_skills(params: &Params, counts: &[usize], classes: usize) -> Result<Vec<Vec<f64>>> {
    let skills = read_table(params, "skills", counts.len(), classes)?;
    let is_served = |class: &usize| {
        skills
            .iter()
            .zip(counts)
            .any(|(row, &count)| row[*class] > 0.0 && count > 0)
    };
    match (0..classes).find(|class| !is_served(class)) {
        Some(class) => Err(params.invalid(
            "skills",
            format!(
                "nobody serves class {class} (counting from 0); give it to a kind that has servers"
            ),
        )),
        None => Ok(skills),
    }
}

/// Work routed from classes to kinds of server, by augmenting paths.
struct Routing<'a> {
    can_serve: &'a dyn Fn(usize, usize) -> bool,
    spare: Vec<f64>,
    /// By kind and class.
    flows: Vec<Vec<f64>>,
}

/// How a search reached each kind and each class.
struct Reached {
    kind_from: Vec<Option<usize>>,
    class_from: Vec<Option<usize>>,
}

impl Routing<'_> {
    /// Searches from a class for a kind with room, by way of classes that could move elsewhere.
    fn search(&self, class: usize) -> (Reached, Option<usize>) {
        let classes = self.flows[0].len();
        let mut reached = Reached {
            kind_from: vec![None; self.spare.len()],
            class_from: vec![None; classes],
        };
        let mut open = VecDeque::from([class]);
        while let Some(from) = open.pop_front() {
            for kind in (0..self.spare.len()).filter(|&kind| (self.can_serve)(kind, from)) {
                if reached.kind_from[kind].is_some() {
                    continue;
                }
                reached.kind_from[kind] = Some(from);
                if self.spare[kind] > 0.0 {
                    return (reached, Some(kind));
                }
                for other in
                    (0..classes).filter(|&other| other != class && self.flows[kind][other] > 0.0)
                {
                    if reached.class_from[other].is_none() {
                        reached.class_from[other] = Some(kind);
                        open.push_back(other);
                    }
                }
            }
        }
        (reached, None)
    }

    /// Sends up to `wanted` along the path to that kind, and says how much went.
    fn send(&mut self, reached: &Reached, last: usize, wanted: f64) -> f64 {
        let link = |kind: usize| Some((kind, reached.kind_from[kind]?));
        let earlier = |&(_, class): &(usize, usize)| link(reached.class_from[class]?);
        let path: Vec<_> = std::iter::successors(link(last), earlier).collect();
        let moved = path
            .iter()
            .filter_map(|&(_, class)| Some(self.flows[reached.class_from[class]?][class]));
        let amount = moved.fold(wanted.min(self.spare[last]), f64::min);
        for (kind, class) in path {
            self.flows[kind][class] += amount;
            if let Some(before) = reached.class_from[class] {
                self.flows[before][class] -= amount;
            }
        }
        self.spare[last] -= amount;
        amount
    }
}

/// Refuses a design in which some classes ask more than all who can take them can do.
pub fn check_stable(
    demands: &[f64],
    capacities: &[f64],
    can_serve: &dyn Fn(usize, usize) -> bool,
) -> Result<()> {
    let flows = vec![vec![0.0; demands.len()]; capacities.len()];
    let mut routing = Routing {
        can_serve,
        spare: capacities.to_vec(),
        flows,
    };
    for (class, demand) in demands.iter().enumerate() {
        // A load within rounding of 1 counts as 1.
        let mut wanted = demand * (1.0 + 1e-12);
        while wanted > 0.0 {
            match routing.search(class) {
                (reached, Some(kind)) => wanted -= routing.send(&reached, kind, wanted),
                (reached, None) => return Err(shortage(class, &reached, demands, capacities)),
            }
        }
    }
    Ok(())
}

fn shortage(class: usize, reached: &Reached, demands: &[f64], capacities: &[f64]) -> Error {
    let is_short = |other: &usize| *other == class || reached.class_from[*other].is_some();
    let classes: Vec<usize> = (0..demands.len()).filter(is_short).collect();
    let kinds = (0..capacities.len()).filter(|&kind| reached.kind_from[kind].is_some());
    let part = match classes[..] {
        [class] => format!("class {class} (counting from 0) is short of servers"),
        _ => format!("the classes {classes:?} (counting from 0) are short of servers"),
    };
    Error::Overloaded {
        part,
        demand: classes.iter().map(|&class| demands[class]).sum(),
        capacity: kinds.map(|kind| capacities[kind]).sum(),
        remedy: "add servers that have the skill, or lower the demand".into(),
    }
}
