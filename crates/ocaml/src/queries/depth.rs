//! Keeping the nesting of queries within the stack.
//!
//! An item of another file is inferred only when something needs it, since a file uses few of those
//! that it can see. One item may then lead to another for as long as the project is. So once that has
//! gone deep, all that could still be needed is inferred from the bottom up.

use std::cell::Cell;

use surmise_base::{Db, File, Item};

use super::cycles::order;
use super::exports;

/// How much of the stack nested items may take. Real projects need under a tenth of it.
const MAX_STACK_BYTES: usize = 4 << 20;

/// What this thread's inference of items is doing.
#[derive(Clone, Copy)]
enum Descent {
    None,
    /// The outermost item began at this address of the stack.
    From(usize),
    /// Items are being taken in order, so none leads to another.
    InOrder,
}

thread_local! {
    static DESCENT: Cell<Descent> = const { Cell::new(Descent::None) };
}

/// Puts back the earlier [`Descent`], also when a query is cancelled.
struct Restorer(Descent);

impl Drop for Restorer {
    fn drop(&mut self) {
        DESCENT.set(self.0);
    }
}

/// Runs the inference of an item, at a depth that the stack can take.
pub(super) fn bounded<T>(db: &dyn Db, item: Item, infer: impl FnOnce() -> T) -> T {
    let restorer = Restorer(DESCENT.get());
    let address = std::ptr::from_ref(&restorer).addr();
    match restorer.0 {
        Descent::None => DESCENT.set(Descent::From(address)),
        Descent::From(start) if start.abs_diff(address) > MAX_STACK_BYTES => {
            DESCENT.set(Descent::InOrder);
            let file = item.file(db);
            infer_dependencies(db, file);
            let above = file.items(db).iter().take_while(|&&it| it != item);
            above.for_each(|&it| _ = exports(db, it));
        }
        Descent::From(_) | Descent::InOrder => {}
    }
    infer()
}

/// Infers the other files that a file needs, in an order in which no query has to recurse.
#[salsa::tracked(returns(copy))]
pub(crate) fn infer_dependencies(db: &dyn Db, file: File) {
    order(db, file).before_ring().iter().for_each(|&it| infer_items(db, it));
}

#[salsa::tracked(returns(copy))]
fn infer_items(db: &dyn Db, file: File) {
    file.items(db).iter().for_each(|&item| _ = exports(db, item));
}
