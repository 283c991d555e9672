//! The fixes for those of the compiler's warnings that come with none.
//!
//! An unused name is often one that the author has yet to use. So no fix for one is preferred.

use surmise_base::repair::{Candidate, cost};
use surmise_base::words::code;
use surmise_base::{Confidence, Diagnostic, codes};
use surmise_syntax::{Element, TextRange, TextSize};

use crate::hir::{CallForm, Def, ExprId, ExprKind, Pun};
use crate::infer::Job;
use crate::lints::warning::Warning;
use crate::syntax::{Kind, Node, is_operator};

/// A warning, with the code around it. All ranges count from the start of the file.
struct Site<'a> {
    job: Job<'a>,
    text: &'a str,
    /// Where the item starts.
    start: TextSize,
    place: TextRange,
    /// The nodes that hold the place, innermost first.
    around: Vec<Node<'a>>,
}

/// The candidates for a warning in this item.
pub(crate) fn candidates(job: Job<'_>, diagnostic: &Diagnostic<TextRange>) -> Vec<Candidate> {
    let Job { db, item, .. } = job;
    let (start, place) = (item.start(db), diagnostic.place);
    let mut around: Vec<_> = item.syntax::<Kind>(db).moved_to(start).around(place).collect();
    around.reverse();
    let site = Site { job, text: item.file(db).text(db), start, place, around };

    use Warning::*;
    let found = match Warning::of(diagnostic) {
        Some(
            UnusedBinding | UnusedVariable | UnusedIndex | UnusedValue | UnusedType
            | UnusedAncestor,
        ) if diagnostic.is_unused_code => [site.underscore(), site.without_declaration()],
        Some(UnusedConstructor | UnusedExtension | UnusedField | UnusedModule)
            if diagnostic.is_unused_code =>
        {
            [site.without_declaration(), None]
        }
        Some(UnusedField) => [site.without_token(Kind::Mutable, cost::PLAUSIBLE), None],
        Some(UnusedFunctorParameter) => [Some(site.replaced("Change to `_`", "_")), None],
        Some(UnusedRec) => [site.without_token(Kind::Rec, cost::LIKELY), None],
        Some(UnusedOpen | UnusedOpenBang) => [site.without_open(), None],
        Some(RedundantCase) => [site.without_listed(Kind::Arm, "this arm"), None],
        Some(UselessWith) => [site.without_base(), None],
        Some(WildcardForNothing) => {
            [Some(site.removal("`_`", site.with_blanks_before(place), cost::LIKELY)), None]
        }
        Some(NonUnitStatement) => site.for_discarded_value(),
        // The build has made an error of that warning.
        None if diagnostic.code == codes::TYPE_MISMATCH => site.for_discarded_value(),
        _ => [None, None],
    };
    found.into_iter().flatten().collect()
}

