//! Ordering items by what they depend on.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Splits the nodes `0..count` into groups that depend on each other, each group after all those
/// that it depends on. A group lists its nodes in increasing order.
///
/// This is Tarjan's algorithm with its own stack, since a chain of calls can be as long as the file.
pub fn dependency_order<I: Iterator<Item = usize>>(
    count: usize,
    mut dependencies: impl FnMut(usize) -> I,
    mut each_group: impl FnMut(&[usize]),
) {
    const UNSEEN: usize = usize::MAX;
    const GROUPED: usize = usize::MAX - 1;

    // For a node on `waiting`, the lowest index into `waiting` that it reaches.
    let mut lowest = vec![UNSEEN; count];
    let mut waiting = Vec::new();
    let mut path: Vec<(usize, usize, I)> = Vec::new();
    for root in 0..count {
        let mut entering = (lowest[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                lowest[node] = waiting.len();
                path.push((node, waiting.len(), dependencies(node)));
                waiting.push(node);
            }
            let Some((node, index, remaining)) = path.last_mut() else { break };
            let node = *node;
            let index = *index;
            match remaining.next() {
                Some(next) if lowest[next] == UNSEEN => entering = Some(next),
                Some(next) => lowest[node] = lowest[node].min(lowest[next]),
                None => {
                    path.pop();
                    if lowest[node] == index {
                        let group = &mut waiting[index..];
                        group.iter().for_each(|&member| lowest[member] = GROUPED);
                        group.sort_unstable();
                        each_group(group);
                        waiting.truncate(index);
                    } else if let Some(&(parent, ..)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[node]);
                    }
                }
            }
        }
    }
}

/// Like [`dependency_order`], for the `roots` and all the nodes that they lead to.
pub fn dependency_order_from<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    roots: &[N],
    mut dependencies: impl FnMut(N) -> I,
    mut each_group: impl FnMut(&[N]),
) {
    let mut nodes = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut number = |node, nodes: &mut Vec<N>| {
        *numbers.entry(node).or_insert_with(|| {
            nodes.push(node);
            nodes.len() - 1
        })
    };
    roots.iter().for_each(|&root| _ = number(root, &mut nodes));
    let mut edges: Vec<Vec<usize>> = Vec::new();
    while let Some(&node) = nodes.get(edges.len()) {
        edges.push(dependencies(node).map(|it| number(it, &mut nodes)).collect());
    }
    dependency_order(
        nodes.len(),
        |node| edges[node].iter().copied(),
        |group| each_group(&Vec::from_iter(group.iter().map(|&it| nodes[it]))),
    );
}

#[cfg(test)]
mod tests {
    use super::dependency_order;

    fn groups(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut groups = Vec::new();
        dependency_order(edges.len(), |n| edges[n].iter().copied(), |it| groups.push(it.to_vec()));
        groups
    }

    #[test]
    fn cycles_are_grouped_after_what_they_need() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![3], vec![0]];
        assert_eq!(groups(&edges), [vec![3], vec![1, 2], vec![0], vec![4]]);
    }

    #[test]
    fn a_long_chain_does_not_recurse() {
        let mut edges: Vec<_> = (1..200_000).map(|next| vec![next]).collect();
        edges.push(Vec::new());
        assert_eq!(groups(&edges)[0], [199_999]);
    }
}
