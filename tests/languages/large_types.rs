//! OCaml's very wide types, large modules and long chains of abbreviations get ordinary results.

use surmise_ide::{Analysis, Language, Settings};
use surmise_tests::generated::each;
use surmise_tests::{analyse, errors};

/// More parts or members than a person would write.
const MANY: usize = 300;

fn ocaml(text: &str) -> Analysis {
    analyse(Language::from_id("ocaml").unwrap(), text, &Settings::default())
}

fn type_of(analysis: &Analysis, name: &str) -> String {
    let declaration = analysis.declarations().into_iter().rfind(|it| it.name == name);
    declaration.and_then(|it| it.ty).unwrap_or_default()
}

fn messages(analysis: &Analysis) -> Vec<String> {
    errors(analysis).into_iter().map(|it| it.message).collect()
}

pub(crate) fn a_wide_type_is_like_any_other() {
    let ones = ", 1".repeat(MANY);
    let blanks = ", _".repeat(MANY);
    let analysis = ocaml(&format!(
        "module F (X : sig type t val x : t end) = struct let wide () = X.x{ones} end
         module M = F (struct type t = string let x = \"\" end)
         let pair = (M.wide (), [])
         let first = match pair with (x{blanks}), _ -> x ^ \"\"
         let rest = snd pair
         let same = fst pair = M.wide ()
         let wrong = fst pair + 1
         let escapes =
           let module K = struct type t = A let x = A end in let module L = F (K) in L.wide ()"
    ));
    let types = ["first", "rest", "same"].map(|it| type_of(&analysis, it));
    assert_eq!(types, ["string", "'a list", "bool"]);
    assert!(type_of(&analysis, "pair").starts_with("(string * int * int"));
    let messages = messages(&analysis);
    assert!(messages.len() == 2 && messages[0].contains("string * int * int"), "{messages:?}");
}

pub(crate) fn an_included_value_has_the_types_of_each_module() {
    let include = |i: usize| format!("module M{i} = struct include M{} let v{i} = A end\n", i - 1);
    let analysis = ocaml(&format!(
        "module M0 = struct type t = A let hidden = 1 let foreign = ref 1 end
         {}
         module Last = struct let v2 = 2 include M{MANY} let hidden = \"\" let own = M0.A end
         module type S = sig type u\n{} end
         module Id (X : S with type u := float) = struct include X end
         module Floats = Id (struct\n{} end)
         module Sealed : sig type t val v1 : t val v9 : int end = Last
         let early, late, own, hidden = Last.v2, Last.v{MANY}, Last.own, Last.hidden
         let middle, foreign, spelt_out = M280.v7, Last.foreign, Floats.w5
         let missing = M280.v290",
        each(MANY, include),
        each(MANY, |i| format!("val w{i} : u list\n")),
        each(MANY, |i| format!("let w{i} = []\n")),
    ));
    let names = ["early", "late", "own", "hidden", "middle", "foreign", "spelt_out"];
    let types = ["Last.t", "Last.t", "M0.t", "string", "M280.t", "int ref", "float list"];
    assert_eq!(names.map(|it| type_of(&analysis, it)), types);
    let messages = messages(&analysis);
    let are_right = messages.len() == 2 && messages[0].contains("v9");
    assert!(are_right && messages[1].contains("v290"), "{messages:?}");
}

pub(crate) fn aliases_of_aliases_keep_the_nearest_members() {
    let link = |i: usize| {
        format!("module M{i} = struct module L = M{0} module R = M{0} let v = {i} end\n", i - 1)
    };
    let analysis = ocaml(&format!(
        "module M0 = struct {} end\n{}let near = M14.L.R.v\nlet missing = M14.L.R.w",
        each(MANY, |i| format!("let v{i} = ()\n")),
        each(14, link),
    ));
    assert_eq!(type_of(&analysis, "near"), "int");
    let messages = messages(&analysis);
    assert!(messages.len() == 1 && messages[0].contains("`w`"), "{messages:?}");
}

pub(crate) fn a_chain_of_abbreviations_keeps_its_spellings() {
    let link = |i: usize| format!("type ('a, 'b) t{i} = ('b, 'a) t{} same\n", i - 1);
    let analysis = ocaml(&format!(
        "type 'a same = 'a
         type 'a row = 'a list
         type grid = int row row
         type ('a, 'b) t0 = 'a * 'b\n{}
         let odd (x : (int, grid) t41) = List.hd (fst x)
         let even (x : (int, grid) t40) = fst x
         module M = struct type n = int type r = {{ field : n }} end
         module Alias = M
         type near = Alias.r
         let field (x : near) = x.field
         let wrong : (int, string) t41 = (1, \"\")",
        each(41, link),
    ));
    assert_eq!(type_of(&analysis, "odd"), "(int, grid) t41 -> int row");
    assert_eq!(type_of(&analysis, "even"), "(int, grid) t40 -> int");
    assert_eq!(type_of(&analysis, "field"), "near -> Alias.n");
    assert!(!messages(&analysis).is_empty());
}
