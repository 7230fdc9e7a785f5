//! The columns of the formats that a program fixes.

use super::choice::{Choice, Role};
use waitlab_data::{Format, Kind, Sheet};
use waitlab_study::{message, option, setting};

/// Picks the first of the names that the file has, and says whether there was one.
fn pick_any(choice: &mut Choice, sheet: &Sheet, role: Role, names: &[&str]) -> bool {
    let found = names.iter().find_map(|name| sheet.column(name).ok());
    found
        .inspect(|&place| choice.pick(role, &sheet.names()[place]))
        .is_some()
}

fn fixed(picks: &[(Role, &str)]) -> Choice {
    let mut choice = Choice::default();
    picks
        .iter()
        .for_each(|&(role, text)| choice.pick(role, text));
    choice
}

/// Says so if a column shows that the log mixes several queues.
fn mention_mix(choice: &mut Choice, sheet: &Sheet, column: &str) {
    let Ok(place) = sheet.column(column) else {
        return;
    };
    let mut examples = sheet.examples(place);
    if let Some(first) = examples
        .next()
        .filter(|first| examples.any(|other| other != *first))
    {
        let filter = setting("filter", format!("{column}={first}"));
        choice.doubts.push(message!(
            "every {column} is fitted as one; ",
            filter,
            " picks one of them"
        ));
    }
}

/// There is none for a plain table, or one that lacks its format's arrival times.
pub fn choose(sheet: &Sheet, filters: &[String]) -> Option<Choice> {
    use Role::{Abandoned, Arrival, Server, Service, Wait};
    let (mut choice, mixed) = match sheet.format() {
        Format::QueueLog => {
            let picks = [
                (Arrival, "arrival"),
                (Service, "talk"),
                (Wait, "wait"),
                (Server, "agent"),
                (Abandoned, "outcome=abandoned"),
            ];
            (fixed(&picks), "queue")
        }
        // A Q says that it ended in the queue, because the client left or the wait timed out.
        Format::Haproxy => {
            let picks = [
                (Arrival, "time"),
                (Service, "service_ms"),
                (Wait, "queue_ms"),
                (Abandoned, "termination=?Q*"),
            ];
            (fixed(&picks), "backend")
        }
        Format::Jmeter => return Some(jmeter()),
        Format::AccessLog => return access_log(sheet),
        Format::CallRecords => return call_records(sheet),
        Format::Sacct => (sacct(sheet)?, "Partition"),
        _ => return None,
    };
    if filters.is_empty() {
        mention_mix(&mut choice, sheet, mixed);
    }
    Some(choice)
}

fn jmeter() -> Choice {
    let mut choice = fixed(&[(Role::Arrival, "timeStamp"), (Role::Service, "elapsed")]);
    choice.doubts.push(message!(
        "elapsed includes any wait inside the server, so the service is overstated under load"
    ));
    choice
}

fn call_records(sheet: &Sheet) -> Option<Choice> {
    let mut choice = Choice::default();
    pick_any(&mut choice, sheet, Role::Arrival, &["start", "calldate"]).then_some(())?;
    choice.pick(Role::Service, "billsec");
    choice.pick(Role::Wait, "duration-billsec");
    choice.pick(Role::Abandoned, "disposition=NO ANSWER");
    choice.doubts.push(message!(
        "call records hold outgoing calls too, and count a wait as talk once a menu has answered; ",
        "the queue_log is better"
    ));
    Some(choice)
}

fn sacct(sheet: &Sheet) -> Option<Choice> {
    let mut choice = Choice::default();
    pick_any(&mut choice, sheet, Role::Arrival, &["Submit", "Eligible"]).then_some(())?;
    let has_start = pick_any(&mut choice, sheet, Role::Start, &["Start"]);
    if !pick_any(
        &mut choice,
        sheet,
        Role::Service,
        &["Elapsed", "ElapsedRaw"],
    ) && has_start
    {
        pick_any(&mut choice, sheet, Role::End, &["End"]);
    }
    Some(choice)
}

/// nginx writes seconds with three decimals. Apache's whole numbers could be in any unit.
fn access_log(sheet: &Sheet) -> Option<Choice> {
    const NAMES: [&str; 6] = [
        "request_time",
        "rt",
        "duration_us",
        "duration_ms",
        "duration_s",
        "upstream_response_time",
    ];
    let places = || 0..sheet.names().len();
    let time =
        places().find(|&place| matches!(sheet.kinds()[place], Kind::DateTime | Kind::Epoch))?;
    let has_thousandths = |cell: &str| {
        cell.split_once('.')
            .is_some_and(|(_, decimals)| decimals.len() == 3)
    };
    let is_timer = |&place: &usize| {
        let is_unnamed = sheet.names()[place].starts_with("field_");
        is_unnamed
            && sheet.kinds()[place] == Kind::Number
            && sheet.examples(place).all(has_thousandths)
    };
    let named = NAMES.iter().find_map(|name| sheet.column(name).ok());
    let mut choice = Choice::default();
    let time = &sheet.names()[time];
    let Some(place) = named.or_else(|| places().find(is_timer)) else {
        choice.pick(Role::Arrival, time);
        choice.doubts.push(message!(
            "no field is known to be a duration; if one is, give ",
            option("log_format"),
            ", or its position with ",
            option("service"),
            " and ",
            option("unit")
        ));
        return Some(choice);
    };
    let service = &sheet.names()[place];
    // nginx stamps a request as it ends. That shows only if requests outlast the stamp's second.
    let lengths = sheet
        .examples(place)
        .filter_map(|cell| cell.parse::<f64>().ok());
    let is_long = lengths.clone().sum::<f64>() > lengths.count() as f64;
    let is_stamped_late = is_long && !service.starts_with("duration_");
    choice.pick(
        Role::Arrival,
        if is_stamped_late {
            format!("{time}-{service}")
        } else {
            time.clone()
        },
    );
    choice.pick(Role::Service, service);
    if named.is_none() {
        choice.doubts.push(message!(
            "{service} was taken for nginx's $request_time; ",
            option("log_format"),
            " says what it is"
        ));
    }
    Some(choice)
}
