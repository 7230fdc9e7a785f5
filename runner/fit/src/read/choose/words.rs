//! What people call each column.

use waitlab_data::words_of;

pub const ARRIVAL: &[&str] = &[
    "arrival",
    "arrivals",
    "arrived",
    "arrive",
    "created",
    "submit",
    "submitted",
    "entry",
    "entered",
    "queued",
    "enqueued",
    "received",
    "offered",
    "checkin",
    "opened",
    "timestamp",
    "time",
    "t",
    "ts",
    "datetime",
    "interval",
    "slot",
];
pub const START: &[&str] = &["start", "started", "begin", "answered", "answer", "seen"];
pub const END: &[&str] = &[
    "end",
    "ended",
    "finish",
    "finished",
    "done",
    "hangup",
    "completed",
    "departure",
];
pub const SERVICE: &[&str] = &[
    "service",
    "talk",
    "duration",
    "work",
    "handle",
    "handling",
    "aht",
    "elapsed",
    "runtime",
    "processing",
];
pub const WRAP_UP: &[&str] = &["wrap", "wrapup", "acw", "hold"];
pub const WAIT: &[&str] = &["wait", "waiting", "waited", "asa", "delay", "queue"];
pub const SERVER: &[&str] = &["agent", "server", "operator", "worker", "teller"];
pub const COUNT: &[&str] = &[
    "calls", "offered", "count", "arrivals", "volume", "requests", "contacts",
];
pub const OUTCOME: &[&str] = &["outcome", "status", "result", "disposition"];
pub const GAVE_UP: &[&str] = &[
    "abandoned",
    "abandon",
    "lost",
    "hang",
    "hung up",
    "missed",
    "reneged",
];
pub const ELAPSED: &[&str] = &["hour", "arrival", "arrived", "time", "t", "ts", "timestamp"];
pub const CONCURRENCY: &[&str] = &["concurrency", "users", "threads", "clients"];
pub const THROUGHPUT: &[&str] = &["throughput", "tps", "rps", "qps"];

/// Words that may stand beside a role's own without changing its sense.
const FILLERS: &[&str] = &[
    "interval", "time", "date", "at", "of", "in", "up", "call", "calls", "name", "id", "mean",
    "avg", "average", "utc", "local", "s", "sec", "secs", "seconds", "ms", "us", "min", "mins",
    "minutes", "h", "hours", "service", "duration", "n", "number",
];

/// Whether the name has one of the role's words, and no word that could make it something else.
pub fn means(name: &str, role: &[&str]) -> bool {
    let words = words_of(name);
    let is_own = |word: &String| role.contains(&word.as_str());
    let is_filler = |word: &String| FILLERS.contains(&word.as_str());
    // `time` or `duration` says what a column is only if it comes first, or after `call`.
    let leader = words.iter().find(|word| *word != "call");
    let is_told =
        words.iter().any(|word| is_own(word) && !is_filler(word)) || leader.is_some_and(is_own);
    is_told && words.iter().all(|word| is_own(word) || is_filler(word))
}

pub fn is_mean(name: &str) -> bool {
    words_of(name)
        .iter()
        .any(|word| ["mean", "avg", "average", "aht", "asa"].contains(&word.as_str()))
}
