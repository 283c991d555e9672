//! `cargo xtask bench`: the release binary beside its peers, in one run, as Markdown tables.

mod fixes;
mod measure;
mod peers;

use std::path::Path;
use std::process::Command;

use surmise_ide::Language;
use surmise_tests::generated::generator;

use self::measure::{Figures, Subject, median_run_ms};
use crate::Languages;

const SIZES: [usize; 3] = [1_000, 10_000, 100_000];
/// The index of the size at which the peers are compared.
const MAIN: usize = 1;

/// A machine's speed drifts, so every tool is measured in each round and keeps its best.
const ROUNDS: usize = 3;

/// What goes before and after the OCaml program, to time the same edit inside a module.
const ENCLOSURES: [(&str, &str); 3] = [
    ("module M = struct\n", "end\n"),
    ("module F (X : sig end) = struct\n", "end\n"),
    ("module M : sig val step1 : int -> int -> int end = struct\n", "end\n"),
];

/// For timing start-up. OCaml's makes the standard library load.
const ONE_LINERS: [(&str, &str); 5] = [
    ("gazprea", "procedure main() returns integer { var n = 1; return n; }"),
    ("hulk", "let n = 1 in print(n);"),
    ("ocaml", "let () = List.iter (Printf.printf \"%d\") [1; String.length \"a\"]"),
    ("shol", ". $n # $n + 1"),
    ("waxt", "(func next (n) (i32.add n 1))"),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(flatten)]
    languages: Languages,
    /// Keep the generated programs in this folder, for profiling
    #[arg(long, value_name = "DIR")]
    keep: Option<std::path::PathBuf>,
    /// Leave out the long session that looks for growing memory
    #[arg(long)]
    quick: bool,
}

struct Row {
    name: String,
    /// By size, as are the figures.
    subjects: Vec<Subject>,
    figures: [Figures; SIZES.len()],
    one_line: std::path::PathBuf,
    one_line_ms: f64,
    /// The main subject inside each kind of module, with the time of an edit there.
    enclosed: Vec<(Subject, f64)>,
    /// The main subject with a long function, and the time that the fixes for a slip in it take.
    long: Option<Subject>,
    fixes_ms: f64,
    memory_growth: Option<f64>,
}

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let binary = surmise_tests::build_binary("release");
    let scratch = tempfile::tempdir()?;
    let folder = options.keep.as_deref().unwrap_or(scratch.path());
    std::fs::create_dir_all(folder)?;

    let (ty, ty_version) = peers::ty(&scratch.path().join("python"), SIZES[MAIN])?;
    let mut rows = Vec::new();
    for language in options.languages.iter() {
        rows.push(Row::new(&binary, folder, language)?);
    }
    let (mut ty_figures, mut ocamlc_ms) = (Figures::UNMEASURED, f64::INFINITY);
    for round in 1..=ROUNDS {
        eprintln!("round {round} of {ROUNDS}");
        for row in &mut rows {
            row.measure(&binary)?;
            if row.name == "ocaml" {
                let mut ocamlc = peers::ocamlc()?;
                ocamlc.args(["-i", "-w", "-a"]).arg(&row.subjects[MAIN].path);
                ocamlc_ms = ocamlc_ms.min(median_run_ms(&mut ocamlc, 5)?);
            }
        }
        ty_figures.improve(&ty.measure()?);
    }
    for row in rows.iter_mut().filter(|_| !options.quick) {
        eprintln!("watching the memory of {}", row.name);
        row.memory_growth = Some(row.subjects[MAIN].memory_growth());
    }

    let ocaml = rows.iter().find(|row| row.name == "ocaml");
    print_figures(&rows, &ty_version, &ty_figures);
    print_targets(&rows, &ty_figures, ocaml.map(|row| (row.figures[MAIN].check_ms, ocamlc_ms)));
    Ok(())
}

impl Row {
    fn new(binary: &Path, folder: &Path, language: Language) -> anyhow::Result<Row> {
        let one_line = folder.join(format!("one.{}", language.extensions()[0]));
        std::fs::write(
            &one_line,
            ONE_LINERS.iter().find(|it| it.0 == language.id()).map_or("", |it| it.1),
        )?;
        let subjects = SIZES.map(|lines| subject(binary, folder, language, lines));
        let subjects: Vec<_> = subjects.into_iter().collect::<anyhow::Result<_>>()?;
        let enclosures = ENCLOSURES.iter().filter(|_| language.id() == "ocaml");
        let enclosed = enclosures
            .map(|(before, after)| (subjects[MAIN].enclosed(before, after), f64::INFINITY));
        Ok(Row {
            name: language.id().to_owned(),
            enclosed: enclosed.collect(),
            long: fixes::with_long_function(&subjects[MAIN], language),
            fixes_ms: f64::INFINITY,
            subjects,
            figures: SIZES.map(|_| Figures::UNMEASURED),
            one_line,
            one_line_ms: f64::INFINITY,
            memory_growth: None,
        })
    }

    fn measure(&mut self, binary: &Path) -> anyhow::Result<()> {
        for (figures, subject) in self.figures.iter_mut().zip(&self.subjects) {
            figures.improve(&subject.measure()?);
        }
        for (subject, edit_ms) in &mut self.enclosed {
            *edit_ms = edit_ms.min(subject.edit_ms());
        }
        self.fixes_ms = self.long.iter().map(Subject::fixes_ms).fold(self.fixes_ms, f64::min);
        let one_line_ms = median_run_ms(Command::new(binary).arg("check").arg(&self.one_line), 51)?;
        self.one_line_ms = self.one_line_ms.min(one_line_ms);
        Ok(())
    }
}

