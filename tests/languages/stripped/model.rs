//! The declarations of a random HULK program, and what conforms to what among them.

use std::fmt;

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub(super) enum Type {
    Number,
    Text,
    Boolean,
    Object,
    Range,
    Class(usize),
    Protocol(usize),
    Vector(Box<Type>),
    Iterable(Box<Type>),
    Function { parameter: Box<Type>, result: Box<Type> },
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Number => write!(f, "Number"),
            Type::Text => write!(f, "String"),
            Type::Boolean => write!(f, "Boolean"),
            Type::Object => write!(f, "Object"),
            Type::Range => write!(f, "Range"),
            Type::Class(index) => write!(f, "C{index}"),
            Type::Protocol(index) => write!(f, "P{index}"),
            Type::Vector(element) => write!(f, "{element}[]"),
            Type::Iterable(element) => write!(f, "{element}*"),
            Type::Function { parameter, result } => write!(f, "({parameter}) -> {result}"),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Routine {
    pub(super) name: String,
    pub(super) parameters: Vec<Type>,
    pub(super) result: Type,
}

pub(super) struct Class {
    pub(super) parent: Option<usize>,
    /// Nothing if it takes over its parent's.
    pub(super) parameters: Option<Vec<Type>>,
    pub(super) methods: Vec<Routine>,
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) classes: Vec<Class>,
    pub(super) protocols: Vec<Vec<Routine>>,
    pub(super) functions: Vec<Routine>,
    /// The few types that the program is about, so that its parts fit together.
    pub(super) palette: Vec<Type>,
}

impl Model {
    pub(super) fn new(random: &mut Rng) -> Model {
        let class_count = random.usize(1..5);
        let protocol_count = random.usize(..3);
        let mut model = Model::default();
        let plain = |random: &mut Rng| match random.u8(..10) {
            0 | 1 => Type::Number,
            2 => Type::Text,
            3 => Type::Boolean,
            4 => Type::Object,
            5 | 6 if protocol_count > 0 => Type::Protocol(random.usize(..protocol_count)),
            _ => Type::Class(random.usize(..class_count)),
        };
        for _ in 0..random.usize(2..5) {
            let inner = Box::new(plain(random));
            model.palette.push(match random.u8(..9) {
                0 | 1 => Type::Vector(inner),
                2 => Type::Iterable(inner),
                3 => Type::Function { parameter: inner, result: Box::new(plain(random)) },
                _ => *inner,
            });
        }

        // Types share methods, and some have the names of a vector's.
        let mut shared: Vec<_> = (0..3).map(|it| model.routine(random, format!("m{it}"))).collect();
        let getter = |name: &str, result| Routine { name: name.into(), parameters: vec![], result };
        shared.push(getter("size", Type::Number));
        for _ in 0..protocol_count {
            let count = random.usize(1..3);
            model.protocols.push(random.choose_multiple(shared.iter().cloned(), count));
        }
        for index in 0..class_count {
            let parent = random.choice(0..index).filter(|_| random.u8(..3) > 0);
            let has_own = parent.is_none() || random.bool();
            let parameters = has_own.then(|| model.some_types(random));
            let count = random.usize(..3);
            let mut methods = random.choose_multiple(shared.iter().cloned(), count);
            methods.push(model.routine(random, format!("own{index}")));
            if parent.is_none() && random.u8(..6) == 0 {
                methods.extend([getter("next", Type::Boolean), getter("current", plain(random))]);
            }
            model.classes.push(Class { parent, parameters, methods });
        }
        for index in 0..random.usize(..4) {
            let function = model.routine(random, format!("f{index}"));
            model.functions.push(function);
        }
        model
    }

    pub(super) fn some_type(&self, random: &mut Rng) -> Type {
        self.palette[random.usize(..self.palette.len())].clone()
    }

    fn some_types(&self, random: &mut Rng) -> Vec<Type> {
        (0..[0, 1, 1, 2][random.usize(..4)]).map(|_| self.some_type(random)).collect()
    }

    fn routine(&self, random: &mut Rng, name: String) -> Routine {
        Routine { name, parameters: self.some_types(random), result: self.some_type(random) }
    }

    fn lineage(&self, class: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(class), |&it| self.classes[it].parent)
    }

    pub(super) fn constructor(&self, class: usize) -> &[Type] {
        self.lineage(class).find_map(|it| self.classes[it].parameters.as_deref()).unwrap()
    }

    pub(super) fn methods(&self, ty: &Type) -> Vec<Routine> {
        let getter = |name: &str, result: &Type| Routine {
            name: name.into(),
            parameters: Vec::new(),
            result: result.clone(),
        };
        let iterator = |element| vec![getter("next", &Type::Boolean), getter("current", element)];
        match ty {
            Type::Class(class) => {
                self.lineage(*class).flat_map(|it| self.classes[it].methods.clone()).collect()
            }
            Type::Protocol(protocol) => self.protocols[*protocol].clone(),
            Type::Vector(it) => [iterator(it), vec![getter("size", &Type::Number)]].concat(),
            Type::Iterable(it) => iterator(it),
            Type::Range => iterator(&Type::Number),
            _ => Vec::new(),
        }
    }

    pub(super) fn element(&self, ty: &Type) -> Option<Type> {
        self.methods(ty).into_iter().find(|it| it.name == "current").map(|it| it.result)
    }

    pub(super) fn conforms(&self, found: &Type, expected: &Type) -> bool {
        match (found, expected) {
            (_, Type::Object) => true,
            (Type::Class(found), Type::Class(expected)) => {
                self.lineage(*found).any(|it| it == *expected)
            }
            (_, Type::Protocol(protocol)) => {
                self.protocols[*protocol].iter().all(|it| self.methods(found).contains(it))
            }
            (Type::Vector(found), Type::Vector(expected)) => self.conforms(found, expected),
            (_, Type::Iterable(expected)) => {
                self.element(found).is_some_and(|it| self.conforms(&it, expected))
            }
            (
                Type::Function { parameter, result },
                Type::Function { parameter: given, result: wanted },
            ) => self.conforms(given, parameter) && self.conforms(result, wanted),
            _ => found == expected,
        }
    }

    pub(super) fn some_subtype(&self, random: &mut Rng, ty: &Type) -> Type {
        let mut plain = vec![Type::Number, Type::Text, Type::Range];
        plain.extend((0..self.classes.len()).map(Type::Class));
        plain.extend((0..self.protocols.len()).map(Type::Protocol));
        let vectors = plain.iter().map(|it| Type::Vector(Box::new(it.clone())));
        let mut all: Vec<Type> = vectors.filter(|_| !matches!(ty, Type::Object)).collect();
        all.extend(plain.into_iter().chain([ty.clone(), ty.clone()]));
        all.retain(|it| self.conforms(it, ty));
        random.choice(all).unwrap()
    }
}
