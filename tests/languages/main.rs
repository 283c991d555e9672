//! The tests that every language takes, named `LANGUAGE::PROPERTY`, and one for each Markdown page
//! that holds programs, named by its path.

mod assists;
mod expectations;
mod generators;
mod incremental;
mod large_types;
mod limits;
mod nesting;
mod projects;
mod properties;
mod repairs;
mod shortcuts;
mod stepper;
mod strategies;
mod stripped;

use std::path::PathBuf;

use libtest_mimic::{Arguments, Trial};
use surmise_ide::{Language, with_deep_stack};
use surmise_tests::programs;

type Property = (&'static str, fn(Language));

const PROPERTIES: &[Property] = &[
    ("samples_check_clean", properties::samples_check_clean),
    ("every_request_answers_everywhere", properties::every_request_answers_everywhere),
    ("edits_equal_a_fresh_analysis", properties::edits_equal_a_fresh_analysis),
    ("written_types_stay_the_same", properties::written_types_stay_the_same),
    ("every_inferred_symbol_has_a_reason", properties::every_inferred_symbol_has_a_reason),
    (
        "listed_expressions_have_the_types_that_hover_shows",
        properties::listed_expressions_have_the_types_that_hover_shows,
    ),
    ("line_ends_change_nothing", properties::line_ends_change_nothing),
    ("typing_is_survived", properties::typing_is_survived),
    ("a_deleted_token_does_little_harm", properties::a_deleted_token_does_little_harm),
    ("a_retyped_line_disturbs_no_other", properties::a_retyped_line_disturbs_no_other),
    ("everyday_slips_are_mended", repairs::everyday_slips_are_mended),
    ("repairs_keep_their_promises", repairs::repairs_keep_their_promises),
    (
        "a_long_file_gets_the_fixes_that_a_short_one_does",
        repairs::a_long_file_gets_the_fixes_that_a_short_one_does,
    ),
    ("assists_leave_a_program_valid", assists::assists_leave_a_program_valid),
    ("every_trace_is_sound", stepper::every_trace_is_sound),
    ("steps_read_as_recorded", stepper::steps_read_as_recorded),
    ("explain_tells_the_steps_of_the_stepper", stepper::explain_tells_the_steps_of_the_stepper),
    ("work_follows_the_edit", incremental::work_follows_the_edit),
    ("within_the_limits_works", limits::within_the_limits_works),
    ("past_the_limits_is_one_error", limits::past_the_limits_is_one_error),
    ("a_long_chain_does_not_recurse", limits::a_long_chain_does_not_recurse),
];

type Test = (&'static str, fn());

/// Those of one language, or of none in particular.
const OTHER_TESTS: &[Test] = &[
    ("hulk::strategies_agree", strategies::strategies_agree),
    ("hulk::stripping_causes_no_checking_error", stripped::stripping_causes_no_checking_error),
    ("ocaml::typing_a_generator_is_survived", generators::typing_is_survived),
    ("ocaml::edits_to_a_generator_equal_a_fresh_one", generators::edits_equal_a_fresh_analysis),
    ("ocaml::a_half_typed_action_leaves_the_other_rules", generators::other_rules_keep_their_types),
    ("ocaml::a_generator_has_the_usual_limits", generators::the_usual_limits_hold),
    ("ocaml::changes_equal_a_fresh_project", projects::changes_equal_a_fresh_project),
    ("ocaml::hiding_a_module_causes_no_error", projects::hiding_a_module_causes_no_error),
    ("ocaml::the_order_of_opening_changes_nothing", projects::the_order_of_opening_changes_nothing),
    (
        "ocaml::a_second_edit_must_mend_what_it_rewrites",
        repairs::a_second_edit_must_mend_what_it_rewrites,
    ),
    (
        "ocaml::a_function_that_takes_anything_is_not_called_with_unit",
        repairs::a_function_that_takes_anything_is_not_called_with_unit,
    ),
    ("ocaml::a_module_changes_nothing_inside_it", nesting::a_module_changes_nothing_inside_it),
    (
        "ocaml::an_open_file_follows_its_setting_comment",
        projects::an_open_file_follows_its_setting_comment,
    ),
    ("ocaml::a_wide_type_is_like_any_other", large_types::a_wide_type_is_like_any_other),
    (
        "ocaml::aliases_of_aliases_keep_the_nearest_members",
        large_types::aliases_of_aliases_keep_the_nearest_members,
    ),
    (
        "ocaml::an_included_value_has_the_types_of_each_module",
        large_types::an_included_value_has_the_types_of_each_module,
    ),
    (
        "ocaml::a_chain_of_abbreviations_keeps_its_spellings",
        large_types::a_chain_of_abbreviations_keeps_its_spellings,
    ),
    (
        "ocaml::a_large_group_is_blamed_as_a_small_one_is",
        shortcuts::a_large_group_is_blamed_as_a_small_one_is,
    ),
    (
        "ocaml::types_that_double_stop_growing_at_the_limit",
        shortcuts::types_that_double_stop_growing_at_the_limit,
    ),
    (
        "ocaml::fixes_follow_the_changes_to_other_files",
        shortcuts::fixes_follow_the_changes_to_other_files,
    ),
    (
        "waxt::a_trial_pays_for_the_errors_that_it_leaves",
        shortcuts::a_trial_pays_for_the_errors_that_it_leaves,
    ),
    (
        "ocaml::later_fixes_cost_the_same_however_long_the_file_is",
        shortcuts::later_fixes_cost_the_same_however_long_the_file_is,
    ),
    ("shol::a_line_of_literals_has_a_step", stepper::a_line_of_literals_has_a_step),
    (
        "waxt::what_a_call_settles_is_substituted_everywhere",
        stepper::what_a_call_settles_is_substituted_everywhere,
    ),
    (
        "ocaml::only_a_variable_is_said_to_be_generalised",
        stepper::only_a_variable_is_said_to_be_generalised,
    ),
    (
        "ocaml::only_a_polymorphic_type_is_said_to_be_copied",
        stepper::only_a_polymorphic_type_is_said_to_be_copied,
    ),
    (
        "ocaml::an_error_past_the_last_step_ends_the_trace",
        stepper::an_error_past_the_last_step_ends_the_trace,
    ),
    ("an_expression_has_only_its_own_steps", stepper::an_expression_has_only_its_own_steps),
    ("lessons_read_as_recorded", stepper::lessons_read_as_recorded),
    ("only_the_first_problems_are_listed", limits::only_the_first_problems_are_listed),
];

fn main() {
    let mut trials = Vec::new();
    let has_programs = |page: &PathBuf| {
        !programs::in_page(page).is_empty() || !programs::projects_in_page(page).is_empty()
    };
    for page in programs::pages().into_iter().filter(has_programs) {
        trials.push(trial(programs::relative(&page), move || expectations::check_page(&page)));
    }
    for language in Language::all() {
        for &(name, property) in PROPERTIES {
            trials.push(trial(format!("{}::{name}", language.id()), move || property(language)));
        }
    }
    trials.extend(OTHER_TESTS.iter().map(|&(name, test)| trial(name.to_owned(), test)));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || Ok(with_deep_stack(test)?))
}

/// Fails with all of the complaints, if there are any.
fn assert_none(complaints: &[String]) {
    assert!(complaints.is_empty(), "\n{}\n", complaints.join("\n"));
}

/// Names the input if `test` panics.
fn on_input(origin: &str, text: &str, test: impl FnOnce()) {
    if std::panic::catch_unwind(std::panic::AssertUnwindSafe(test)).is_err() {
        panic!("failed on {origin}:\n{text}");
    }
}
