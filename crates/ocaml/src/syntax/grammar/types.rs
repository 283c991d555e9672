//! The grammar of types and their declarations.

use surmise_syntax::Expectation;

use super::Kind::*;
use super::{Done, Grammar};

/// The kind of type that a constructor is declared for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Variant,
    /// `exn` or another extensible type, whose constructor may be rebound, as in `exception A = B`.
    Extensible,
}

impl Grammar<'_, '_> {
    pub(super) fn type_item(&mut self) {
        self.node(TypeItem, |p| {
            p.keyword();
            p.eat(Nonrec);
            p.type_declaration();
            while p.eat(And) {
                p.type_declaration();
            }
        });
    }

    pub(super) fn exception_item(&mut self) {
        self.node(ExceptionItem, |p| {
            p.keyword();
            p.constructor_declaration(Owner::Extensible);
        });
    }

    fn type_declaration(&mut self) {
        let marker = self.start();
        let is_qualified = self.declared_type();
        if is_qualified && self.text() != "+=" {
            self.missing(
                Expectation::tokens(&["+="])
                    .followed_by(", since the type belongs to another module"),
            );
        }
        if self.text() == "+=" {
            self.bump();
            self.eat(Private);
            self.constructor_declarations(Owner::Extensible);
            self.finish(marker, TypeExtension);
            return;
        }
        if self.eat(Equals) || self.eat(Assign) {
            self.eat(Private);
            if !self.at_representation() {
                self.type_expression();
                if self.eat(Equals) {
                    self.eat(Private);
                    self.representation();
                }
            } else {
                self.representation();
            }
        }
        while self.at(Constraint) {
            self.type_equation();
        }
        self.finish(marker, TypeDeclaration);
        while self.eat(Deriving) || self.eat(LayoutMark) {}
    }

    /// Parses `constraint t = u`.
    pub(super) fn type_equation(&mut self) {
        self.node(TypeEquation, |p| {
            p.bump();
            p.type_expression();
            p.want(Equals);
            p.type_expression();
        });
    }

    pub(super) fn type_parameter(&mut self) {
        while matches!(self.text(), "+" | "-" | "!" | "+!" | "-!" | "!+" | "!-") && !self.at_end() {
            self.bump();
        }
        if !self.eat(Underscore) {
            self.want(TypeVariable);
        }
    }

    /// Parses a type's parameters and name, and tells whether the name is qualified.
    pub(super) fn declared_type(&mut self) -> bool {
        let parameter = Self::type_parameter;
        if self.at(LParen) {
            self.node(TypeParameters, |p| {
                p.bump();
                parameter(p);
                while p.eat(Comma) {
                    parameter(p);
                }
                p.want(RParen);
            });
        } else if self.at_any(&[
            TypeVariable,
            Underscore,
            Plus,
            Minus,
            Bang,
            Addition,
            PrefixOperator,
        ]) {
            self.node(TypeParameters, parameter);
        }
        let is_qualified = self.at(Capitalized) && self.nth(1) == Dot;
        self.qualifiers();
        if !self.eat(Ident) {
            self.missing("a type's name, which starts in lower case");
        }
        is_qualified
    }

    /// Whether constructors, fields or `..` start here, and not a type that is abbreviated.
    fn at_representation(&mut self) -> bool {
        match self.current() {
            Capitalized => !matches!(self.nth(1), Dot | LParen),
            LBracket => self.nth(1) == RBracket,
            LParen => matches!(self.nth(1), Cons | RParen),
            External => self.nth(1) == Str,
            kind => matches!(kind, Bar | LBrace | DotDot | True | False),
        }
    }

    fn representation(&mut self) {
        match self.current() {
            DotDot => self.bump(),
            External => {
                self.bump();
                self.want(Str);
            }
            LBrace => self.fields(),
            _ => self.constructor_declarations(Owner::Variant),
        }
    }

