//! Removes the lines that MATLAB and Octave add to a displayed matrix: a common scale factor, and column headers.

use std::borrow::Cow;

/// Joins the matrix's column blocks again, and brackets the result so that a common factor applies to all of it.
pub(crate) fn without_matlab_headers(text: &str) -> Cow<'_, str> {
    if !text.contains('\n') {
        return Cow::Borrowed(text);
    }
    let is_part_header = |line: &str| {
        let words = line.trim_start().strip_prefix("Column").map(|after| after.trim_start_matches('s'));
        words.is_some_and(|after| {
            after.starts_with(' ')
                && (after.contains(" through ")
                    || after.contains(" and ")
                    || after.trim().trim_end_matches(':').parse::<u8>().is_ok())
        })
    };
    let is_factor =
        |line: &str| line.trim().strip_suffix('*').is_some_and(|factor| factor.trim().parse::<f64>().is_ok());
    let Some(first) = text.lines().position(|line| is_part_header(line) || is_factor(line)) else {
        return Cow::Owned(text.replace("(:,:,1)", ""));
    };
    let mut joined: String = text.lines().take(first).flat_map(|line| [line, "\n"]).collect();
    let mut rows: Vec<String> = Vec::new();
    let mut row = 0;
    for line in text.lines().skip(first).filter(|line| !line.trim().is_empty()) {
        if is_factor(line) && rows.is_empty() {
            joined += line;
        } else if is_part_header(line) {
            row = 0;
        } else {
            if row == rows.len() {
                rows.push(String::new());
            }
            rows[row] += " ";
            rows[row] += line;
            row += 1;
        }
    }
    Cow::Owned(format!("{joined} [{}]", rows.join("\n")))
}
