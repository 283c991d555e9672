//! The grammar of modules and module types.

use super::Kind::{self, *};
use super::{Block, Done, Grammar, Lead, starts_definition};

impl Grammar<'_, '_> {
    pub(super) fn module_item(&mut self, block: Block) {
        if self.nth(1) == Type {
            self.node(ModuleTypeItem, |p| {
                p.bump();
                p.keyword();
                if !p.eat(Ident) {
                    p.want(Capitalized);
                }
                if p.eat(Equals) || p.eat(Assign) {
                    p.module_type();
                }
            });
            return;
        }
        self.node(ModuleItem, |p| {
            p.keyword();
            let is_recursive = p.eat(Rec);
            let block = if is_recursive && block == Block::File { Block::Structure } else { block };
            p.module_binding(block);
            while is_recursive && p.eat(And) {
                p.module_binding(block);
            }
        });
    }

    fn module_binding(&mut self, block: Block) {
        self.node(ModuleBinding, |p| {
            if !p.eat(Underscore) && !p.eat(Capitalized) {
                p.missing("a module's name, which starts with a capital");
                p.eat(Ident);
            }
            p.module_parameters();
            let has_type = p.at(Colon);
            if has_type {
                p.node(Annotation, |p| {
                    p.bump();
                    p.module_type();
                });
            }
            if !block.is_signature() || !has_type {
                if !p.eat(Assign) {
                    p.want(Equals);
                }
                if block.is_signature() && p.at_any(&[Struct, Functor]) {
                    p.node(Error, |p| {
                        p.error("a signature gives a module's type, as in `module M : sig ... end`")
                    });
                }
                if block == Block::File {
                    p.module_of_items()
                } else {
                    p.module()
                };
            }
        });
    }

    /// Parses a module, and ends the item at its `struct`. A structure that something must follow,
    /// such as the argument of a functor, stays inside the item.
    fn module_of_items(&mut self) -> Done {
        match (self.current(), self.nth(1)) {
            (Struct, _) | (LParen, Struct) => self.node(Opening, |p| {
                p.eat(LParen);
                p.bump();
                p.has_opened = true;
            }),
            (Functor, _) => self.functor(Self::module_of_items),
            _ => self.module(),
        }
    }

    /// Parses `end`, `end)` or `end : S)`. Which `struct` it closes is found later.
    pub(super) fn closing(&mut self) {
        self.node(Closing, |p| {
            p.bump();
            if p.eat(Colon) {
                p.module_type();
                p.want(RParen);
            } else {
                p.eat(RParen);
            }
        });
    }

    pub(super) fn open_item(&mut self) {
        self.node(OpenItem, |p| {
            p.keyword();
            p.eat(Bang);
            p.module();
        });
    }

    pub(super) fn include_item(&mut self, block: Block) {
        self.node(IncludeItem, |p| {
            p.keyword();
            if block.is_signature() {
                p.module_type()
            } else {
                p.module()
            };
        });
    }

    fn module_parameters(&mut self) {
        while self.at(LParen) {
            self.node(ModuleParameter, |p| {
                p.bump();
                if !p.at(RParen) {
                    if !p.eat(Underscore) {
                        p.want(Capitalized);
                    }
                    p.want(Colon);
                    p.module_type();
                }
                p.want(RParen);
            });
        }
    }

    /// Parses a module's or a constructor's name.
    pub(super) fn path(&mut self) -> Done {
        self.node(Path, |p| {
            p.qualifiers();
            p.want(Capitalized);
        })
    }

    pub(super) fn module(&mut self) -> Done {
        let module = self.applied_module();
        if module.kind == ModuleApply && self.at(Dot) { self.submodule(module) } else { module }
    }

    /// Parses the `.A.B` after an application.
    fn submodule(&mut self, application: Done) -> Done {
        self.extend(application, AppliedName, |p| {
            p.bump();
            p.qualifiers();
            p.want(Capitalized);
        })
    }

    /// Parses a module, but not the path after its last application.
    pub(super) fn applied_module(&mut self) -> Done {
        let mut module = match self.current() {
            Capitalized => self.path(),
            Struct => self.block(Structure, Block::Structure),
            Functor => return self.functor(Self::module),

            LParen => self.enclosed_module(),
            Extension => self.leaf(Unsupported),
            _ => return self.missing("a module"),
        };
        while self.at(LParen) {
            module = self.extend(module, ModuleApply, |p| _ = p.enclosed_module());
            let mut ahead = 0;
            while self.nth(ahead) == Dot && self.nth(ahead + 1) == Capitalized {
                ahead += 2;
            }
            if ahead > 0 && self.nth(ahead) == LParen {
                module = self.submodule(module);
            }
        }
        module
    }

    /// Parses the expression `(module M : S)`.
    pub(super) fn pack(&mut self) {
        self.bump();
        self.keyword();
        self.module();
        self.package_annotation(Colon);
        self.want(RParen);
    }

    /// Parses the pattern `(module M : S)`.
    pub(super) fn module_pattern(&mut self) {
        self.bump();
        self.keyword();
        if !self.eat(Underscore) {
            self.want(Capitalized);
        }
        self.package_annotation(Colon);
        self.want(RParen);
    }

    fn package_annotation(&mut self, opener: Kind) {
        if self.at(opener) {
            self.node(Annotation, |p| {
                p.bump();
                p.node(PackageType, |p| _ = p.module_type());
            });
        }
    }

