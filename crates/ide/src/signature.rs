//! Signature help for the call around the cursor.

use std::ops::Range;

use surmise_syntax::TextSize;

use crate::Analysis;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub label: String,
    /// Byte ranges in `label`.
    pub parameters: Vec<Range<usize>>,
    /// Past the last parameter if there are too many arguments.
    pub active: usize,
}

impl Analysis {
    pub fn signature_help(&self, offset: TextSize) -> Option<SignatureHelp> {
        let (item, anchor) = self.anchor(offset)?;
        let cursor = offset - item.start(&self.db);
        let mut around: Vec<_> = self
            .facts(item)
            .calls
            .iter()
            .filter(|it| it.range.contains_inclusive(anchor))
            .collect();
        around.sort_by_key(|call| call.range.len());
        let (call, signature) = around
            .into_iter()
            .find_map(|call| Some((call, self.inferred().signature(&self.db, item, call.id)?)))?;

        let mut label = signature.before;
        let mut parameters = Vec::new();
        for parameter in &signature.parameters {
            if !parameters.is_empty() {
                label += signature.separator;
            }
            parameters.push(label.len()..label.len() + parameter.len());
            label += parameter;
        }
        let active = call.boundaries.iter().filter(|&&boundary| boundary <= cursor).count();
        Some(SignatureHelp { label: label + &signature.after, parameters, active })
    }
}
