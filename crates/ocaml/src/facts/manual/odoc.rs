//! Reading the markup of a documentation comment: `[code]`, `{!references}`, `{[ blocks ]}`, lists and tags.

use surmise_base::Passage;
use surmise_base::words::{capitalised, longest_backtick_run};

pub(crate) fn passages(comment: &str) -> Vec<Passage> {
    let mut passages = Vec::new();
    let mut rest = comment;
    while let Some((before, code, after)) = first_block(rest) {
        add_prose(before, &mut passages);
        passages.push(Passage::Code(code.trim_matches(['\n', ' ']).to_owned()));
        rest = after;
    }
    add_prose(rest, &mut passages);
    passages
}

/// The text before the first block of code, the block, and the text after it.
fn first_block(text: &str) -> Option<(&str, &str, &str)> {
    let split = |(open, close)| {
        let (before, rest) = text.split_once(open)?;
        let (code, after) = rest.split_once(close)?;
        Some((before, code, after))
    };
    let marks = [("{[", "]}"), ("{@ocaml[", "]}"), ("{v", "v}")];
    marks.into_iter().filter_map(split).min_by_key(|(before, ..)| before.len())
}

fn add_prose(text: &str, passages: &mut Vec<Passage>) {
    // A blank line, a bullet and a tag each start something new.
    let mut pieces: Vec<String> = Vec::new();
    let mut goes_on = false;
    for line in text.lines().map(str::trim) {
        match pieces.last_mut() {
            _ if line.is_empty() => {}
            Some(last) if goes_on && !line.starts_with('@') && bullet(line).is_none() => {
                *last += &format!(" {line}")
            }
            _ => pieces.push(line.to_owned()),
        }
        goes_on = !line.is_empty();
    }
    for piece in pieces {
        match (bullet(&piece), passages.last_mut()) {
            (Some(item), Some(Passage::Bullets(items))) => items.push(inline(item)),
            (Some(item), _) => passages.push(Passage::Bullets(vec![inline(item)])),
            (None, _) => passages.push(Passage::Paragraph(inline(&tagged(&piece)))),
        }
    }
}

fn bullet(line: &str) -> Option<&str> {
    line.strip_prefix("- ").or(line.strip_prefix("+ "))
}

/// A paragraph with its tag, such as `@raise Not_found`, put into words.
fn tagged(paragraph: &str) -> String {
    let Some(tagged) = paragraph.strip_prefix('@') else { return paragraph.to_owned() };
    let (tag, text) = tagged.split_once(' ').unwrap_or((tagged, ""));
    let (name, rest) = text.split_once(' ').unwrap_or((text, ""));
    match tag {
        "raise" | "raises" => format!("Raises [{name}] {rest}"),
        "param" => format!("[{name}]: {rest}"),
        "return" | "returns" => format!("Returns {text}"),
        "since" | "before" | "see" => format!("{} {text}", capitalised(tag)),
        "deprecated" | "author" | "version" => format!("{}: {text}", capitalised(tag)),
        _ => paragraph.to_owned(),
    }
}

/// Prose with its code and references in backticks, and without its marks of style.
fn inline(text: &str) -> String {
    let mut out = String::new();
    let mut open_styles = 0_usize;
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let after = &rest[next.len_utf8()..];
        rest = match next {
            '\\' if after.starts_with(['[', ']', '{', '}', '@']) => {
                out += &after[..1];
                &after[1..]
            }
            '[' if let Some(end) = closing_bracket(after) => {
                out += &in_backticks(&after[..end]);
                &after[end + 1..]
            }
            '{' if let Some((target, after)) =
                after.strip_prefix('!').and_then(|it| it.split_once('}')) =>
            {
                // A part of a reference may say what kind of thing it is, as `val-map` does.
                let parts = target.rsplit(':').next().unwrap_or(target).split('.');
                let parts = parts.map(|it| {
                    it.split_once('-')
                        .filter(|(kind, _)| kind.starts_with(char::is_lowercase))
                        .map_or(it, |(_, name)| name)
                });
                out += &in_backticks(&parts.collect::<Vec<_>>().join("."));
                after
            }
            '{' if let Some(after) = after_style(after) => {
                open_styles += 1;
                after.trim_start()
            }
            '}' if open_styles > 0 => {
                open_styles -= 1;
                after
            }
            _ => {
                out.push(next);
                after
            }
        };
    }
    out.trim().to_owned()
}

/// What follows a mark such as the `b` of `{b bold}`, or the target of a link.
fn after_style(text: &str) -> Option<&str> {
    if text.starts_with("{!") || text.starts_with("{:") {
        return text.split_once('}').map(|(_, after)| after);
    }
    let (mark, after) = text.split_once(' ')?;
    let is_heading = mark.starts_with(|it: char| it.is_ascii_digit())
        && matches!(mark.get(1..2), None | Some(":"));
    (is_heading || ["b", "i", "e", "^", "_", "ul", "ol", "li", "-"].contains(&mark))
        .then_some(after)
}

/// The index of the `]` that ends a piece of code.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.char_indices().find_map(|(index, it)| {
        match it {
            ']' if depth == 0 => return Some(index),
            ']' => depth -= 1,
            '[' => depth += 1,
            _ => {}
        }
        None
    })
}

fn in_backticks(code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code) + 1);
    let pad = if fence.len() > 1 || code.is_empty() { " " } else { "" };
    format!("{fence}{pad}{code}{pad}{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_becomes_prose() {
        let comment = "[hd [a; b]] is {b the first},\nas {!List.val-nth} says.\n\n- one [`A]\n- two\n{[\nhd l\n]}\n@raise Failure if {{:a.org} empty}";
        let paragraph = |text: &str| Passage::Paragraph(text.to_owned());
        let expected = [
            paragraph("`hd [a; b]` is the first, as `List.nth` says."),
            Passage::Bullets(vec!["one `` `A ``".to_owned(), "two".to_owned()]),
            Passage::Code("hd l".to_owned()),
            paragraph("Raises `Failure` if empty"),
        ];
        assert_eq!(passages(comment), expected);
    }

    #[test]
    fn a_mark_that_is_not_closed_stays_text() {
        for text in ["a [b", "{ x = 1 }", "{!a", "é\\", "{[ a"] {
            assert_eq!(passages(text), [Passage::Paragraph(text.to_owned())]);
        }
    }
}
