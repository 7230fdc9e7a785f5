//! Three classes and three kinds of server, the fastest first.

use super::open::{Run, System, start};
use rand::RngExt;
use std::collections::VecDeque;

pub const SHARES: [f64; 3] = [0.3, 0.3, 0.4];
pub const RATES: [f64; 3] = [1.5, 1.0, 0.5];
pub const COUNTS: [usize; 3] = [4; 3];
pub const WORK: [f64; 3] = [0.6, 1.0, 1.3];

pub struct Centre {
    /// By kind, and then by class.
    skills: [[u8; 3]; 3],
    has_priorities: bool,
    idle: [usize; 3],
    lines: [VecDeque<f64>; 3],
}

impl Centre {
    pub fn new(skills: [[u8; 3]; 3], has_priorities: bool) -> Self {
        Self {
            skills,
            has_priorities,
            idle: COUNTS,
            lines: Default::default(),
        }
    }
}

impl System for Centre {
    type Place = usize;

    fn arrive(run: &mut Run<Self>, now: f64) {
        let open = run.state_mut();
        let uniform: f64 = open.random.random();
        let class = usize::from(uniform > SHARES[0]) + usize::from(uniform > SHARES[0] + SHARES[1]);
        let centre = &mut open.system;
        match (0..3).find(|&kind| centre.idle[kind] > 0 && centre.skills[kind][class] > 0) {
            Some(kind) => {
                centre.idle[kind] -= 1;
                start(run, now, kind, WORK[class] / RATES[kind]);
            }
            None => centre.lines[class].push_back(now),
        }
    }

    fn finish(run: &mut Run<Self>, now: f64, kind: usize) {
        let open = run.state_mut();
        let centre = &mut open.system;
        let mut firsts = (0..3)
            .filter(|&class| centre.skills[kind][class] > 0)
            .filter_map(|class| Some((class, *centre.lines[class].front()?)));
        let chosen = if centre.has_priorities {
            firsts.next()
        } else {
            firsts.min_by(|a, b| a.1.total_cmp(&b.1))
        };
        if let Some((class, arrived)) = chosen {
            centre.lines[class].pop_front();
            open.waits.total += now - arrived;
            start(run, now, kind, WORK[class] / RATES[kind]);
        } else {
            centre.idle[kind] += 1;
        }
    }
}
