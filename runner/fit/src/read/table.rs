//! A log's usable rows as a table.

use super::log::customers_of;
use super::opened::Opened;
use crate::options::FitOptions;
use crate::styles::style_of;
use std::collections::HashMap;
use waitlab_core::Value;
use waitlab_data::Source;
use waitlab_study::{Column, Observer, Quantity, Result, Table, TimeUnit, Warned};

/// Names, each kept once. The first place stands for no name.
struct Names {
    values: Vec<Value>,
    codes: HashMap<String, u32>,
}

impl Names {
    fn code(&mut self, name: Option<&str>) -> u32 {
        let Some(name) = name else { return 0 };
        if let Some(&code) = self.codes.get(name) {
            return code;
        }
        let code = self.values.len() as u32;
        self.values.push(name.to_owned().into());
        self.codes.insert(name.into(), code);
        code
    }
}

/// The usable rows in order of arrival: `arrival`, `service`, `wait`, `abandoned`, `server` and any
/// `count` and `class`. There is a warning for each cause of skipping and each doubt.
pub fn read_log(
    source: &Source,
    options: &FitOptions,
    observer: &dyn Observer,
) -> Result<Warned<Table>> {
    let opened = Opened::new(source, options)?;
    let [mut arrivals, mut services, mut waits, mut counts] = [const { Vec::new() }; 4];
    let [mut outcomes, mut servers, mut classes] = [const { Vec::new() }; 3];
    let [mut names, mut class_names] = [(); 2].map(|()| Names {
        values: vec![Value::Empty],
        codes: HashMap::new(),
    });
    let reading = customers_of(&opened, observer, |customer| {
        arrivals.push(customer.arrival);
        services.push(customer.service.unwrap_or(f64::NAN));
        waits.push(customer.wait.unwrap_or(f64::NAN));
        counts.extend(customer.count);
        outcomes.push(u32::from(customer.abandoned));
        servers.push(names.code(customer.server));
        classes.extend(customer.class.map(|name| class_names.code(Some(name))));
        Ok(())
    })?;
    let mut order: Vec<usize> = (0..arrivals.len()).collect();
    order.sort_by(|&a, &b| arrivals[a].total_cmp(&arrivals[b]));
    let mut columns = vec![
        ("arrival", Column::numbers(arrivals)),
        ("service", Column::numbers(services)),
        ("wait", Column::numbers(waits)),
        (
            "abandoned",
            Column::coded(outcomes, vec![false.into(), true.into()]),
        ),
        ("server", Column::coded(servers, names.values)),
    ];
    if opened.options.count.is_some() {
        columns.push(("count", Column::numbers(counts)));
    }
    if opened.options.class.is_some() {
        columns.push(("class", Column::coded(classes, class_names.values)));
    }
    let in_order = |(name, column): (&str, Column)| (name.to_owned(), column.pick(&order));
    let mut table = Table::from_columns(columns.into_iter().map(in_order)).styled(style_of);
    table.style_mut("arrival")?.quantity = match reading.has_clock {
        true => Quantity::Moment,
        false => Quantity::Time(Some(TimeUnit::Second)),
    };
    Ok(Warned {
        value: table,
        warnings: reading
            .chosen
            .into_iter()
            .chain(reading.skipped.lines())
            .chain(reading.warnings)
            .collect(),
    })
}
