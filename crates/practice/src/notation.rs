//! Reading a type as a student writes it. One grammar covers the notations of all the languages.
//!
//! ```text
//! type    = product [("->" | "=>") type]
//! product = [label ":"] applied {"*" applied}
//! applied = atom {name | "[" ... "]" | "(" types ")" | "<" types ">" | "*"}
//! atom    = variable | name | "(" types ")" | "[" ... "]" | "<" ... ">" | "{" ... "}"
//! ```

use surmise_base::words::code;

const MAX_DEPTH: usize = 100;
pub(crate) const ARROW: &str = "->";
pub(crate) const PRODUCT: &str = "*";
/// The head of several types in parentheses, or of none.
pub(crate) const GROUP: &str = "(,)";

/// A type as a tree.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    /// A constructor, or the name of a variable with its `'`.
    pub(crate) head: String,
    pub(crate) parts: Vec<Form>,
    /// As it was written.
    pub(crate) text: String,
}

impl Form {
    pub(crate) fn variable(&self) -> Option<&str> {
        Some(self.head.as_str()).filter(|it| it.starts_with('\''))
    }
}

/// The error is a clause for the student.
pub(crate) fn read(text: &str) -> Result<Form, String> {
    let text = plain(text);
    let mut reader = Reader { text: &text, tokens: tokens(&text), at: 0, depth: 0 };
    reader.skip_quantifier();
    let form = reader.ty()?;
    match reader.peek() {
        "" => Ok(form),
        extra => Err(format!("{} does not belong there", code(extra))),
    }
}

/// Undoes what a phone's keyboard or a slide makes of quotes and arrows.
pub(crate) fn plain(text: &str) -> String {
    text.replace(['’', '‘'], "'").replace('→', ARROW).replace('⇒', "=>").replace('×', PRODUCT)
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) text: &'a str,
    start: usize,
}

pub(crate) fn is_word(token: &str) -> bool {
    token.starts_with(|it: char| it.is_alphanumeric() || "'_`$#".contains(it))
}

pub(crate) fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let mut length = first.len_utf8();
        if is_word(rest) {
            let is_inner = |it: char| it.is_alphanumeric() || "'_.".contains(it);
            length += rest[length..].find(|it| !is_inner(it)).unwrap_or(rest.len() - length);
            // A full stop joins the parts of a name, and ends none.
            length = rest[..length].trim_end_matches('.').len();
        } else if rest.starts_with(ARROW) || rest.starts_with("=>") {
            length = 2;
        }
        if !first.is_whitespace() {
            tokens.push(Token { text: &rest[..length], start });
        }
        start += length;
    }
    tokens
}

