//! `cargo xtask ocaml-library`: the embedded standard library, against the compiler's.

use anyhow::{anyhow, ensure};
use surmise_tests::{errors, project_root};

use super::analyse;
use super::compiler::Compiler;
use super::interface::type_differences;

/// The primitives that typing treats specially, so they stay `external`.
const KEPT_PRIMITIVES: [&str; 4] =
    ["\"%raise\"", "\"%raise_notrace\"", "\"%apply\"", "\"%revapply\""];

/// Instances of the library's functors, whose values are checked too.
const FUNCTORS: [(&str, &str); 3] =
    [("Hashtbl", "struct include Int let hash = abs end"), ("Map", "String"), ("Set", "Char")];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Rewrite the signatures instead of checking them. An empty file adds a module
    #[arg(long)]
    write: bool,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let (compiler, folder) = (Compiler::new()?, project_root().join("crates/ocaml/src/library"));
    let (mut modules, mut checked, mut faults) = (0, 0, Vec::new());
    for path in folder.read_dir()?.flatten().map(|it| it.path()) {
        let name = path.file_stem().and_then(|it| it.to_str()).unwrap_or_default();
        if !name.starts_with(char::is_uppercase) {
            continue;
        }
        modules += 1;
        let signature = signature(&compiler, name)?;
        if options.write {
            std::fs::write(&path, signature)?;
            continue;
        }
        if std::fs::read_to_string(&path)? != signature {
            faults.push(format!("{name}.mli differs from the compiler's interface"));
        }
        let program = uses_of_every_value(name, &signature);
        let interface =
            compiler.interface(&program)?.map_err(|error| anyhow!("{name}: {error}"))?;
        let analysis = analyse(&program);
        checked += program.matches("let ").count();
        faults.extend(errors(&analysis).into_iter().map(|it| format!("{name}: {}", it.message)));
        faults.extend(type_differences(&analysis, &interface));
    }
    faults.iter().for_each(|fault| println!("{fault}"));
    match options.write {
        true => println!("wrote {modules} modules"),
        false => {
            println!("{modules} modules, {checked} values checked, {} differences", faults.len())
        }
    }
    ensure!(faults.is_empty(), "the library differs from the compiler's");
    Ok(())
}

/// The module's interface, one declaration a line, with nothing but its types.
fn signature(compiler: &Compiler, name: &str) -> anyhow::Result<String> {
    // Through the alias `Stdlib.List`, each abstract type would be shown as equal to itself.
    let unit = if matches!(name, "Stdlib" | "Str" | "Unix") {
        name.to_owned()
    } else {
        format!("Stdlib__{name}")
    };
    let printed = compiler
        .interface(&format!("module type S = module type of {unit}"))?
        .map_err(|error| anyhow!("{name}: {error}"))?;
    let printed = without_attributes(&printed)
        .replace("CamlinternalLazy.t", "lazy_t")
        .replace("CamlinternalFormatBasics.format6", "format6")
        .replace("Stdlib__", "");
    let words: Vec<_> = printed.split_whitespace().collect();

    let (mut lines, mut depth) = (Vec::<(usize, String)>::new(), 0);
    for pair in words[..words.len() - 1].windows(2).skip(4) {
        let [previous, word] = [pair[0], pair[1]];
        depth -= usize::from(word == "end");
        let starts = matches!(word, "val" | "external" | "exception" | "module" | "and" | "end")
            || word == "type" && previous != "module";
        match lines.last_mut().filter(|_| !starts) {
            Some((_, line)) => *line += &format!(" {word}"),
            None => lines.push((depth, word.to_owned())),
        }
        depth += usize::from(word == "sig");
    }
    let is_alias =
        |line: &str| name == "Stdlib" && line.starts_with("module") && line.contains(" = ");
    let kept = lines.iter().filter(|(_, line)| !is_alias(line));
    Ok(kept.map(|(depth, line)| format!("{}{}\n", "  ".repeat(*depth), simplified(line))).collect())
}

fn without_attributes(mut text: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once(" [@") {
        kept += before;
        text = rest.split_once(']').map_or("", |it| it.1);
    }
    let mut kept = kept + text;
    for ty in ["float", "int", "int32", "int64", "nativeint"] {
        kept = kept.replace(&format!("({ty})"), ty);
    }
    kept
}

fn simplified(line: &str) -> String {
    if let Some((value, _)) = line.split_once(" : ").filter(|it| it.1.contains("Bigarray.")) {
        // `Bigarray` needs GADTs, so what uses it may be used in any way.
        return format!("{value} : 'a");
    }
    match (
        line.strip_prefix("external ").and_then(|it| it.split_once(" = \"")),
        line.split_once(" = "),
    ) {
        (Some((value, _)), _) if !KEPT_PRIMITIVES.iter().any(|it| line.ends_with(it)) => {
            format!("val {value}")
        }
        // We keep no names for the results of functors, so such a type is abstract.
        (_, Some((declared, manifest))) if line.starts_with("type") && manifest.contains(").t") => {
            declared.to_owned()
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

/// A program that names each value of the module and of its submodules.
fn uses_of_every_value(module: &str, signature: &str) -> String {
    let argument = FUNCTORS.iter().find(|it| it.0 == module).map(|it| it.1);
    let mut program =
        argument.map(|it| format!("module Made = {module}.Make ({it})\n")).unwrap_or_default();
    // The path of each enclosing signature, if its values can be named.
    let mut paths = vec![Some(module.to_owned())];
    for (number, line) in signature.lines().enumerate() {
        let (words, path) =
            (line.split_whitespace().collect::<Vec<_>>(), paths.last().cloned().flatten());
        match (&words[..], path) {
            (["val", _, ":", "'a"], _) => {}
            (["val" | "external", ..], Some(path)) => {
                let name = line
                    .trim_start()
                    .split_once(' ')
                    .and_then(|it| it.1.split_once(" : "))
                    .map_or("", |it| it.0);
                program += &format!("let {}_{number} = {path}.{name}\n", module.to_lowercase());
            }
            (["module", name, ":", "sig"], Some(path)) => {
                paths.push(Some(format!("{path}.{name}")))
            }
            (["module", "Make", .., "sig"], Some(_)) if argument.is_some() => {
                paths.push(Some("Made".to_owned()))
            }
            (["end", .., "sig"], _) => {}
            ([.., "sig"], _) => paths.push(None),
            (["end", ..], _) => _ = paths.pop(),
            _ => {}
        }
    }
    program
}
