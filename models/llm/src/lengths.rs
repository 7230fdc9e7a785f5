//! How many tokens the requests have.

use waitlab_core::{Kind, Parameter, Params, Result, Shape};

const MAX_TOKENS: f64 = 1e7;

/// The uniform shape is drawn from this many evenly spaced values.
const UNIFORM_POINTS: u32 = 1024;

/// One request's size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tokens {
    pub input: u32,
    pub output: u32,
}

impl Tokens {
    /// What it holds of the KV cache in its last step.
    #[inline]
    pub fn total(self) -> u64 {
        u64::from(self.input) + u64::from(self.output)
    }
}

/// The lengths of prompts, or of outputs.
pub struct Length {
    pub mean: f64,
    pub scv: f64,
    pub shape: Shape,
    /// Each request's own, if they were listed.
    each: Vec<f64>,
}

pub struct Lengths {
    pub input: Length,
    pub output: Length,
    /// Each request's own, if they were listed.
    pub listed: Vec<Tokens>,
    /// The mean context of a running request. Long outputs run for longer, so they count for more.
    pub context: f64,
}

pub fn parameters() -> impl Iterator<Item = Parameter> {
    [("input", "prompt"), ("output", "output")]
        .into_iter()
        .flat_map(|(what, noun)| {
            let [mut distribution, mut scv, _] =
                Shape::parameters(what, &format!("the {noun} lengths"));
            if let Kind::Choice(names) = &mut distribution.kind {
                names.retain(|name| name != "empirical");
                names.push("uniform".into());
            }
            distribution.help =
                format!("shape of the {noun} lengths; gamma if only an SCV is given").into();
            scv.help = format!("{}; 0 if left out, so that all are alike", scv.help).into();
            let help =
                format!("mean tokens in a request's {noun}, or a list with each request's own");
            let tokens = Parameter::number(format!("{what}_tokens"), help).at_most(MAX_TOKENS);
            [tokens.list(), scv, distribution]
        })
}

fn uniform(params: &Params, what: &str) -> Result<Shape> {
    let name = format!("{what}_scv");
    let scv = params
        .optional_number(&name)
        .filter(|scv| *scv <= 1.0 / 3.0);
    let scv =
        scv.ok_or_else(|| params.invalid(&name, "uniform lengths need one of at most 1/3"))?;
    let reach = (3.0 * scv).sqrt();
    let point =
        |place: u32| 1.0 + reach * (f64::from(2 * place + 1) / f64::from(UNIFORM_POINTS) - 1.0);
    Ok(Shape::Empirical((0..UNIFORM_POINTS).map(point).collect()))
}

impl Length {
    fn read(params: &Params, what: &str, is_listed: bool, notes: &mut Vec<String>) -> Result<Self> {
        let name = format!("{what}_tokens");
        let each = params.numbers(&name)?;
        let is_bad = |tokens: &f64| *tokens < 1.0 || (is_listed && tokens.fract() != 0.0);
        if let Some(place) = each.iter().position(is_bad) {
            let entry = if each.len() > 1 {
                format!("{name}[{place}]")
            } else {
                name
            };
            let remedy = match each[place] < 1.0 {
                true => "a request has at least 1 token of prompt and 1 of output; give 1 or more",
                false => "where requests are listed, give whole numbers",
            };
            return Err(waitlab_core::Error::invalid(entry, each[place], remedy));
        }
        let distribution = format!("{what}_distribution");
        let shaping = [format!("{what}_scv"), distribution.clone()]
            .into_iter()
            .find(|name| params.has(name));
        let shape = match shaping {
            Some(name) if is_listed => {
                return Err(params.invalid(&name, "the lists of tokens decide it; leave it out"));
            }
            Some(_) if params.text(&distribution) == Ok("uniform") => uniform(params, what)?,
            Some(_) => Shape::from_params(params, what, notes)?,
            None => Shape::Deterministic,
        };
        let mean = each.iter().sum::<f64>() / each.len() as f64;
        let spread: f64 = each
            .iter()
            .map(|tokens| (tokens / mean - 1.0).powi(2))
            .sum();
        let scv = shape.scv() + spread / each.len() as f64;
        Ok(Self {
            mean,
            scv,
            shape,
            each,
        })
    }

    /// A single value stands for every request.
    fn of_request(&self, request: usize) -> u32 {
        self.each[request.min(self.each.len() - 1)] as u32
    }
}

impl Lengths {
    pub fn from_params(params: &Params, notes: &mut Vec<String>) -> Result<Self> {
        let count = |name| params.get(name).map_or(1, |value| value.items().len());
        let inputs = count("input_tokens");
        let outputs = count("output_tokens");
        if inputs != outputs && inputs.min(outputs) > 1 {
            let remedy =
                format!("it lists {outputs} requests and input_tokens {inputs}; give as many");
            return Err(params.invalid("output_tokens", remedy));
        }
        let requests = inputs.max(outputs);
        let input = Length::read(params, "input", requests > 1, notes)?;
        let output = Length::read(params, "output", requests > 1, notes)?;
        let mut context = input.mean + output.mean * (1.0 + output.scv) / 2.0;
        let mut listed = Vec::new();
        if requests > 1 {
            listed.extend((0..requests).map(|request| Tokens {
                input: input.of_request(request),
                output: output.of_request(request),
            }));
            let held = |each: &Tokens| {
                f64::from(each.output) * (f64::from(each.input) + f64::from(each.output) / 2.0)
            };
            context = listed.iter().map(held).sum::<f64>() / (output.mean * requests as f64);
        }
        Ok(Self {
            input,
            output,
            listed,
            context,
        })
    }

    /// A cache smaller than this serves no listed request, or not the mean one.
    pub fn least_room(&self) -> f64 {
        let smallest = self.listed.iter().map(|each| each.total()).min();
        smallest.map_or(self.input.mean.ceil() + self.output.mean.ceil(), |total| {
            total as f64
        })
    }

    pub fn vary(&self) -> bool {
        self.input.scv > 0.0 || self.output.scv > 0.0
    }
}