struct Reader<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    at: usize,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.nth(0)
    }

    /// It is empty past the end.
    fn nth(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |it| it.text)
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_there = self.peek() == token;
        self.at += usize::from(is_there);
        is_there
    }

    /// Passes over `∀'a 'b.` or `'a 'b.`, since every variable of an answer is general anyway.
    fn skip_quantifier(&mut self) {
        let _ = self.eat("∀") || self.eat("forall");
        let count = (0..).take_while(|&it| self.nth(it).starts_with('\'')).count();
        if count > 0 && self.nth(count) == "." {
            self.at += count + 1;
        }
    }

    /// The form that reaches from the token at `first` to the last one read.
    fn form(&self, first: usize, head: &str, parts: Vec<Form>) -> Form {
        let last = self.tokens[self.at - 1];
        let text = self.text[self.tokens[first].start..last.start + last.text.len()].to_owned();
        Form { head: head.to_owned(), parts, text }
    }

    fn deeper(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err("it is nested too deeply".to_owned()) } else { Ok(()) }
    }

    fn ty(&mut self) -> Result<Form, String> {
        let outer = self.depth;
        self.deeper()?;
        let first = self.at;
        let mut form = self.product()?;
        if self.eat(ARROW) || self.eat("=>") {
            let result = self.ty()?;
            form = self.form(first, ARROW, vec![form, result]);
        }
        self.depth = outer;
        Ok(form)
    }

    fn product(&mut self) -> Result<Form, String> {
        let first = self.at;
        let marks = usize::from(["?", "~"].contains(&self.peek()));
        let label = (is_word(self.nth(marks)) && self.nth(marks + 1) == ":").then(|| {
            let label =
                format!("{}{}:", if self.peek() == "?" { "?" } else { "" }, self.nth(marks));
            self.at += marks + 2;
            label
        });
        let start = self.at;
        let mut factors = vec![self.applied()?];
        while self.eat(PRODUCT) {
            factors.push(self.applied()?);
        }
        let form =
            if factors.len() == 1 { factors.remove(0) } else { self.form(start, PRODUCT, factors) };
        Ok(match label {
            Some(label) => self.form(first, &label, vec![form]),
            None => form,
        })
    }

    fn applied(&mut self) -> Result<Form, String> {
        let first = self.at;
        let outer = self.depth;
        let mut form = self.atom()?;
        loop {
            let next = self.peek();
            let is_name = form.parts.is_empty() && is_word(&form.head) && form.variable().is_none();
            form = match next {
                "(" | "<" if is_name => {
                    self.at += 1;
                    let parts = self.list(if next == "(" { ")" } else { ">" })?;
                    self.form(first, &form.head, parts)
                }
                "[" => {
                    let sizes: String = self.bracketed()?.text.split_whitespace().collect();
                    self.form(first, &sizes, vec![form])
                }
                PRODUCT
                    if !is_word(self.nth(1))
                        && !["(", "<"].contains(&self.nth(1))
                        && !self.is_at_row(1) =>
                {
                    self.at += 1;
                    self.form(first, "iterable", vec![form])
                }
                _ if is_word(next) => {
                    self.at += 1;
                    match next.starts_with('\'') {
                        true if form.head == "as" => {
                            let alias = self.form(self.at - 1, next, Vec::new());
                            self.form(first, "as", form.parts.into_iter().chain([alias]).collect())
                        }
                        true => return Err(format!("something is missing before {}", code(next))),
                        false if form.head == GROUP => self.form(first, next, form.parts),
                        false => self.form(first, next, vec![form]),
                    }
                }
                _ => break,
            };
            self.deeper()?;
        }
        self.depth = outer;
        Ok(form)
    }

    /// Whether a bracket that holds tags, and not the size of an array, starts so far ahead.
    fn is_at_row(&self, ahead: usize) -> bool {
        self.nth(ahead) == "[" && self.nth(ahead + 1) != "]"
    }

    fn atom(&mut self) -> Result<Form, String> {
        let first = self.at;
        match self.peek() {
            "" => Err("it ends where a type should come".to_owned()),
            "(" => {
                self.at += 1;
                let mut parts = self.list(")")?;
                Ok(if parts.len() == 1 { parts.remove(0) } else { self.form(first, GROUP, parts) })
            }
            "[" | "<" | "{" => self.bracketed(),
            "_" if ["[", "<"].contains(&self.nth(1)) => {
                self.at += 1;
                self.bracketed()
            }
            word if is_word(word) || word == "?" => {
                self.at += 1;
                Ok(self.form(first, word, Vec::new()))
            }
            other => Err(format!("{} stands where a type should come", code(other))),
        }
    }

    /// Types between commas, up to and past the `closer`.
    fn list(&mut self, closer: &str) -> Result<Vec<Form>, String> {
        let mut parts = Vec::new();
        while !self.eat(closer) {
            if self.peek().is_empty() || !parts.is_empty() && !self.eat(",") {
                return Err(format!("a {} is missing", code(closer)));
            }
            parts.push(self.ty()?);
        }
        Ok(parts)
    }

    /// Tags, methods or sizes in brackets. Each member is a run of tokens, and their order does not
    /// count.
    fn bracketed(&mut self) -> Result<Form, String> {
        let first = self.at;
        let mut head = self.peek().to_owned();
        let mut closers = Vec::new();
        let mut members: Vec<Vec<Form>> = vec![Vec::new()];
        loop {
            let token = self.peek();
            let is_bound = ["<", ">"].contains(&token)
                && self.at > first
                && self.tokens[self.at - 1].text == "[";
            self.at += 1;
            match token {
                "" => return Err(format!("a {} is missing", code(closers.last().unwrap_or(&"]")))),
                _ if is_bound && closers.len() == 1 => {
                    head += token;
                    continue;
                }
                _ if is_bound => {}
                "[" => closers.push("]"),
                "<" => closers.push(">"),
                "{" => closers.push("}"),
                "(" => closers.push(")"),
                "|" | ";" | "," if closers.len() == 1 => {
                    members.push(Vec::new());
                    continue;
                }
                _ if closers.last() == Some(&token) => _ = closers.pop(),
                _ => {}
            }
            match members.last_mut() {
                _ if closers.is_empty() => break,
                Some(member) if self.at > first + 1 => {
                    member.push(self.form(self.at - 1, token, Vec::new()))
                }
                _ => {}
            }
        }
        members.retain(|it| !it.is_empty());
        members.sort_by(|a, b| a[0].head.cmp(&b[0].head));
        let member = |parts: Vec<Form>| {
            let text = parts.iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(" ");
            Form { head: "member".to_owned(), parts, text }
        };
        Ok(self.form(first, &head, members.into_iter().map(member).collect()))
    }
}
