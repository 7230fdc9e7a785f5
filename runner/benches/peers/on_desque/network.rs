//! Three stations, each with two kinds of server, the fastest first.

use super::open::{Run, System, start};
use rand::RngExt;
use std::collections::VecDeque;

pub const RATES: [[f64; 2]; 3] = [[3.0, 1.5], [2.0, 1.0], [4.0, 2.0]];
pub const COUNTS: [[usize; 2]; 3] = [[2, 4], [3, 4], [1, 2]];
pub const ROUTING: [[f64; 3]; 3] = [[0.0, 0.7, 0.1], [0.0, 0.0, 0.6], [0.2, 0.0, 0.0]];

pub struct Network {
    idle: [[usize; 2]; 3],
    lines: [VecDeque<f64>; 3],
}

impl Network {
    pub fn new() -> Self {
        Self {
            idle: COUNTS,
            lines: Default::default(),
        }
    }
}

fn visit(run: &mut Run<Network>, now: f64, station: usize) {
    let network = &mut run.state_mut().system;
    match network.idle[station].iter().position(|&idle| idle > 0) {
        Some(kind) => {
            network.idle[station][kind] -= 1;
            start(run, now, (station, kind), RATES[station][kind].recip());
        }
        None => network.lines[station].push_back(now),
    }
}

impl System for Network {
    type Place = (usize, usize);

    fn arrive(run: &mut Run<Self>, now: f64) {
        visit(run, now, 0);
    }

    fn finish(run: &mut Run<Self>, now: f64, (station, kind): Self::Place) {
        let open = run.state_mut();
        let mut left: f64 = open.random.random();
        if let Some(arrived) = open.system.lines[station].pop_front() {
            open.waits.total += now - arrived;
            start(run, now, (station, kind), RATES[station][kind].recip());
        } else {
            open.system.idle[station][kind] += 1;
        }
        let next = ROUTING[station].iter().position(|share| {
            left -= share;
            left < 0.0
        });
        if let Some(next) = next {
            visit(run, now, next);
        }
    }
}