    fn constructor_declarations(&mut self, owner: Owner) {
        if self.eat(Bar) && !self.at_representation() && !self.at(Ident) {
            return;
        }
        self.constructor_declaration(owner);
        while self.eat(Bar) {
            self.constructor_declaration(owner);
        }
    }

    fn constructor_declaration(&mut self, owner: Owner) {
        self.node(ConstructorDeclaration, |p| {
            match (p.current(), p.nth(1)) {
                (LBracket, RBracket) | (LParen, RParen) => {
                    p.bump();
                    p.bump();
                }
                (True | False, _) => p.bump_as(Capitalized),
                (Capitalized, _) | (LParen, Cons) => p.constructor_name(),
                _ => _ = p.missing("a constructor, which starts with a capital"),
            }
            if p.eat(Colon) {
                p.constructor_type();
            } else if owner == Owner::Extensible && p.eat(Equals) {
                p.path();
            } else if p.eat(Of) {
                if p.at(LBrace) {
                    return p.fields();
                }
                p.applied_type();
                while p.eat(Star) {
                    p.applied_type();
                }
            }
        });
    }

    /// Parses what follows `A :`, as in `'a * int -> 'a t`. The arguments become children of the
    /// constructor.
    fn constructor_type(&mut self) {
        if self.at_quantifier() {
            while self.eat(TypeVariable) {}
            self.bump();
        }
        if self.at(LBrace) {
            self.fields();
        } else {
            let first = self.applied_type();
            if !self.at_any(&[Star, Arrow]) {
                self.extend(first, ResultType, |_| {});
                return;
            }
            while self.eat(Star) {
                self.applied_type();
            }
        }
        self.want(Arrow);
        self.node(ResultType, |p| _ = p.applied_type());
    }

    /// Whether `'a 'b.` starts here.
    fn at_quantifier(&mut self) -> bool {
        self.is_quantifier_at(0)
    }

    /// Whether `'a 'b.` starts so many tokens ahead.
    fn is_quantifier_at(&mut self, first: usize) -> bool {
        let mut ahead = first;
        while self.nth(ahead) == TypeVariable {
            ahead += 1;
        }
        ahead > first && self.nth(ahead) == Dot
    }

    fn fields(&mut self) {
        self.node(Fields, |p| {
            p.bump();
            if p.at(RBrace) {
                p.missing("a field");
            }
            p.delimited(RBrace, |p| {
                p.node(FieldDeclaration, |p| {
                    p.eat(Mutable);
                    p.want(Ident);
                    p.want(Colon);
                    p.polymorphic_type();
                });
            });
        });
    }

    /// Parses a type, perhaps after `'a 'b.` or `type a b.`.
    pub(super) fn polymorphic_type(&mut self) -> Done {
        let is_abstract = self.at(Type) && !self.at_own_margin();
        if !is_abstract && !self.at_quantifier() {
            return self.type_expression();
        }
        self.node(PolymorphicType, |p| {
            p.eat(Type);
            while p.eat(if is_abstract { Ident } else { TypeVariable }) {}
            p.want(Dot);
            p.type_expression();
        })
    }

    pub(super) fn type_expression(&mut self) -> Done {
        let mut ty = self.arrow_type();
        while self.at(As) && self.nth(1) == TypeVariable {
            ty = self.extend(ty, Alias, |p| {
                p.bump();
                p.leaf(Variable);
            });
        }
        ty
    }

    fn arrow_type(&mut self) -> Done {
        self.arrow_to(Self::arrow_type)
    }

