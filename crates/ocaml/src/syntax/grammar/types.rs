//! Types and their declarations.

use super::Kind::*;
use super::{Done, Grammar};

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
            p.constructor_declaration(true);
        });
    }

    fn type_declaration(&mut self) {
        let marker = self.start();
        let is_qualified = self.declared_type();
        if is_qualified && self.text() != "+=" {
            self.missing("`+=`, since the type belongs to another module");
        }
        if self.text() == "+=" {
            self.bump();
            self.eat(Private);
            self.constructor_declarations(true);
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
            self.node(Unsupported, |p| {
                p.bump();
                p.type_expression();
                p.want(Equals);
                p.type_expression();
            });
        }
        self.finish(marker, TypeDeclaration);
        while self.eat(Deriving) {}
    }

    /// The parameters and the name. Tells whether the name is qualified.
    pub(super) fn declared_type(&mut self) -> bool {
        let parameter = |p: &mut Self| {
            while matches!(p.text(), "+" | "-" | "!" | "+!" | "-!" | "!+" | "!-") && !p.at_end() {
                p.bump();
            }
            if !p.eat(Underscore) {
                p.want(TypeVariable);
            }
        };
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

    fn at_representation(&mut self) -> bool {
        match self.current() {
            Capitalized => !matches!(self.nth(1), Dot | LParen),
            LBracket => self.nth(1) == RBracket,
            LParen => matches!(self.nth(1), Cons | RParen),
            kind => matches!(kind, Bar | LBrace | DotDot | True | False),
        }
    }

    fn representation(&mut self) {
        match self.current() {
            DotDot => self.bump(),
            LBrace => self.fields(),
            _ => self.constructor_declarations(false),
        }
    }

    fn constructor_declarations(&mut self, may_rebind: bool) {
        if self.eat(Bar) && !self.at_representation() && !self.at(Ident) {
            return;
        }
        self.constructor_declaration(may_rebind);
        while self.eat(Bar) {
            self.constructor_declaration(may_rebind);
        }
    }

    fn constructor_declaration(&mut self, may_rebind: bool) {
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
            if p.at(Colon) {
                p.node(ResultType, |p| {
                    p.bump();
                    if p.at(LBrace) {
                        p.fields();
                        p.want(Arrow);
                    }
                    p.polymorphic_type();
                });
            } else if may_rebind && p.eat(Equals) {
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

    /// A type, perhaps after `'a 'b.` or `type a b.`.
    pub(super) fn polymorphic_type(&mut self) -> Done {
        let mut ahead = 0;
        while self.nth(ahead) == TypeVariable {
            ahead += 1;
        }
        let is_abstract = self.at(Type) && !self.at_own_margin();
        if !is_abstract && (ahead == 0 || self.nth(ahead) != Dot) {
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
        let ty = self.arrow_type();
        match self.at(As) && self.nth(1) == TypeVariable {
            true => self.extend(ty, Alias, |p| {
                p.bump();
                p.leaf(Variable);
            }),
            false => ty,
        }
    }

    fn arrow_type(&mut self) -> Done {
        let is_labelled =
            self.at_any(&[OptionalLabel, Question]) || self.at(Ident) && self.nth(1) == Colon;
        let marker = if is_labelled {
            let marker = self.start();
            if !self.eat(OptionalLabel) {
                self.eat(Question);
                self.want(Ident);
                self.want(Colon);
            }
            self.tuple_type();
            marker
        } else {
            let parameter = self.tuple_type();
            if !self.at(Arrow) {
                return parameter;
            }
            self.precede(parameter)
        };
        if self.want(Arrow) {
            self.arrow_type();
        }
        self.finish(marker, ArrowType)
    }

    fn tuple_type(&mut self) -> Done {
        let first = self.applied_type();
        if !self.at(Star) {
            return first;
        }
        self.extend(first, Tuple, |p| {
            while p.eat(Star) {
                p.applied_type();
            }
        })
    }

    pub(super) fn applied_type(&mut self) -> Done {
        let start = self.consumed();
        let mut ty = self.simple_type();
        while (self.at(Ident) || self.at(Capitalized) && matches!(self.nth(1), Dot | LParen))
            && !self.at_keywordless_definition()
        {
            self.watch_for_run_on(start);
            let marker = self.precede(ty);
            let kind = self.type_name();
            ty = self.finish(marker, kind);
        }
        match self.at(Hash) && self.indent().is_none() {
            true => self.extend(ty, Unsupported, |p| _ = p.applied_type()),
            false => ty,
        }
    }

    /// Returns the kind of node that the name makes.
    fn type_name(&mut self) -> super::Kind {
        let is_applied = self.at_applied_path();
        if is_applied {
            self.module();
            self.want(Dot);
        }
        self.qualifiers();
        let kind = if is_applied { AppliedName } else { TypeName };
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
            Ident | Capitalized => {
                let marker = self.start();
                let kind = self.type_name();
                self.finish(marker, kind)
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
                let kind =
                    if has_several && !self.at(Hash) { self.type_name() } else { Parenthesized };
                self.finish(marker, kind)
            }
            LParen | Extension => self.node(Unsupported, Self::balanced),
            LBracket if self.at_variant_type() => self.node(Unsupported, Self::balanced),
            Hash if !self.at_own_margin() => self.node(Unsupported, |p| {
                p.bump();
                p.type_name();
            }),
            Comparison if self.text().starts_with('<') => self.node(Unsupported, Self::object_type),
            _ => self.missing("a type"),
        }
    }

    /// `M.(t * t)`
    fn at_local_open(&mut self) -> bool {
        let length = self.qualifier_length();
        length > 0 && self.nth(length) == LParen
    }

    /// Tells a polymorphic variant's type from a list that was written where a type belongs.
    fn at_variant_type(&mut self) -> bool {
        const MAX_FIRST_ROW: usize = 40;
        let mut ahead = (1..MAX_FIRST_ROW).map(|it| self.nth(it));
        let decisive = ahead.find(|it| matches!(it, Tag | Bar | Comparison | RBracket | Eof));
        matches!(decisive, Some(Tag | Bar | Comparison))
    }

    fn object_type(&mut self) {
        let mut depth = 0_usize;
        while !self.at_end() && !self.at_any(&[Let, Separator]) {
            if self.at_any(&[Comparison, DotOperator]) {
                depth += self.text().matches('<').count();
                depth = depth.saturating_sub(self.text().matches('>').count());
            }
            self.bump();
            if depth == 0 {
                return;
            }
        }
        self.missing("`>`");
    }
}
