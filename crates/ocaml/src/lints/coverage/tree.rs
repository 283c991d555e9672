//! One walk over the decision tree of a match, which finds both the missing values and the arms
//! that are reached.
//!
//! The patterns are the rows of a matrix. The walk splits the rows by the tag in the first column,
//! replaces that column by the tag's arguments, and goes on in each group. The tree can be
//! exponential, so past a budget the walk gives no verdict.

use rustc_hash::{FxHashMap, FxHashSet};

use super::examples::{Example, Examples};
use crate::hir::PatternId;
use crate::infer::{Form, Tag};

/// The work that the walks of one item may take together, counted in cells of the matrix.
const BUDGET: usize = 2_000_000;

/// What a level of the walk costs besides its rows, so that the budget also bounds its depth.
const LEVEL_COST: usize = 32;

/// The pattern of an arm, a parameter or a `let`.
pub(super) struct Case {
    pub(super) pattern: PatternId,
    /// Whether it has a `when`, and so may let a value that it matches go on.
    pub(super) is_guarded: bool,
}

/// The budget is spent, or the patterns cannot be compared.
pub(super) struct NoVerdict;

pub(super) struct Walk<'a> {
    examples: Examples<'a>,
    budget: usize,
    /// For each case of the last run, whether some value reaches it.
    reached: Vec<bool>,
    /// The choices that the rows of the last run have made in or-patterns.
    choices: Vec<Choice>,
    /// The sides of or-patterns through which some value reaches a case.
    reached_sides: FxHashSet<PatternId>,
}

/// One side of an or-pattern, as a row has taken it.
struct Choice {
    side: PatternId,
    /// The index of the row's choice before this one.
    earlier: Option<usize>,
}

/// What is still to be tested of one case.
#[derive(Clone)]
struct Row<'f> {
    /// The columns in reverse, so that the next one is popped.
    columns: Vec<&'f Form>,
    /// The index of its case.
    arm: usize,
    is_guarded: bool,
    /// The index of its last [`Choice`].
    choice: Option<usize>,
}

/// The rows that a value with one tag in the first column can match.
struct Group<'f> {
    tag: &'f Tag,
    arity: usize,
    rows: Vec<Row<'f>>,
}

