//! Keeps users' text as text in every output language.

/// One line with no control characters, which XML forbids and terminals obey.
pub fn printable(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter),
        " ",
    )
}

/// For HTML and SVG, in content or in a quoted attribute.
pub fn markup(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

/// A spreadsheet runs a cell that starts like a formula, so such text gets a leading apostrophe.
pub fn csv(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    let guard = if is_formula || text.starts_with(['\t', '\r']) {
        "'"
    } else {
        ""
    };
    match text.contains([',', '"', '\n', '\r', ';', '\t']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// For a paragraph or a cell of Markdown.
pub fn markdown(text: &str) -> String {
    let letters: Vec<char> = printable(text).trim().chars().collect();
    let is_wordlike = |index: Option<usize>| {
        index
            .and_then(|index| letters.get(index))
            .is_some_and(|letter| letter.is_alphanumeric())
    };
    let leading_digits = letters
        .iter()
        .take_while(|letter| letter.is_ascii_digit())
        .count();
    let mut escaped = String::new();
    for (index, &letter) in letters.iter().enumerate() {
        let is_special = match letter {
            '\\' | '`' | '*' | '[' | ']' | '|' | '#' | '~' | '$' => true,
            '_' => !(is_wordlike(index.checked_sub(1)) && is_wordlike(Some(index + 1))),
            // These start a list or a rule.
            '-' | '+' | '=' => index == 0 && !is_wordlike(Some(1)),
            '.' | ')' => {
                index == leading_digits
                    && index > 0
                    && letters.get(index + 1).is_none_or(|next| *next == ' ')
            }
            _ => false,
        };
        match letter {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            _ => escaped.extend(is_special.then_some('\\').into_iter().chain([letter])),
        }
    }
    escaped
}

/// For a cell of a LaTeX table.
pub fn latex(text: &str) -> String {
    let escape = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a row's \\ these would be read as its options.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        // pdfLaTeX stops at these, and queueing tables are full of them.
        _ => {
            let symbols = [
                ('λ', "lambda"),
                ('μ', "mu"),
                ('ρ', "rho"),
                ('α', "alpha"),
                ('β', "beta"),
                ('γ', "gamma"),
                ('π', "pi"),
                ('σ', "sigma"),
                ('θ', "theta"),
                ('τ', "tau"),
                ('δ', "delta"),
                ('ε', "varepsilon"),
                ('Δ', "Delta"),
                ('Σ', "Sigma"),
                ('∞', "infty"),
                ('≈', "approx"),
                ('≤', "le"),
                ('≥', "ge"),
                ('±', "pm"),
                ('µ', "mu"),
            ];
            let symbol = symbols
                .iter()
                .find(|(symbol, _)| *symbol == letter)
                .map(|(_, name)| format!("$\\{name}$"));
            symbol.unwrap_or(if letter == '−' {
                "$-$".into()
            } else {
                letter.into()
            })
        }
    };
    printable(text).chars().map(escape).collect()
}
