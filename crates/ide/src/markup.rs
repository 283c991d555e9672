//! Writing Markdown or plain text in which the user's own text stays text.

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

    /// Text that means nothing to the renderer, whatever it holds, and keeps its line breaks.
    pub(crate) fn user_text(&mut self, text: &str) {
        self.blocks.push(match self.markup {
            Markup::Markdown => text.lines().map(escape_line).collect::<Vec<_>>().join("  \n"),
            Markup::PlainText => text.to_owned(),
        });
    }

    pub(crate) fn finish(self) -> String {
        printable(&self.blocks.join("\n\n")).into_owned()
    }

    /// Keeps code spans and escapes everything around them.
    fn prose(&self, prose: &str) -> String {
        if self.markup == Markup::PlainText {
            return prose.to_owned();
        }
        let prose = prose.replace('\n', " ");
        let (mut out, mut rest) = (String::new(), prose.as_str());
        while let Some(start) = rest.find('`') {
            let Some(length) = code_span_length(&rest[start..]) else { break };
            out += &escape(&rest[..start]);
            out += &rest[start..start + length];
            rest = &rest[start + length..];
        }
        out + &escape(rest)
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

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        if "\\`*_[]<>#|~&$".contains(character) {
            out.push('\\');
        }
        out.push(character);
    }
    out
}

/// Also disarms what only counts at the start of a line: list markers and underlined headings.
fn escape_line(line: &str) -> String {
    let mut out = escape(line);
    let digits = out.bytes().take_while(u8::is_ascii_digit).count();
    let markers: &[char] = if digits == 0 { &['-', '+', '='] } else { &['.', ')'] };
    if out[digits..].starts_with(markers) {
        out.insert(digits, '\\');
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn source_text_cannot_escape_its_place() {
        let mut out = Writer::new(Markup::Markdown);
        out.code_block("waxt", "a```b: i32");
        out.paragraph("`a<b` is <b> and `` x`y ``, then ` alone");
        out.user_text("# [link](x)\n1. <img>\n===");
        assert_eq!(
            out.finish(),
            "````waxt\na```b: i32\n````\n\n`a<b` is \\<b\\> and `` x`y ``, then \\` alone\n\n\
             \\# \\[link\\](x)  \n1\\. \\<img\\>  \n\\==="
        );
    }
}
