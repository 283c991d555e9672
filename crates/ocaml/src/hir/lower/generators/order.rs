//! Following the rules of a grammar to those that they use.

/// The rules that the `roots` lead to, each after those that it uses unless it is in a cycle with
/// them. `uses` has the positions of the rules that each uses. Only those that `is_followed` are taken.
pub(super) fn used_first(
    uses: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
    is_followed: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut is_seen = vec![false; uses.len()];
    let mut is_new =
        |rule: usize| is_followed(rule) && !std::mem::replace(&mut is_seen[rule], true);
    let mut order = Vec::new();
    for root in roots {
        let mut path = Vec::from_iter(is_new(root).then(|| (root, uses[root].iter())));
        while let Some((rule, rest)) = path.last_mut() {
            match rest.find(|&&it| is_new(it)) {
                Some(&next) => path.push((next, uses[next].iter())),
                None => {
                    order.push(*rule);
                    path.pop();
                }
            }
        }
    }
    order
}

#[test]
fn a_rule_comes_after_those_that_it_uses() {
    let uses = [vec![1, 3], vec![2], vec![1], vec![], vec![0]];
    assert_eq!(used_first(&uses, [0], |_| true), [2, 1, 3, 0]);
    assert_eq!(used_first(&uses, 0..5, |it| it != 1), [3, 0, 2, 4]);
}
