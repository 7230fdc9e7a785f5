//! The labels and units of the columns in a fit's tables.

use waitlab_study::{Quantity, Style, TimeUnit};

/// The style of the column with that name, in any table made from a log.
pub fn style_of(column: &str) -> Option<Style> {
    let time = Quantity::Time(Some(TimeUnit::Second));
    let rate = Quantity::Rate(Some(TimeUnit::Second));
    let ms = Quantity::Time(Some(TimeUnit::Millisecond));
    let (label, quantity) = match column {
        "arrival_rate" => ("Arrival rate", rate),
        "arrival_rate_half_width" => ("Half-width of the arrival rate", rate),
        "service_rate" => ("Service rate", rate),
        "rate_low" => ("Rate at least", rate),
        "rate_high" => ("Rate at most", rate),
        "mean_service" => ("Mean service", time),
        "mean_wait" => ("Mean wait", time),
        "service" => ("Service", time),
        "wait" => ("Wait", time),
        "patience" => ("Patience", time),
        "p_abandon" => ("Give up", Quantity::Share),
        "mean_talk" => ("Mean talk", time),
        "mean_pause" => ("Mean pause", time),
        "predicted_wait" => ("Predicted wait", time),
        "wait_low" => ("Wait at least", time),
        "wait_high" => ("Wait at most", time),
        "wait_error" => ("Error in the wait", time),
        "wait_bias" => ("Too long by", time),
        "abandon_error" => ("Error in giving up", Quantity::Share),
        "predicted_p_abandon" => ("Predicted to give up", Quantity::Share),
        "service_level" => ("Service level", Quantity::Share),
        "predicted_service_level" => ("Predicted service level", Quantity::Share),
        "heads" => ("On duty", Quantity::Plain),
        "share" => ("Share", Quantity::Share),
        "open_days" => ("Days open", Quantity::Plain),
        "service_scv" => ("Service SCV", Quantity::Plain),
        "mean_ttft_ms" => ("TTFT", ms),
        "predicted_ttft_ms" => ("Predicted TTFT", ms),
        "mean_itl_ms" => ("ITL", ms),
        "predicted_itl_ms" => ("Predicted ITL", ms),
        "step_ms" => ("Step (ms)", Quantity::Plain),
        "token_ms" => ("A token (ms)", Quantity::Plain),
        "kv_token_ms" => ("A token of context (ms)", Quantity::Plain),
        "overhead_ms" => ("Overhead (ms)", Quantity::Plain),
        "kv_cache_tokens" => ("KV cache", Quantity::Plain),
        "ttft_error" => ("Error in TTFT", Quantity::Share),
        "itl_error" => ("Error in ITL", Quantity::Share),
        "capacity_error" => ("Error in capacity", Quantity::Share),
        "left_out_ttft_error" => ("TTFT, left out", Quantity::Share),
        "left_out_itl_error" => ("ITL, left out", Quantity::Share),
        "left_out_capacity_error" => ("Capacity, left out", Quantity::Share),
        _ => return None,
    };
    Some(Style::new(label, quantity))
}
