//! Names that a person would take for the same.

use unicode_normalization::UnicodeNormalization;

/// `name` without its case, punctuation and width, and with each number spelt one way.
pub(super) fn folded(name: &str) -> String {
    let plain = name.nfkc().collect::<String>().to_lowercase();
    let is_digit = |letter: char| letter.is_ascii_digit();
    let (mut folded, mut rest) = (String::new(), plain.as_str());
    while let Some(first) = rest.chars().next() {
        if !is_digit(first) {
            folded.extend(first.is_alphanumeric().then_some(first));
            rest = &rest[first.len_utf8()..];
            continue;
        }
        // The hyphen of `dock-2` is no sign.
        let before = plain[..plain.len() - rest.len()].strip_suffix('-');
        if before.is_some_and(|it| it.is_empty() || it.ends_with([',', ':'])) {
            folded.push('-');
        }
        let after = rest.trim_start_matches(is_digit);
        folded += rest[..rest.len() - after.len()].trim_start_matches('0');
        folded.push('.');
        rest = after;
        if let Some(decimals) = after.strip_prefix('.') {
            rest = decimals.trim_start_matches(is_digit);
            folded += decimals[..decimals.len() - rest.len()].trim_end_matches('0');
        }
        folded.push(';');
    }
    folded
}