fn subject(
    binary: &Path,
    folder: &Path,
    language: Language,
    lines: usize,
) -> anyhow::Result<Subject> {
    let generator = generator(language);
    let text = (generator.chain)(lines);
    let path = folder.join(format!("chain{lines}.{}", language.extensions()[0]));
    std::fs::write(&path, &text)?;
    Ok(Subject {
        program: binary.to_owned(),
        serve: "lsp",
        language: language.id(),
        path,
        site: generator.mistake_site(&text),
        mistake: generator.mistake.1,
        text,
    })
}

fn print_figures(rows: &[Row], ty_version: &str, ty: &Figures) {
    println!(
        "| 10,000 lines | Cold `check` | Edit to diagnostics | Hover | Hints, 60 lines | Resident memory |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, it) in
        rows.iter().map(|row| (row.name.as_str(), &row.figures[MAIN])).chain([(ty_version, ty)])
    {
        let Figures { check_ms, edit_ms, hover_ms, hints_ms, resident_mib, .. } = it;
        println!(
            "| {name} | {check_ms:.0} ms | {edit_ms:.1} ms | {hover_ms:.2} ms | {hints_ms:.2} ms | {resident_mib:.0} MiB |"
        );
    }
    println!(
        "\n| 1,000, 10,000 and 100,000 lines | Cold `check`, ms | Edit, ms | Memory, MiB | `check` of one line |"
    );
    println!("| --- | --- | --- | --- | --- |");
    for row in rows {
        let sizes = |figure: fn(&Figures) -> f64, decimals: usize| {
            row.figures
                .iter()
                .map(|it| format!("{:.decimals$}", figure(it)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let (check, edit, memory) =
            (sizes(|it| it.check_ms, 0), sizes(|it| it.edit_ms, 1), sizes(|it| it.resident_mib, 0));
        println!("| {} | {check} | {edit} | {memory} | {:.1} ms |", row.name, row.one_line_ms);
    }
}

fn print_targets(rows: &[Row], ty: &Figures, ocaml: Option<(f64, f64)>) {
    let worst = |figure: &dyn Fn(&Row) -> f64| rows.iter().map(figure).fold(0.0, f64::max);
    let verdict = |is_met: bool| if is_met { "met" } else { "**missed**" };
    println!("\n| In the slowest language | Target | Measured | |\n| --- | --- | --- | --- |");
    let at_least = |measure: &str, target: f64, ratio: f64| {
        println!("| {measure} | {target}x or more | {ratio:.1}x | {} |", verdict(ratio >= target));
    };
    if let Some((ours, compiler)) = ocaml {
        at_least(
            &format!("Cold `check` of OCaml, against `ocamlc -i` ({compiler:.0} ms)"),
            5.0,
            compiler / ours,
        );
    }
    let against_ty =
        |figure: fn(&Figures) -> f64| figure(ty) / worst(&|row| figure(&row.figures[MAIN]));
    at_least("Cold `check`, against ty", 2.0, against_ty(|it| it.check_ms));
    at_least("Edit to diagnostics, against ty", 10.0, against_ty(|it| it.edit_ms));
    at_least("An edit that makes an error, against ty", 15.0, against_ty(|it| it.faulty_edit_ms));
    let fixes_ms = worst(&|row| row.fixes_ms);
    let fixes = format!("Fixes for a function of 100 lines ({fixes_ms:.0} ms), against ty's edit");
    at_least(&fixes, 1.0, ty.edit_ms / fixes_ms);
    at_least("Hover, against ty", 1.0, against_ty(|it| it.hover_ms));
    at_least("Hints, against ty", 1.0, against_ty(|it| it.hints_ms));
    at_least("Memory, against ty", 1.0, against_ty(|it| it.resident_mib));

    let at_most = |measure: &str, target: f64, figure: f64, unit: &str| {
        println!(
            "| {measure} | {target}{unit} or less | {figure:.1}{unit} | {} |",
            verdict(figure <= target)
        );
    };
    let growth = |figure: fn(&Figures) -> f64| {
        worst(&|row| {
            row.figures.windows(2).map(|it| figure(&it[1]) / figure(&it[0])).fold(0.0, f64::max)
        })
    };
    at_most("Ten times the lines: cold `check`", 13.0, growth(|it| it.check_ms), "x");
    at_most("Ten times the lines: edit", 13.0, growth(|it| it.edit_ms), "x");
    at_most("Ten times the lines: memory", 13.0, growth(|it| it.resident_mib), "x");
    if ocaml.is_some() {
        let slowest =
            |row: &Row| row.enclosed.iter().map(|&(_, edit_ms)| edit_ms).fold(0.0, f64::max);
        let ratio = worst(&|row| slowest(row) / row.figures[MAIN].edit_ms);
        at_most(
            "An OCaml edit inside a module, a functor or a sealed module, against one outside",
            2.0,
            ratio,
            "x",
        );
    }
    if rows.iter().all(|row| row.memory_growth.is_some()) {
        let growth = worst(&|row| row.memory_growth.unwrap_or_default());
        at_most("Memory growth over 10,000 edits, then 1,000 opens and closes", 20.0, growth, "%");
    }
    at_most("`check` of one line", 5.0, worst(&|row| row.one_line_ms), " ms");
}
