//! Moments that a few programs write in ways of their own, put the usual way.

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// ISO's basic form, `20240313T090500Z`.
fn basic(text: &str) -> Option<String> {
    let (date, time) = text.split_once('T')?;
    let (digits, zone) = time.split_at_checked(6)?;
    (date.len() == 8 && is_digits(date) && is_digits(digits)).then(|| {
        let [month, day] = [&date[4..6], &date[6..]];
        let [hour, minute, second] = [0, 2, 4].map(|at| &digits[at..at + 2]);
        format!(
            "{}-{month}-{day} {hour}:{minute}:{second}{zone}",
            &date[..4]
        )
    })
}

/// C's `Wed Mar 13 09:05:00 2024`.
fn year_last(text: &str) -> Option<String> {
    let (rest, year) = text.rsplit_once(' ')?;
    let (date, time) = rest.split_at(rest[..rest.find(':')?].rfind(' ')?);
    (year.len() == 4 && is_digits(year)).then(|| format!("{date} {year}{time}"))
}

/// SAS's `13Mar2024:09:05:00`.
fn unspaced(text: &str) -> Option<String> {
    let [day, month, year] = [text.get(..2)?, text.get(2..5)?, text.get(5..9)?];
    (is_digits(day) && is_digits(year) && !is_digits(month))
        .then(|| format!("{day} {month} {}", &text[5..]))
}

/// Oracle's `13-Mar-24 09.05.00.000000 AM`.
fn dotted(text: &str) -> Option<String> {
    let (date, time) = text.split_once(' ')?;
    (time.matches('.').count() == 3).then(|| format!("{date} {}", time.replacen('.', ":", 2)))
}

/// JavaScript's `… GMT-0500 (Eastern Standard Time)`.
fn remarked(text: &str) -> Option<String> {
    Some(text.strip_suffix(')')?.split_once(" (")?.0.into())
}

pub fn respelled(text: &str) -> Option<String> {
    [basic, remarked, year_last, unspaced, dotted]
        .into_iter()
        .find_map(|form| form(text))
}
