//! Putting users' text into C, where it must stay text.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Checks that `--name` is safe as the start of a file name and of any C or C++ identifier.
pub fn parse_name(text: &str) -> Result<String, String> {
    const LONGEST: usize = 48;

    let is_word = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric());
    let starts_with_letter = text.starts_with(|first: char| first.is_ascii_alphabetic());
    let lower = text.to_ascii_lowercase();
    if !starts_with_letter || !text.split('_').all(is_word) {
        Err(
            "it must be a C identifier such as `city_map`: an ASCII letter first, \
            then letters and digits, with single `_` between them"
                .into(),
        )
    } else if text.len() > LONGEST {
        Err(format!("it may have at most {LONGEST} characters"))
    } else if lower == "nashveil" || lower.starts_with("nashveil_") {
        Err("the prefix `nashveil` is the library's own".into())
    } else if lower.ends_with("_private") {
        Err("files that end in `_private` are those of a player".into())
    } else if ["stddef", "stdint"].contains(&lower.as_str()) {
        Err(format!("{text}.h would hide the standard header"))
    } else {
        Ok(text.to_owned())
    }
}

/// A named number, on its way to be a macro.
pub struct Constant {
    pub number: usize,
    /// The name as the user wrote it.
    pub text: String,
    /// The end of the macro's name. No other constant of the same list has it.
    pub word: String,
    /// Whether `word` needed a number to be unique.
    pub is_renamed: bool,
}

/// Gives each name a word of its own. If several names look alike in C, all of them get a number. So
/// adding a name can break a build, but never change what a macro means.
pub fn constants(names: impl IntoIterator<Item = (usize, String)>) -> Vec<Constant> {
    let plain = |(number, text): (usize, String)| Constant {
        number,
        word: mangle(&text),
        text,
        is_renamed: false,
    };
    let mut constants: Vec<Constant> = names.into_iter().map(plain).collect();
    let mut uses = FxHashMap::<String, usize>::default();
    for constant in &constants {
        *uses.entry(constant.word.clone()).or_default() += 1;
    }
    let mut taken: FxHashSet<String> = uses.keys().cloned().collect();
    for constant in constants.iter_mut().filter(|it| uses[&it.word] > 1) {
        constant.is_renamed = true;
        while !taken.insert(constant.word.clone()) {
            constant.word = format!("{}_{}", constant.word, constant.number);
        }
    }
    constants
}

/// Capitals and digits with single `_` between them. Accents are dropped, and the letters of other
/// scripts are spelt by their code point.
fn mangle(text: &str) -> String {
    const LONGEST: usize = 64;

    let mut spaced = String::new();
    for character in text.nfkd().filter(|&it| !is_combining_mark(it)) {
        if character.is_ascii_alphanumeric() {
            spaced.push(character.to_ascii_uppercase());
        } else if character.is_alphanumeric() {
            spaced += &format!(" U{:04X} ", u32::from(character));
        } else {
            spaced.push(' ');
        }
    }
    spaced.truncate(LONGEST);
    match spaced.split_whitespace().collect::<Vec<_>>().join("_") {
        word if word.is_empty() => "UNNAMED".to_owned(),
        word => word,
    }
}

/// A string literal of the text's UTF-8, in plain ASCII. It is also safe within a comment: it has no
/// `*`, no trigraph and no line break.
pub fn literal(text: &str) -> String {
    let mut literal = String::from('"');
    for byte in text.bytes() {
        if matches!(byte, b' '..=b'~') && !b"\"\\?*".contains(&byte) {
            literal.push(char::from(byte));
        } else {
            // Unlike a hexadecimal escape, an octal one cannot swallow the digit after it.
            let _ = write!(literal, "\\{byte:03o}");
        }
    }
    literal.push('"');
    literal
}
