//! A random log, written in random dialects, gives one fit.

use crate::*;
use flate2::{Compression, write::GzEncoder};
use proptest::prelude::*;
use std::io::Write;
use waitlab_testkit::seeded;

/// 9:00 on 13 March 2024.
const OPENING: u32 = 1_710_320_400;

#[derive(Clone, Debug)]
struct Call {
    /// Seconds since the opening.
    time: u32,
    /// In tenths of a second.
    talk: u32,
    agent: &'static str,
}

#[derive(Clone, Debug)]
struct Style {
    container: usize,
    time: usize,
    duration: usize,
    layout: usize,
    encoding: usize,
    is_reversed: bool,
    has_total: bool,
    is_packed: bool,
}

fn calls() -> impl Strategy<Value = Vec<Call>> {
    let agent = prop::sample::select(&["Zoë", "Ann Lee", "O'Neil, José"][..]);
    prop::collection::vec((1..900_u32, 1..50_000_u32, agent), 40..100).prop_map(|draws| {
        let mut time = 0;
        let call = |(gap, talk, agent)| {
            time = (time + gap) % 50_000;
            Call { time, talk, agent }
        };
        draws.into_iter().map(call).collect()
    })
}

fn styles() -> impl Strategy<Value = Style> {
    let forms = (0..7_usize, 0..7_usize, 0..6_usize, 0..5_usize, 0..5_usize);
    (forms, any::<[bool; 3]>()).prop_map(|(forms, [is_reversed, has_total, is_packed])| {
        let (container, time, duration, layout, encoding) = forms;
        Style {
            container,
            time,
            duration,
            layout,
            encoding,
            is_reversed,
            has_total,
            is_packed,
        }
    })
}

impl Style {
    fn time(&self, call: &Call) -> String {
        let hour = 9 + call.time / 3600;
        let rest = format!("{:02}:{:02}", call.time / 60 % 60, call.time % 60);
        match self.time {
            0 => format!("2024-03-13 {hour:02}:{rest}"),
            1 => format!("2024-03-13T{hour:02}:{rest}.000-05:00"),
            2 => format!(
                "3/13/2024 {}:{rest} {}",
                (hour + 11) % 12 + 1,
                if hour < 12 { "AM" } else { "PM" }
            ),
            3 => format!("13.03.2024 {hour}.{}", rest.replace(':', ".")),
            4 => format!("13/Mar/2024:{hour:02}:{rest} +0100"),
            5 => (OPENING + call.time).to_string(),
            _ => format!("{}000", OPENING + call.time),
        }
    }

    fn duration(&self, call: &Call) -> String {
        let whole = call.talk / 10;
        let tenths = call.talk % 10;
        let clock = format!(
            "{:02}:{:02}:{:02}.{tenths}",
            whole / 3600,
            whole / 60 % 60,
            whole % 60
        );
        match self.duration {
            0 => format!("{whole}.{tenths}"),
            1 => format!("{whole},{tenths}"),
            2 => clock,
            3 => format!("0-{clock}"),
            4 => format!("{}m {}.{tenths}s", whole / 60, whole % 60),
            _ => format!("PT{whole}.{tenths}S"),
        }
    }

    fn as_json(&self, rows: &[[String; 3]]) -> String {
        let object = |[time, talk, agent]: &[String; 3]| {
            let call = serde_json::json!({"talk": talk, "agent": agent});
            serde_json::json!({"time": time, "call": call})
        };
        match self.container {
            5 => rows
                .iter()
                .map(|row| format!("{}\n", object(row)))
                .collect(),
            _ => format!(
                "{:#}",
                rows.iter().map(object).collect::<serde_json::Value>()
            ),
        }
    }

    fn as_table(&self, rows: &[[String; 3]]) -> String {
        let line = |cells: [&str; 3]| match [",", ";", "\t", "|"].get(self.container) {
            Some(mark) => {
                cells
                    .map(|cell| {
                        if cell.contains(mark) {
                            format!("\"{cell}\"")
                        } else {
                            cell.into()
                        }
                    })
                    .join(mark)
                    + "\n"
            }
            None => cells.map(|cell| format!("{cell:40} ")).concat() + "\n",
        };
        let header = line(["Time", "Talk", "Agent"]);
        let mut text = match self.layout {
            _ if self.container == 4 => header + &line(["-".repeat(40).as_str(); 3]),
            0 => header,
            1 => format!("Calls in March\n\n{header}"),
            2 => line(["When", "Call", "Call"]) + &header,
            3 => header + &line(["", "(s)", ""]),
            _ => String::new(),
        };
        text.extend(
            rows.iter()
                .map(|row| line(row.each_ref().map(String::as_str))),
        );
        if self.has_total {
            text += &line(["Total", "99999", ""]);
        }
        text
    }

    fn bytes(&self, calls: &[Call]) -> Vec<u8> {
        let mut rows: Vec<_> = calls
            .iter()
            .map(|call| [self.time(call), self.duration(call), call.agent.into()])
            .collect();
        if self.is_reversed {
            rows.reverse();
        }
        let text = if self.container < 5 {
            self.as_table(&rows)
        } else {
            self.as_json(&rows)
        };
        let bytes = match self.encoding {
            0 => text.into_bytes(),
            1 => format!("\u{feff}{text}").replace('\n', "\r\n").into_bytes(),
            2 => format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            3 => text.replace('\n', "\r").into_bytes(),
            _ => text.chars().map(|letter| letter as u8).collect(),
        };
        if !self.is_packed {
            return bytes;
        }
        let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
        packer.write_all(&bytes).unwrap();
        packer.finish().unwrap()
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_dialect_gives_the_same_fit(calls in calls(), style in styles()) {
        let row = |call: &Call| {
            format!(
                "{},{},\"{}\"",
                OPENING + call.time,
                f64::from(call.talk) / 10.0,
                call.agent
            )
        };
        let by_name = "arrival=time; service=talk; server=agent";
        let plain = found(file("time,talk,agent", calls.iter().map(row)), by_name);
        let has_no_header = style.container < 4 && style.layout == 4;
        let given = if has_no_header {
            "arrival=1; service=2; server=3"
        } else {
            by_name
        };
        let styled = found(style.bytes(&calls), given);
        let mean = calls
            .iter()
            .map(|call| f64::from(call.talk) / 10.0)
            .sum::<f64>()
            / calls.len() as f64;
        styled
            .is("arrivals", calls.len() as f64)
            .is("mean_service", mean);
        for (name, value) in plain.0.numbers.iter() {
            styled.is(name, value.as_number().unwrap());
        }
        for [section, name] in [
            ["servers", "name"],
            ["by_time_of_day", "arrivals"],
            ["by_time_of_day", "time"],
        ] {
            assert_eq!(styled.column(section, name), plain.column(section, name));
        }
    }
}
