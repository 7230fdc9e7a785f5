//! Numbers that behave as a user of queueing formulas expects. Each change to Rhai's own rules says
//! what it prevents.

use super::convert::{to_dynamic, to_value};
use super::gaps::{self, number};
use super::memory;
use super::outcome::{Outcome, raise};
use crate::failure::bad_input;
use rhai::{
    Array, Blob, Dynamic, Engine, EvalAltResult, FnPtr, ImmutableString, LexError,
    NativeCallContext, Token,
};
use std::any::TypeId;
use std::ops::{Range, RangeInclusive};
use std::sync::{Mutex, PoisonError};

pub fn install(engine: &mut Engine) {
    // Only then are the operators below consulted.
    engine.set_fast_operators(false);
    gaps::install(engine);
    comparisons(engine);
    sorting(engine);
    division_and_powers(engine);
    integers_as_floats(engine);
    refuse_negated_powers(engine);
    bounded_growth(engine);
}

/// Rhai compares floats within a relative epsilon, by which `1e-20 > 0.0` and `inf > 20` are false.
fn comparisons(engine: &mut Engine) {
    macro_rules! exact {
        ($($operator:tt)*) => {$(
            engine.register_fn(stringify!($operator), |a: f64, b: f64| a $operator b);
            engine.register_fn(stringify!($operator), |a: i64, b: f64| (a as f64) $operator b);
            engine.register_fn(stringify!($operator), |a: f64, b: i64| a $operator (b as f64));
        )*};
    }
    exact!(== != < <= > >=);
    // Rhai answers false, by which an unstable row's empty cell would pass `!(wait > limit)`.
    let of_gap = || gaps::error("a number can be ordered only against a number, not ()");
    unordered::<f64, ()>(engine, of_gap);
    unordered::<i64, ()>(engine, of_gap);
    unordered::<(), ()>(engine, of_gap);
    let of_text = || {
        raise(bad_input!(
            "a number can be ordered only against a number, not text"
        ))
    };
    unordered::<f64, ImmutableString>(engine, of_text);
    unordered::<i64, ImmutableString>(engine, of_text);
}

fn unordered<A, B>(engine: &mut Engine, refusal: fn() -> Box<EvalAltResult>)
where
    A: Clone + Send + Sync + 'static,
    B: Clone + Send + Sync + 'static,
{
    for operator in ["<", "<=", ">", ">="] {
        engine.register_fn(operator, move |_: A, _: B| -> Outcome<bool> {
            Err(refusal())
        });
        engine.register_fn(operator, move |_: B, _: A| -> Outcome<bool> {
            Err(refusal())
        });
    }
}

/// Rhai cannot sort integers among floats, and ignores a comparison that fails or gives a float.
fn sorting(engine: &mut Engine) {
    fn sort(items: &mut Array) -> Outcome<()> {
        let mut values = items
            .iter()
            .map(to_value)
            .collect::<Result<Vec<_>, _>>()
            .map_err(raise)?;
        values.sort_by(waitlab_study::compare);
        *items = values.iter().map(to_dynamic).collect();
        Ok(())
    }
    /// By binary insertion, which tolerates a closure that is no consistent order.
    fn sort_with(context: NativeCallContext, items: &mut Array, order: FnPtr) -> Outcome<()> {
        for next in 1..items.len() {
            let mut low = 0;
            let mut high = next;
            while low < high {
                let middle = low.midpoint(high);
                let verdict: Dynamic = order
                    .call_within_context(&context, (items[middle].clone(), items[next].clone()))?;
                let stays_ahead = verdict
                    .as_bool()
                    .or_else(|_| number(&verdict).map(|sign| sign <= 0.0))?;
                if stays_ahead {
                    low = middle + 1
                } else {
                    high = middle
                }
            }
            items[low..=next].rotate_right(1);
        }
        Ok(())
    }
    engine
        .register_fn("sort", sort)
        .register_fn("sort", sort_with)
        .register_fn("sort_by", sort_with);
    engine.register_fn("sort_desc", |items: &mut Array| {
        sort(items).map(|()| items.reverse())
    });
}

