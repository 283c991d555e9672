//! Writing Markdown or plain text in which the user's own text stays text.
//!
//! Nothing is escaped with a backslash, since Neovim draws those. What a renderer could take for
//! markup is written as code instead, which every editor draws as it stands.

use surmise_base::Passage;
use surmise_base::words::{longest_backtick_run, printable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    Markdown,
    PlainText,
}

pub(crate) struct Writer {
    markup: Markup,
    blocks: Vec<String>,
}

impl Writer {
    pub(crate) fn new(markup: Markup) -> Writer {
        Writer { markup, blocks: Vec::new() }
    }

    pub(crate) fn code_block(&mut self, language: &str, code: &str) {
        let fence = "`".repeat(longest_backtick_run(code).max(2) + 1);
        self.blocks.push(match self.markup {
            Markup::Markdown => format!("{fence}{language}\n{code}\n{fence}"),
            Markup::PlainText => code.to_owned(),
        });
    }

    pub(crate) fn paragraph(&mut self, prose: &str) {
        self.blocks.push(self.prose(prose));
    }

    pub(crate) fn bullets(&mut self, items: impl Iterator<Item = String>) {
        let lines: Vec<_> = items.map(|item| format!("- {}", self.prose(&item))).collect();
        if !lines.is_empty() {
            self.blocks.push(lines.join("\n"));
        }
    }

    pub(crate) fn rule(&mut self) {
        if self.markup == Markup::Markdown {
            self.blocks.push("---".to_owned());
        }
    }

    pub(crate) fn passage(&mut self, language: &str, passage: &Passage) {
        // At the start of a line, more marks mean something to a renderer than in its middle.
        let is_safe = |text: &String| {
            text.starts_with(|it: char| it.is_alphabetic() || "`\"(".contains(it))
                && !text.starts_with("```")
        };
        match passage {
            Passage::Paragraph(text) if is_safe(text) => self.paragraph(text),
            Passage::Paragraph(text) => self.user_text(text),
            Passage::Bullets(items) if items.iter().all(is_safe) => {
                self.bullets(items.iter().cloned())
            }
            Passage::Bullets(items) => self.user_text(&format!("- {}", items.join("\n- "))),
            Passage::Code(code) => self.code_block(language, code),
        }
    }

    /// Shown as it was written, whatever it holds, and with its line breaks.
    pub(crate) fn user_text(&mut self, text: &str) {
        match self.markup {
            Markup::PlainText => self.blocks.push(text.to_owned()),
            Markup::Markdown if text.lines().all(is_plain_line) => {
                self.blocks.push(text.lines().collect::<Vec<_>>().join("  \n"));
            }
            Markup::Markdown => self.code_block("text", text),
        }
    }

    pub(crate) fn finish(self) -> String {
        printable(&self.blocks.join("\n\n")).into_owned()
    }

    /// Keeps code spans and disarms everything around them.
    fn prose(&self, prose: &str) -> String {
        if self.markup == Markup::PlainText {
            return prose.to_owned();
        }
        let prose = prose.replace('\n', " ");
        let mut out = String::new();
        let mut rest = prose.as_str();
        while let Some(start) = rest.find('`') {
            let Some(length) = code_span_length(&rest[start..]) else { break };
            append(&mut out, &disarmed(&rest[..start]));
            append(&mut out, &rest[start..start + length]);
            rest = &rest[start + length..];
        }
        append(&mut out, &disarmed(rest));
        out
    }
}

/// The length of the code span that `text` starts with: it ends at a run of as many backticks.
fn code_span_length(text: &str) -> Option<usize> {
    let run_at = |from: usize| text[from..].bytes().take_while(|&byte| byte == b'`').count();
    let fence = run_at(0);
    let mut end = fence;
    loop {
        end += text[end..].find('`')?;
        let run = run_at(end);
        end += run;
        if run == fence {
            return Some(end);
        }
    }
}

/// Two code spans that touch would be read as one run of backticks.
fn append(out: &mut String, piece: &str) {
    if out.ends_with('`') && piece.starts_with('`') {
        out.push(' ');
    }
    *out += piece;
}

fn disarmed(text: &str) -> String {
    if text.split(' ').all(is_plain_word) {
        return text.to_owned();
    }
    let word = |word: &str| {
        if is_plain_word(word) {
            return word.to_owned();
        }
        let fence = "`".repeat(longest_backtick_run(word) + 1);
        let pad = if fence.len() > 1 { " " } else { "" };
        format!("{fence}{pad}{word}{pad}{fence}")
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

/// Whether the word means nothing to a renderer in the middle of a line.
fn is_plain_word(word: &str) -> bool {
    let mut marks = word.char_indices().filter(|(_, character)| character.is_ascii_punctuation());
    marks.all(|(index, character)| {
        let before = &word[..index];
        let after = &word[index + 1..];
        match character {
            '\\' | '`' | '[' | ']' | '|' | '~' | '$' => false,
            '_' => {
                before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)
            }
            '*' => word == "*",
            '<' => matches!(after, "" | "-" | "=" | ">"),
            // An entity, such as `&lt;`.
            '&' => !after.contains(';'),
            _ => true,
        }
    })
}

/// Whether a line means nothing to a renderer. At its start, lists, quotations and headings count
/// too.
fn is_plain_line(line: &str) -> bool {
    let after_digits = line.trim_start_matches(|it: char| it.is_ascii_digit());
    let markers: &[char] = match after_digits.len() == line.len() {
        true => &['-', '+', '*', '=', '#', '>', ':', ' ', '\t'],
        false => &['.', ')'],
    };
    !after_digits.starts_with(markers) && line.split(' ').all(is_plain_word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(comment: &str) -> String {
        let mut out = Writer::new(Markup::Markdown);
        out.user_text(comment);
        out.finish()
    }

    #[test]
    fn source_text_cannot_escape_its_place() {
        let mut out = Writer::new(Markup::Markdown);
        out.code_block("waxt", "a```b: i32");
        out.paragraph("`a<b`<i> in my_file.ml is <b> and `` x`y ``, then ` alone");
        assert_eq!(
            out.finish(),
            "````waxt\na```b: i32\n````\n\n\
             `a<b` `<i>` in my_file.ml is `<b>` and `` x`y ``, then `` ` `` alone"
        );
    }

    #[test]
    fn a_comment_is_prose_unless_it_could_pass_for_markup() {
        for prose in
            ["See https://a.org/Big_O#use?a=1&b=2", "n * 2, for 0 < n && n <= 9", "2 cases"]
        {
            assert_eq!(shown(prose), prose);
        }
        let markup = ["[f n] adds", "# a", "1. a", "a\n===", "<b>", "_a_", "a*b*c", "&lt;", "\\n"];
        for text in markup {
            assert_eq!(shown(text), format!("```text\n{text}\n```"));
        }
        assert_eq!(shown("```\n![a](b)"), "````text\n```\n![a](b)\n````");
    }
}
