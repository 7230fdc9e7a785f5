//! The names of columns, whose case, spaces and punctuation rarely matter.

/// Lower case, with one `_` for each run of anything but letters and digits.
pub fn plain_name(name: &str) -> String {
    let lower = name.to_lowercase();
    let words = lower
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

pub fn same_name(a: &str, b: &str) -> bool {
    let bare = |name| plain_name(name).replace('_', "");
    a == b || (!bare(a).is_empty() && bare(a) == bare(b))
}

/// The words of a name, in lower case. `talkTime`, `talk_time` and `Talk time` have the same.
pub fn words_of(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    plain_name(&spaced).split('_').map(String::from).collect()
}