/// A quotient that is whole stays an integer, so that it can still index an array.
fn divide(a: i64, b: i64) -> Outcome<Dynamic> {
    match a.checked_rem(b) {
        Some(0) => Ok((a / b).into()),
        _ if b == 0 => Err(raise(bad_input!("division by zero: {a} / 0"))),
        _ => Ok((a as f64 / b as f64).into()),
    }
}

fn power(base: i64, exponent: i64) -> Outcome<Dynamic> {
    let exact = u32::try_from(exponent)
        .ok()
        .and_then(|exponent| base.checked_pow(exponent));
    Ok(exact.map_or_else(|| (base as f64).powf(exponent as f64).into(), Dynamic::from))
}

fn division_and_powers(engine: &mut Engine) {
    for (operator, apply) in [
        ("/", divide as fn(i64, i64) -> Outcome<Dynamic>),
        ("**", power),
    ] {
        engine.register_fn(operator, apply);
        engine.register_raw_fn(
            format!("{operator}="),
            [TypeId::of::<i64>(); 2],
            move |_, operands| {
                *operands[0] = apply(operands[0].as_int()?, operands[1].as_int()?)?;
                Ok(())
            },
        );
    }
    fn not_a_power<A, B>(_: A, _: B) -> Outcome<f64> {
        Err(raise(bad_input!("^ is not a power in Rhai; write **")))
    }
    engine
        .register_fn("^", not_a_power::<i64, i64>)
        .register_fn("^", not_a_power::<f64, i64>);
    engine
        .register_fn("^", not_a_power::<i64, f64>)
        .register_fn("^", not_a_power::<f64, f64>);
    fn which_base<A>(_: A) -> Outcome<f64> {
        Err(raise(bad_input!(
            "log could mean either base; write ln(x), log10(x) or log(x, base)"
        )))
    }
    engine
        .register_fn("log", which_base::<i64>)
        .register_fn("log", which_base::<f64>);
}

fn integers_as_floats(engine: &mut Engine) {
    type Function = fn(f64) -> f64;
    let functions: [(&str, Function); 8] = [
        ("sqrt", f64::sqrt),
        ("exp", f64::exp),
        ("ln", f64::ln),
        ("log10", f64::log10),
        ("sin", f64::sin),
        ("cos", f64::cos),
        ("tan", f64::tan),
        ("tanh", f64::tanh),
    ];
    for (name, function) in functions {
        engine
            .register_fn(name, move |x: i64| function(x as f64))
            .register_fn(name, function);
    }
    // Whole results are integers, so that they can count, index and bound a range.
    let roundings: [(&str, Function); 4] = [
        ("floor", f64::floor),
        ("ceil", f64::ceil),
        ("ceiling", f64::ceil),
        ("round", f64::round),
    ];
    for (name, function) in roundings {
        let whole = move |x: f64| {
            if x.abs() < 9e18 {
                Dynamic::from(function(x) as i64)
            } else {
                x.into()
            }
        };
        engine
            .register_fn(name, whole)
            .register_fn(name, |x: i64| x);
    }
    engine
        .register_fn("to_int", |x: i64| x)
        .register_fn("to_float", |x: f64| x);
    engine
        .register_fn("is_nan", |_: i64| false)
        .register_fn("is_finite", |_: i64| true);
    engine.register_fn("log", |x: Dynamic, base: Dynamic| -> Outcome<f64> {
        Ok(number(&x)?.log(number(&base)?))
    });
}

