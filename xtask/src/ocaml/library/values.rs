//! Checking the type that we give each value of the library against a compiler's.

use std::fmt::Write;

use anyhow::anyhow;
use surmise_tests::errors;

use super::release::Release;
use super::signature::{Member, Namespace, declared};
use crate::ocaml::analyse_with;
use crate::ocaml::interface::type_differences;

/// Instances of the library's functors, whose values are checked too.
const FUNCTORS: [(&str, &str); 3] =
    [("Hashtbl", "struct include Int let hash = abs end"), ("Map", "String"), ("Set", "Char")];

/// Prints the differences, and returns how many there are.
pub(super) fn check(release: &Release) -> anyhow::Result<usize> {
    let settings = release.compiler.settings()?;
    let mut checked = 0;
    let mut faults = 0;
    for (name, module) in &release.modules {
        let mut program = String::new();
        name_each_value(&mut program, name, &module.members)?;
        let interface =
            release.compiler.interface(&program)?.map_err(|error| anyhow!("{name}: {error}"))?;
        let analysis = analyse_with(&program, &settings);
        checked += program.matches("let ").count();
        let errors = errors(&analysis).into_iter().map(|it| it.message.to_string());
        for fault in errors.chain(type_differences(&analysis, &interface)) {
            println!("{} {name}: {fault}", release.version);
            faults += 1;
        }
    }
    let modules = release.modules.len();
    println!(
        "{}: {modules} modules, {checked} values checked, {faults} differences",
        release.version
    );
    Ok(faults)
}

/// Adds a definition for each value of the module and of its submodules.
fn name_each_value(program: &mut String, path: &str, members: &[Member]) -> std::fmt::Result {
    for member in members {
        match declared(&member.line) {
            // To us this `format6` is the predefined one.
            Some((Namespace::Value, _))
                if path == "CamlinternalFormat" && member.line.contains("format6") => {}
            Some((Namespace::Value, name)) => {
                let letters = name.replace(|c: char| !c.is_alphanumeric() && c != '_', "");
                let offset = program.len();
                writeln!(program, "let v{offset}_{letters} = {path}.{name}")?;
            }
            Some((Namespace::Module, name)) if !member.line.contains("functor") => {
                name_each_value(program, &format!("{path}.{name}"), &member.members)?;
            }
            Some((Namespace::Module, "Make")) => {
                if let Some((_, argument)) = FUNCTORS.iter().find(|(module, _)| *module == path) {
                    writeln!(program, "module Made = {path}.Make ({argument})")?;
                    name_each_value(program, "Made", &member.members)?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}
