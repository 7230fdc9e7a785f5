//! Arithmetic on a row's columns, such as `talk+wrap_up` or `0.0002*input+0.025*output`.

use waitlab_data::Sheet;
use waitlab_study::{Result, bad_input};

const MAX_LENGTH: usize = 1000;

pub enum Formula {
    Column(usize),
    Number(f64),
    Operation(char, Box<[Formula; 2]>),
}

/// The column that the text names as a whole. Punctuation is loose in names, but not so loose that
/// `a+b` is the column `a_b`.
pub fn whole_column(sheet: &Sheet, text: &str) -> Option<usize> {
    let place = sheet.column(text).ok()?;
    let name = &sheet.names()[place];
    let is_kept = |sign: char| {
        !text.contains(sign) || name.contains(sign) || sheet.full_name(place).contains(sign)
    };
    let is_balanced = text.matches('(').count() == text.matches(')').count();
    let is_loose =
        ['+', '*', '/'].into_iter().all(is_kept) && is_balanced && !text.starts_with('-');
    (name == text || is_loose).then_some(place)
}

impl Formula {
    /// A whole number alone is a position. In arithmetic it is a number, and `column_2` a position.
    pub fn parse(text: &str, sheet: &Sheet) -> Result<Self> {
        if let Some(place) = whole_column(sheet, text) {
            return Ok(Self::Column(place));
        }
        if !text.contains(['+', '-', '*', '/']) || text.len() > MAX_LENGTH {
            return sheet.column(text).map(Self::Column);
        }
        let mut parser = Parser {
            rest: text.trim(),
            whole: text,
            sheet,
        };
        let formula = parser.sum()?;
        if !parser.rest.is_empty() {
            let rest = parser.rest;
            return Err(bad_input!("in `{text}`, `{rest}` is left over"));
        }
        if formula.columns().is_empty() {
            return Err(bad_input!(
                "`{text}` uses no column; write the second column as column_2"
            ));
        }
        Ok(formula)
    }

    pub fn columns(&self) -> Vec<usize> {
        match self {
            Self::Column(place) => vec![*place],
            Self::Number(_) => Vec::new(),
            Self::Operation(_, sides) => sides.iter().flat_map(Self::columns).collect(),
        }
    }

    /// Whether it only adds and subtracts columns, so that their unit is its own.
    pub fn is_plain_sum(&self) -> bool {
        match self {
            Self::Column(_) => true,
            Self::Number(number) => *number == 0.0,
            Self::Operation(sign, sides) => {
                "+-".contains(*sign) && sides.iter().all(Self::is_plain_sum)
            }
        }
    }

    /// There is none if a cell has none, or after a division by 0.
    #[inline]
    pub fn value(
        &self,
        cell: &mut impl FnMut(usize) -> Result<Option<f64>>,
    ) -> Result<Option<f64>> {
        let (sign, sides) = match self {
            Self::Column(place) => return cell(*place),
            Self::Number(number) => return Ok(Some(*number)),
            Self::Operation(sign, sides) => (sign, sides),
        };
        let both = sides[0].value(cell)?.zip(sides[1].value(cell)?);
        let value = both.map(|(left, right)| match sign {
            '+' => left + right,
            '-' => left - right,
            '*' => left * right,
            _ => left / right,
        });
        Ok(value.filter(|value| value.is_finite()))
    }
}

struct Parser<'a> {
    rest: &'a str,
    whole: &'a str,
    sheet: &'a Sheet,
}

impl Parser<'_> {
    fn take(&mut self, signs: &str) -> Option<char> {
        let sign = self
            .rest
            .chars()
            .next()
            .filter(|first| signs.contains(*first))?;
        self.rest = self.rest[1..].trim_start();
        Some(sign)
    }

    fn chain(&mut self, signs: &str, operand: fn(&mut Self) -> Result<Formula>) -> Result<Formula> {
        let mut left = operand(self)?;
        while let Some(sign) = self.take(signs) {
            left = Formula::Operation(sign, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Formula> {
        self.chain("+-", |parser| parser.chain("*/", Self::operand))
    }

    fn operand(&mut self) -> Result<Formula> {
        let whole = self.whole;
        if self.take("-").is_some() {
            return Ok(Formula::Operation(
                '-',
                Box::new([Formula::Number(0.0), self.operand()?]),
            ));
        }
        if self.take("(").is_none() {
            return self.name_or_number();
        }
        let inner = self.sum()?;
        self.take(")")
            .map(|_| inner)
            .ok_or_else(|| bad_input!("in `{whole}`, a bracket is not closed"))
    }

    /// The longest that fits, since a name may have a hyphen or brackets of its own.
    fn name_or_number(&mut self) -> Result<Formula> {
        let signs = self
            .rest
            .match_indices(['+', '-', '*', '/', ')'])
            .map(|(at, _)| at);
        let ends: Vec<usize> = signs.chain([self.rest.len()]).collect();
        for &end in ends.iter().rev() {
            let text = self.rest[..end].trim();
            let number = text.parse().ok().filter(|number: &f64| number.is_finite());
            let column = || {
                whole_column(self.sheet, text).filter(|_| !text.is_empty() && !text.ends_with('-'))
            };
            if let Some(found) = number
                .map(Formula::Number)
                .or_else(|| column().map(Formula::Column))
            {
                self.rest = &self.rest[end..];
                return Ok(found);
            }
        }
        let whole = self.whole;
        let shortest = self.rest[..ends[0]].trim();
        match self.sheet.column(shortest) {
            Err(error) if !shortest.is_empty() => Err(error),
            _ => Err(bad_input!("in `{whole}`, a column or a number is missing")),
        }
    }
}