impl<'a> Walk<'a> {
    pub(super) fn new(examples: Examples<'a>) -> Walk<'a> {
        Walk {
            examples,
            budget: BUDGET,
            reached: Vec::new(),
            choices: Vec::new(),
            reached_sides: FxHashSet::default(),
        }
    }

    /// Returns a value that no case is sure to match. `forms` has the form of each case's pattern.
    pub(super) fn run(
        &mut self,
        cases: &[Case],
        forms: &[Form],
    ) -> Result<Option<Example>, NoVerdict> {
        let row = |(arm, form): (usize, _)| Row {
            columns: vec![form],
            arm,
            is_guarded: cases[arm].is_guarded,
            choice: None,
        };
        self.choices.clear();
        self.reached = vec![false; cases.len()];
        let columns = self.explore(forms.iter().enumerate().map(row).collect(), 1)?;
        Ok(columns.and_then(|mut it| it.pop()))
    }

    /// Whether, in the last run, some value reached the case with this index.
    pub(super) fn has_reached(&self, arm: usize) -> bool {
        self.reached[arm]
    }

    /// Adds the outermost sides of the form's or-patterns that no value reached in the last run.
    pub(super) fn add_unreached_sides(&self, form: &Form, found: &mut Vec<PatternId>) {
        let (parts, sides): (_, &[_]) = match form {
            Form::Any => return,
            Form::Tagged(_, parts) => (parts, &[]),
            Form::Either(parts, sides) => (parts, sides),
        };
        for (index, part) in parts.iter().enumerate() {
            match sides.get(index) {
                Some(side) if !part.matches_no_value() && !self.reached_sides.contains(side) => {
                    found.push(*side)
                }
                _ => self.add_unreached_sides(part, found),
            }
        }
    }

    /// Marks the arms that some value reaches, and returns columns that no row matches.
    fn explore<'f>(
        &mut self,
        rows: Vec<Row<'f>>,
        width: usize,
    ) -> Result<Option<Vec<Example>>, NoVerdict> {
        self.spend(LEVEL_COST + width)?;
        let matches_all = |row: &Row<'_>| row.columns.iter().all(|it| matches!(it, Form::Any));
        let leading = rows.iter().take_while(|it| matches_all(it)).count();
        for row in &rows[..leading] {
            self.reached[row.arm] = true;
            let choices = std::iter::successors(row.choice, |&it| self.choices[it].earlier);
            self.reached_sides.extend(choices.map(|it| self.choices[it].side));
            if !row.is_guarded {
                return Ok(None);
            }
        }
        if leading == rows.len() {
            return Ok(Some(vec![Example::Any; width]));
        }

        // The rows for each tag in the first column, and for the tags that no row names.
        let mut groups: Vec<Group<'f>> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut others = Vec::new();
        let widened = |row: &Row<'f>, arity| Row {
            columns: [&row.columns[..], &vec![&Form::Any; arity]].concat(),
            ..*row
        };
        let mut pending: Vec<_> = rows.into_iter().rev().collect();
        while let Some(mut row) = pending.pop() {
            self.spend(width)?;
            match row.columns.pop() {
                Some(Form::Either(forms, sides)) => {
                    self.spend(forms.len() * width)?;
                    for (index, form) in forms.iter().enumerate().rev() {
                        let choice = sides.get(index).map(|&side| {
                            self.choices.push(Choice { side, earlier: row.choice });
                            self.choices.len() - 1
                        });
                        let columns = [&row.columns[..], &[form]].concat();
                        pending.push(Row { columns, choice: choice.or(row.choice), ..row });
                    }
                }
                Some(Form::Tagged(tag, parts)) => {
                    let position = *positions.entry(tag).or_insert(groups.len());
                    if position == groups.len() {
                        self.spend(others.len() * (width + parts.len()))?;
                        let rows = others.iter().map(|it| widened(it, parts.len())).collect();
                        groups.push(Group { tag, arity: parts.len(), rows });
                    }
                    // Under different assumptions, a tag can have an argument in one arm and none in another.
                    if groups[position].arity != parts.len() {
                        return Err(NoVerdict);
                    }
                    row.columns.extend(parts.iter().rev());
                    groups[position].rows.push(row);
                }
                _ => {
                    for Group { arity, rows, .. } in &mut groups {
                        self.spend(width + *arity)?;
                        rows.push(widened(&row, *arity));
                    }
                    others.push(row);
                }
            }
        }

        // Tags of different types cannot be compared. They meet where the matched value has an unknown
        // type, or where a functor declares a type anew at each application.
        if groups.windows(2).any(|pair| !pair[0].tag.is_like(pair[1].tag)) {
            return Err(NoVerdict);
        }
        let mut missing = None;
        let present = positions.into_keys().collect();
        if self.examples.may_have_others(&present) {
            let columns = self.explore(others, width - 1)?;
            missing = columns.zip(self.examples.possible(&present)).map(|(mut columns, absent)| {
                columns.push(absent);
                columns
            });
        }
        for Group { tag, arity, rows } in groups {
            if let (Some(mut columns), None) = (self.explore(rows, width - 1 + arity)?, &missing) {
                let parts = columns.drain(width - 1..).rev().collect();
                columns.push(Example::Tagged(tag.clone(), parts));
                missing = Some(columns);
            }
        }
        Ok(missing)
    }

    fn spend(&mut self, work: usize) -> Result<(), NoVerdict> {
        self.budget = self.budget.checked_sub(work).ok_or(NoVerdict)?;
        Ok(())
    }
}
