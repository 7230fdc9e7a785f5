//! A queue at each server. An arrival joins one of the shortest, at random.

use super::open::{Run, System, start};
use rand::RngExt;
use std::collections::VecDeque;

pub struct Farm {
    mean_times: Vec<f64>,
    present: Vec<u32>,
    lines: Vec<VecDeque<f64>>,
}

impl Farm {
    /// For up to 64 servers.
    pub fn new(rates: &[f64]) -> Self {
        Self {
            mean_times: rates.iter().map(|rate| rate.recip()).collect(),
            present: vec![0; rates.len()],
            lines: vec![VecDeque::new(); rates.len()],
        }
    }
}

impl System for Farm {
    type Place = usize;

    fn arrive(run: &mut Run<Self>, now: f64) {
        let open = run.state_mut();
        let farm = &mut open.system;
        let fewest = farm.present.iter().copied().min().unwrap_or(0);
        let mut tied = farm.present.iter().rev().fold(0_u64, |bits, &present| {
            bits << 1 | u64::from(present == fewest)
        });
        for _ in 0..open.random.random_range(0..tied.count_ones()) {
            tied &= tied - 1;
        }
        let server = tied.trailing_zeros() as usize;
        farm.present[server] += 1;
        if fewest == 0 {
            let mean_time = farm.mean_times[server];
            start(run, now, server, mean_time);
        } else {
            farm.lines[server].push_back(now);
        }
    }

    fn finish(run: &mut Run<Self>, now: f64, server: usize) {
        let open = run.state_mut();
        open.system.present[server] -= 1;
        if let Some(arrived) = open.system.lines[server].pop_front() {
            open.waits.total += now - arrived;
            let mean_time = open.system.mean_times[server];
            start(run, now, server, mean_time);
        }
    }
}