    /// Parses `(M)`, `(M : S)`, `()` or `(val e)`.
    fn enclosed_module(&mut self) -> Done {
        if self.nth(1) == Val {
            return self.node(Unpack, |p| {
                p.bump();
                p.bump();
                p.expression();
                p.package_annotation(Colon);
                p.package_annotation(Coerce);
                p.want(RParen);
            });
        }
        self.node(Sealed, |p| {
            p.bump();
            if !p.at(RParen) {
                p.module();
                if p.eat(Colon) {
                    p.module_type();
                }
            }
            p.want(RParen);
        })
    }

    fn functor(&mut self, result: fn(&mut Self) -> Done) -> Done {
        self.node(FunctorModule, |p| {
            p.bump();
            if !p.at(LParen) {
                p.missing("a parameter in parentheses");
            }
            p.module_parameters();
            p.want(Arrow);
            result(p);
        })
    }

    pub(super) fn module_type(&mut self) -> Done {
        let mut ty = match self.current() {
            Capitalized if self.at_applied_path() => self.node(AppliedName, |p| {
                p.applied_module();
                p.want(Dot);
                p.qualifiers();
                p.bump();
            }),
            Capitalized | Ident => self.node(Path, |p| {
                p.qualifiers();
                if !p.eat(Ident) {
                    p.want(Capitalized);
                }
            }),
            Sig => self.block(Signature, Block::Signature),
            Functor => return self.functor(Self::module_type),
            Module if self.nth(2) == Of => self.node(TypeOf, |p| {
                p.bump();
                p.want(Type);
                p.want(Of);
                p.module();
            }),
            // From OCaml 5.1 `functor` may be left out.
            LParen if self.nth(1) == RParen || self.nth(2) == Colon => {
                return self.node(FunctorModule, |p| {
                    p.module_parameters();
                    p.want(Arrow);
                    p.module_type();
                });
            }
            LParen => self.node(Parenthesized, |p| {
                p.bump();
                p.module_type();
                p.want(RParen);
            }),
            Extension => self.leaf(Unsupported),
            _ => return self.missing("a module type"),
        };
        while self.at(With) {
            ty = self.extend(ty, Refined, |p| {
                p.bump();
                p.constraint();
                while p.at(And) && matches!(p.nth(1), Type | Module) {
                    p.bump();
                    p.constraint();
                }
            });
        }
        if !self.at(Arrow) {
            return ty;
        }
        let parameter = self.extend(ty, ModuleParameter, |_| {});
        self.extend(parameter, FunctorModule, |p| {
            p.bump();
            p.module_type();
        })
    }

    /// Whether a path that applies a functor starts here, as in `F(X).t`.
    pub(super) fn at_applied_path(&mut self) -> bool {
        let ahead = self.qualifier_length();
        self.nth(ahead) == Capitalized && self.nth(ahead + 1) == LParen
    }

    /// Parses one constraint of a `with`.
    fn constraint(&mut self) {
        let equals = |p: &mut Self| p.eat(Assign) || p.want(Equals);
        if self.at(Module) && self.nth(1) == Type {
            self.node(ModuleConstraint, |p| {
                p.bump();
                p.bump();
                p.qualifiers();
                p.bump();
                equals(p);
                p.module_type();
            });
        } else if self.at(Module) {
            self.node(ModuleConstraint, |p| {
                p.bump();
                p.qualifiers();
                p.want(Capitalized);
                equals(p);
                p.module();
            });
        } else {
            self.node(TypeConstraint, |p| {
                p.want(Type);
                p.declared_type();
                equals(p);
                p.eat(Private);
                p.type_expression();
                while p.at(Constraint) {
                    p.type_equation();
                }
            });
        }
    }

    /// Parses `struct ... end` or `sig ... end`. If its `end` is missing, it stops where its
    /// indentation does.
    fn block(&mut self, kind: Kind, block: Block) -> Done {
        let outer_margin = self.margin;
        let done = self.node(kind, |p| {
            p.bump();
            let mut is_indented = false;
            let mut lead = Lead::Separated;
            while !p.at_end() && !p.at(End) && !p.at_implementation(block) && !p.at_code_end() {
                if p.eat(Separator) {
                    lead = Lead::Separated;
                    continue;
                }
                let indent = p.indent();
                let has_left = indent.is_some_and(|it| it <= outer_margin);
                if is_indented && has_left && starts_definition(p.current()) && !p.end_follows() {
                    break;
                }
                is_indented |= indent.is_some_and(|it| it > outer_margin);
                p.definition(block, lead);
                lead = Lead::Unseparated;
            }
            p.want(End);
        });
        self.margin = outer_margin;
        done
    }

    /// Whether `= struct` comes in a signature, which then lacks its `end`.
    pub(super) fn at_implementation(&mut self, block: Block) -> bool {
        block == Block::Signature && self.at(Equals) && self.nth(1) == Struct
    }

    /// Whether an `end` lies ahead that closes nothing opened after here.
    fn end_follows(&mut self) -> bool {
        let mut depth = 0_usize;
        for ahead in 0..super::MAX_LOOKAHEAD {
            match self.nth(ahead) {
                Begin | Struct | Sig | Object => depth += 1,
                End if depth == 0 => return true,
                End => depth -= 1,
                Eof => return false,
                _ => {}
            }
        }
        true
    }
}