impl<'a> Site<'a> {
    fn def(&self) -> Option<&'a Def> {
        self.job.body.defs.values().find(|it| it.word.range + self.start == self.place)
    }

    fn expr(&self) -> Option<ExprId> {
        let mut exprs = self.job.body.exprs.iter();
        exprs.rfind(|(_, it)| it.range + self.start == self.place).map(|(id, _)| id)
    }

    fn replaced(&self, title: &str, text: &str) -> Candidate {
        Candidate::new(cost::LIKELY + 2, title, [(self.place, text.to_owned())])
    }

    fn removal(&self, what: &str, range: TextRange, cost: u32) -> Candidate {
        Candidate::new(cost, format!("Remove {what}"), [(range, String::new())])
    }

    /// Marks the name as one that is meant to be unused.
    fn underscore(&self) -> Option<Candidate> {
        let name = &self.text[self.place];
        let written = match self.def()?.pun {
            _ if is_operator(name) => return None,
            None => format!("_{name}"),
            Some(Pun::Field) => format!("{name} = _"),
            Some(Pun::Label) => format!("{name}:_"),
            Some(Pun::EnclosedLabel) => return None,
        };
        Some(self.replaced(&format!("Change {} to {}", code(name), code(&written)), &written))
    }

    /// Removes the declaration whose name this is, unless that would lose an effect.
    fn without_declaration(&self) -> Option<Candidate> {
        let def = self.def()?;
        let what = code(self.job.body.text(def.word));
        let position = self.around.iter().position(|it| is_declaration(it.kind()))?;
        let declaration = self.around[position];
        let body = self.job.body;
        if declaration.kind() == Kind::Binding {
            let is_named =
                |pattern| body.variable(pattern).is_some_and(|it| body.defs[it].word == def.word);
            let binding = body.bindings().into_iter().find(|it| is_named(it.pattern))?;
            Some(()).filter(|()| self.has_no_effect(binding.value))?;
        } else if def.extent + self.start != declaration.range() {
            return None;
        }
        let parent = *self.around.get(position + 1)?;
        let is_alone = parent.children_of(declaration.kind()).count() == 1;
        let range = match (declaration.kind(), parent.kind()) {
            (Kind::ValueItem, _) => self.with_its_lines(declaration.range()),
            (_, Kind::LetExpr) if is_alone => {
                TextRange::new(parent.range().start(), parent.children().last()?.range().start())
            }
            (_, Kind::LetItem | Kind::TypeItem | Kind::ExceptionItem) if is_alone => {
                let outer = self.around.get(position + 2)?;
                match outer.kind() {
                    Kind::ScopedExpr => return None,
                    Kind::Phrase => self.with_its_lines(outer.range()),
                    _ => self.with_its_lines(parent.range()),
                }
            }
            _ => self.with_separator(parent, declaration).filter(|_| !is_alone)?,
        };
        Some(self.removal(&what, range, cost::LIKELY + 4))
    }

    /// Whether running the expression plainly does nothing but make its value.
    fn has_no_effect(&self, expr: ExprId) -> bool {
        use ExprKind::*;
        let body = self.job.body;
        let are_parts_plain = || body.parts(expr).into_iter().all(|it| self.has_no_effect(it));
        match &body.exprs[expr].kind {
            Lambda { .. } | Cases(_) | Lazy(_) | Literal(_) | Variable(..) => true,
            Construct(..)
            | Tagged(..)
            | Cons(..)
            | List(..)
            | Array(_)
            | Tuple(_)
            | Record { .. }
            | Field(..)
            | Annotated(..) => are_parts_plain(),
            Apply { callee, .. } => {
                const PURE: [&str; 14] = [
                    "+", "-", "*", "+.", "-.", "*.", "/.", "^", "@", "&&", "||", "!", "not", "ref",
                ];
                matches!(&body.exprs[*callee].kind, Variable(path, _) if PURE.contains(&body.text(path.last).as_str()))
                    && are_parts_plain()
            }
            _ => false,
        }
    }

    /// One of a list of nodes, with the `and`, `|` or `;` that sets it apart from the others.
    fn with_separator(&self, parent: Node<'_>, node: Node<'_>) -> Option<TextRange> {
        let siblings: Vec<_> = parent.children_of(node.kind()).map(Node::range).collect();
        let index = siblings.iter().position(|&it| it == node.range())?;
        Some(match index.checked_sub(1) {
            Some(previous) => TextRange::new(siblings[previous].end(), node.range().end()),
            None => TextRange::new(node.range().start(), siblings.get(1)?.start()),
        })
    }

    fn without_listed(&self, kind: Kind, what: &str) -> Option<Candidate> {
        let position = self.around.iter().position(|it| it.kind() == kind)?;
        let range = self.with_separator(*self.around.get(position + 1)?, self.around[position])?;
        Some(self.removal(what, range, cost::PLAUSIBLE))
    }

    /// The range with the rest of its lines, if nothing else is on them.
    fn with_its_lines(&self, range: TextRange) -> TextRange {
        let before = self.text[TextRange::up_to(range.start())].trim_end_matches([' ', '\t']);
        let after = self.text[usize::from(range.end())..].trim_start_matches([' ', '\t', '\r']);
        match after.strip_prefix('\n') {
            Some(rest) if before.is_empty() || before.ends_with('\n') => {
                TextRange::new(TextSize::of(before), TextSize::of(self.text) - TextSize::of(rest))
            }
            _ => range,
        }
    }

    fn with_blanks_before(&self, range: TextRange) -> TextRange {
        let before = self.text[TextRange::up_to(range.start())].trim_end_matches(' ');
        TextRange::new(TextSize::of(before), range.end())
    }

    /// Removes a keyword of the innermost node that has one.
    fn without_token(&self, kind: Kind, cost: u32) -> Option<Candidate> {
        let token = self.around.iter().take(2).find_map(|it| it.token(kind))?;
        Some(self.removal(&code(token.text()), self.with_blanks_before(token.range()), cost))
    }

    fn without_open(&self) -> Option<Candidate> {
        let position = self
            .around
            .iter()
            .position(|it| matches!(it.kind(), Kind::OpenItem | Kind::LocalOpen))?;
        let (open, parent) = (self.around[position], self.around.get(position + 1)?);
        let up_to_last = |node: Node<'_>| {
            Some(TextRange::new(node.range().start(), node.children().last()?.range().start()))
        };
        let range = match (open.kind(), parent.kind()) {
            (Kind::LocalOpen, _) => up_to_last(open)?,
            (_, Kind::ScopedExpr) => up_to_last(*parent)?,
            (_, Kind::Phrase | Kind::Specification) => self.with_its_lines(parent.range()),
            _ => self.with_its_lines(open.range()),
        };
        Some(self.removal("this `open`", range, cost::LIKELY + 2))
    }

    /// Removes the `e with` of a record.
    fn without_base(&self) -> Option<Candidate> {
        let ExprKind::Record { base: Some(base), .. } = self.job.body.exprs[self.expr()?].kind
        else {
            return None;
        };
        let record = self.around.iter().find(|it| it.kind() == Kind::Record)?;
        let first = record.elements().find(|it| matches!(it, Element::Node(_)))?;
        let range =
            TextRange::new(first.range().start(), record.child(Kind::RecordField)?.range().start());
        self.has_no_effect(base).then(|| self.removal("the `with`", range, cost::LIKELY + 2))
    }

    fn for_discarded_value(&self) -> [Option<Candidate>; 2] {
        [self.iteration().or_else(|| self.assignment()), self.ignored()]
    }

    /// Changes a comparison whose result is thrown away to an assignment.
    fn assignment(&self) -> Option<Candidate> {
        let body = self.job.body;
        let ExprKind::Apply { callee, arguments, .. } = &body.exprs[self.expr()?].kind else {
            return None;
        };
        let in_file = |expr: ExprId| body.exprs[expr].range + self.start;
        let operator = Some(in_file(*callee)).filter(|&it| &self.text[it] == "=")?;
        let (written, dereference) = match &body.exprs[arguments.first()?.value].kind {
            ExprKind::Field(..) | ExprKind::Apply { form: CallForm::Index, .. } => ("<-", None),
            ExprKind::Apply { callee, .. } if &self.text[in_file(*callee)] == "!" => {
                (":=", Some(in_file(*callee)))
            }
            _ => return None,
        };
        let edits = dereference
            .map(|it| (it, String::new()))
            .into_iter()
            .chain([(operator, written.to_owned())]);
        Some(Candidate::new(cost::LIKELY, format!("Assign with {}", code(written)), edits))
    }

    /// Changes a `map` whose result is thrown away to an `iter`.
    fn iteration(&self) -> Option<Candidate> {
        let body = self.job.body;
        let ExprKind::Apply { callee, .. } = body.exprs[self.expr()?].kind else { return None };
        let ExprKind::Variable(path, _) = &body.exprs[callee].kind else { return None };
        let name = format!("iter{}", body.text(path.last).strip_prefix("map")?);
        let edit = (path.last.range + self.start, name.clone());
        Some(Candidate::new(cost::LIKELY, format!("Change to {}", code(name)), [edit]))
    }

    fn ignored(&self) -> Option<Candidate> {
        let [start, end] = [self.place.start(), self.place.end()].map(TextRange::empty);
        let edits = [(start, "ignore (".to_owned()), (end, ")".to_owned())];
        let candidate =
            Candidate::new(cost::PLAUSIBLE, "Throw the value away with `ignore`", edits);
        Some(candidate.with_confidence(Confidence::Plausible))
    }
}

fn is_declaration(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Binding | ValueItem | TypeDeclaration | ConstructorDeclaration | FieldDeclaration
    )
}