/// Rhai reads `-2**2` as 4, and mathematics as −4, so the script must say which it means.
fn refuse_negated_powers(engine: &mut Engine) {
    // The depths of brackets at which a minus sign still governs the operand being read.
    let state = Mutex::new((0_usize, Vec::new()));
    #[allow(deprecated, reason = "Rhai marks this as volatile, not as going away")]
    engine.on_parse_token(move |token, _, _| {
        let (depth, negated) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        let is_negated = negated.last() == Some(depth);
        let is_minus = match &token {
            Token::IntegerConstant(whole) => *whole < 0,
            Token::FloatConstant(number) => *number.0 < 0.0,
            other => *other == Token::UnaryMinus,
        };
        match token {
            Token::PowerOf if is_negated => {
                negated.clear();
                return Token::LexError(
                    LexError::Runtime(
                        "a minus sign before ** is ambiguous; write -(x**2) or (-x)**2".into(),
                    )
                    .into(),
                );
            }
            _ if is_minus => negated.extend((!is_negated).then_some(*depth)),
            Token::LeftParen | Token::LeftBracket => *depth += 1,
            Token::RightParen | Token::RightBracket => {
                negated.pop_if(|at| at == depth);
                *depth = depth.saturating_sub(1);
            }
            Token::Identifier(_)
            | Token::Period
            | Token::IntegerConstant(_)
            | Token::FloatConstant(_) => {}
            _ => drop(negated.pop_if(|at| at == depth)),
        }
        token
    });
}

/// These can ask for any amount of memory in one step, before the limit is next looked at.
fn bounded_growth(engine: &mut Engine) {
    engine.register_fn(
        "pad",
        |items: &mut Array, length: i64, item: Dynamic| -> Outcome<()> {
            memory::check((length as f64 - items.len() as f64) * size_of::<Dynamic>() as f64)
                .map_err(raise)?;
            while (items.len() as i64) < length {
                memory::check(0.0).map_err(raise)?;
                items.push(item.clone());
            }
            Ok(())
        },
    );
    fn pad_text(text: &mut ImmutableString, length: i64, filler: impl ToString) -> Outcome<()> {
        memory::check(4.0 * length as f64).map_err(raise)?;
        let missing = (length.max(0) as usize).saturating_sub(text.chars().count());
        text.make_mut()
            .extend(filler.to_string().chars().cycle().take(missing));
        Ok(())
    }
    engine.register_fn(
        "pad",
        |text: &mut ImmutableString, length: i64, filler: char| pad_text(text, length, filler),
    );
    engine.register_fn(
        "pad",
        |text: &mut ImmutableString, length: i64, filler: ImmutableString| {
            pad_text(text, length, filler)
        },
    );
    fn replace_text(text: &mut ImmutableString, old: &str, new: &str) -> Outcome<()> {
        memory::check(text.matches(old).count() as f64 * new.len() as f64).map_err(raise)?;
        *text = text.replace(old, new).into();
        Ok(())
    }
    engine.register_fn("replace", replace_text);
    engine.register_fn(
        "replace",
        |text: &mut ImmutableString, old: char, new: &str| {
            replace_text(text, &old.to_string(), new)
        },
    );
    fn pad_blob(blob: &mut Blob, length: i64, byte: i64) -> Outcome<()> {
        memory::check(length as f64).map_err(raise)?;
        blob.resize(blob.len().max(length.max(0) as usize), byte as u8);
        Ok(())
    }
    let filled = |length: i64, byte: i64| -> Outcome<Blob> {
        let mut blob = Blob::new();
        pad_blob(&mut blob, length, byte).map(|()| blob)
    };
    engine
        .register_fn("pad", pad_blob)
        .register_fn("blob", filled)
        .register_fn("blob", move |length: i64| filled(length, 0));
    // Ranges get the array methods that scripts reach for.
    fn listed(range: impl Clone + Send + Sync + 'static) -> Outcome<Dynamic> {
        to_value(&Dynamic::from(range))
            .map(|value| to_dynamic(&value))
            .map_err(raise)
    }
    engine
        .register_fn("to_array", |range: Range<i64>| listed(range))
        .register_fn("to_array", |range: RangeInclusive<i64>| listed(range));
    for method in ["map", "filter"] {
        for kind in [
            TypeId::of::<Range<i64>>(),
            TypeId::of::<RangeInclusive<i64>>(),
        ] {
            engine.register_raw_fn(
                method,
                [kind, TypeId::of::<FnPtr>()],
                move |context, operands| {
                    let items = to_dynamic(&to_value(operands[0]).map_err(raise)?);
                    context.call_fn::<Dynamic>(method, (items, operands[1].take()))
                },
            );
        }
    }
}