    /// Parses a type. If it has an arrow, `result` parses what follows that.
    pub(super) fn arrow_to(&mut self, result: fn(&mut Self) -> Done) -> Done {
        let is_labelled =
            self.at_any(&[OptionalLabel, Question]) || self.at(Ident) && self.nth(1) == Colon;
        let marker = if is_labelled {
            let marker = self.start();
            let is_optional = !self.at(Ident);
            if !self.eat(OptionalLabel) {
                self.eat(Question);
                self.want(Ident);
                self.want(Colon);
            }
            // With no arrow after it, the label is that of the tuple's first component.
            if self.tuple_type().kind == Tuple && !is_optional && !self.at(Arrow) {
                return self.finish(marker, LabelledTuple);
            }
            marker
        } else {
            let parameter = self.tuple_type();
            if !self.at(Arrow) {
                return parameter;
            }
            self.precede(parameter)
        };
        if self.want(Arrow) {
            result(self);
        }
        self.finish(marker, ArrowType)
    }

    /// Parses a type with no `*` or `->` at its top, such as `int list`.
    pub(super) fn applied_type(&mut self) -> Done {
        let start = self.consumed();
        let mut ty = self.simple_type();
        while self.at_type_name() && !self.at_keywordless_definition() {
            self.watch_for_run_on(start);
            let marker = self.precede(ty);
            let kind = self.type_name();
            ty = self.finish(marker, kind);
        }
        ty
    }

    fn at_type_name(&mut self) -> bool {
        match self.current() {
            Capitalized => matches!(self.nth(1), Dot | LParen),
            Hash => self.indent().is_none(),
            kind => kind == Ident,
        }
    }

    /// Consumes a type's name, and returns the kind of node that it makes.
    fn type_name(&mut self) -> super::Kind {
        let is_class = self.eat(Hash);
        let is_applied = self.at_applied_path();
        if is_applied {
            self.applied_module();
            self.want(Dot);
        }
        self.qualifiers();
        let kind = match is_applied {
            true => AppliedName,
            false if is_class => OpenClassType,
            false => TypeName,
        };
        if !self.eat(Ident) {
            self.missing("a type's name, which starts in lower case");
        }
        kind
    }

    fn simple_type(&mut self) -> Done {
        match self.current() {
            TypeVariable => self.leaf(Variable),
            Underscore => self.leaf(Wildcard),
            Capitalized if self.at_local_open() => self.node(LocalOpen, |p| {
                p.qualifiers();
                p.simple_type();
            }),
            Hash if self.at_own_margin() => self.missing("a type"),
            Ident | Capitalized | Hash => {
                let marker = self.start();
                let kind = self.type_name();
                self.finish(marker, kind)
            }
            LParen if self.is_quantifier_at(1) => self.node(Parenthesized, |p| {
                p.bump();
                p.polymorphic_type();
                if p.want(RParen) && !p.at(Arrow) {
                    let reason = ", since only a parameter can have a polymorphic type here";
                    p.missing(Expectation::tokens(&["->"]).followed_by(reason));
                }
            }),
            LParen if self.nth(1) == Module && self.nth(3) == Colon => {
                self.node(ModuleParameter, |p| {
                    p.module_pattern();
                    if !p.at(Arrow) {
                        let reason = ", since only a parameter can name its module";
                        p.missing(Expectation::tokens(&["->"]).followed_by(reason));
                    }
                })
            }
            LParen if self.nth(1) != Module => {
                let marker = self.start();
                self.bump();
                self.type_expression();
                let has_several = self.at(Comma);
                while self.eat(Comma) {
                    self.type_expression();
                }
                self.want(RParen);
                let kind = if has_several { self.type_name() } else { Parenthesized };
                self.finish(marker, kind)
            }
            LParen => self.node(PackageType, |p| {
                p.bump();
                p.keyword();
                p.module_type();
                p.want(RParen);
            }),
            Extension => self.leaf(Unsupported),
            ExtensionOpener => self.known_extension(),
            LBracket if self.at_variant_type() => self.node(VariantType, Self::variant_type),
            Comparison if self.text() == "<" => self.node(ObjectType, Self::object_type),
            _ => self.missing("a type"),
        }
    }

    /// Whether `M.(t)` starts here.
    fn at_local_open(&mut self) -> bool {
        let length = self.qualifier_length();
        length > 0 && matches!(self.nth(length), LParen | LBracket)
    }
}
