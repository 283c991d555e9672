//! A module's interface as one release prints it, with nothing but its types.

/// The primitives that typing treats specially, so they stay `external`.
const KEPT_PRIMITIVES: [&str; 4] =
    ["\"%raise\"", "\"%raise_notrace\"", "\"%apply\"", "\"%revapply\""];

/// A declaration, on one line.
#[derive(Clone)]
pub(super) struct Member {
    pub(super) line: String,
    /// What stands between the line's last word, `sig`, and its `end`.
    pub(super) members: Vec<Member>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Namespace {
    Value,
    Type,
    Exception,
    Module,
    ModuleType,
}

impl Member {
    pub(super) fn opens_signature(&self) -> bool {
        self.line.ends_with(" sig")
    }
}

/// What a line declares, if it starts a declaration.
pub(super) fn declared(line: &str) -> Option<(Namespace, &str)> {
    let (keyword, rest) = line.trim_start().split_once(' ')?;
    let (namespace, rest) = match (keyword, rest.strip_prefix("type ")) {
        ("module", Some(rest)) => (Namespace::ModuleType, rest),
        ("module", None) => (Namespace::Module, rest),
        ("val" | "external", _) => (Namespace::Value, rest),
        ("exception", _) => (Namespace::Exception, rest),
        ("type" | "and", _) => {
            let head = rest.split('=').next()?;
            return Some((Namespace::Type, head.split_whitespace().last()?));
        }
        _ => return None,
    };
    let rest = rest.trim_start();
    let length = match rest.starts_with('(') {
        true => rest.find(')')? + 1,
        false => rest.find([' ', ':']).unwrap_or(rest.len()),
    };
    Some((namespace, &rest[..length]))
}

/// Reads what the compiler prints for `module type S = module type of M`.
pub(super) fn parse(printed: &str) -> Vec<Member> {
    let printed = without_attributes(printed)
        .replace("CamlinternalLazy.t", "lazy_t")
        .replace("CamlinternalFormatBasics.format6", "format6")
        .replace("Stdlib__", "");
    let mut lines = Vec::<String>::new();
    let mut previous = "";
    for word in printed.split_whitespace().skip_while(|&it| it != "sig").skip(1) {
        let starts = matches!(word, "val" | "external" | "exception" | "module" | "and" | "end")
            || word == "type" && previous != "module";
        // The signature of a functor's parameter stays on the functor's line.
        let is_open = |line: &str| line.matches('(').count() > line.matches(')').count();
        match lines.last_mut().filter(|line| !starts || is_open(line)) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
        previous = word;
    }
    members(&mut lines.iter().map(|it| simplified(it)))
}

fn members(lines: &mut impl Iterator<Item = String>) -> Vec<Member> {
    let mut found = Vec::new();
    while let Some(line) = lines.next().filter(|it| it != "end") {
        let mut member = Member { line, members: Vec::new() };
        if member.opens_signature() {
            member.members = members(lines);
        }
        found.push(member);
    }
    found
}

fn without_attributes(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once(" [@") {
        kept += before;
        text = rest.split_once(']').map_or("", |(_, after)| after);
    }
    let mut kept = kept + text;
    for ty in ["float", "int", "int32", "int64", "nativeint"] {
        kept = kept.replace(&format!("({ty})"), ty);
    }
    kept
}

fn simplified(line: &str) -> String {
    // From 5.3 on the compiler leaves out the keyword, which the earlier ones require.
    if let Some((module, functor)) = line
        .split_once(" : (")
        .filter(|(head, _)| head.starts_with("module") && !head.contains(':'))
    {
        return format!("{module} : functor ({functor}");
    }
    match (
        line.strip_prefix("external ").and_then(|it| it.split_once(" = \"")),
        line.split_once(" = "),
    ) {
        (Some((value, _)), _) if !KEPT_PRIMITIVES.iter().any(|it| line.ends_with(it)) => {
            format!("val {value}")
        }

        // The compiler prints a type that equals an outer one of its name as if it were itself.
        (_, Some((declared, manifest)))
            if declared
                .strip_prefix("type ")
                .is_some_and(|it| manifest.split(" = ").next() == Some(it)) =>
        {
            line.replacen("type", "type nonrec", 1)
        }
        _ => line.to_owned(),
    }
}
