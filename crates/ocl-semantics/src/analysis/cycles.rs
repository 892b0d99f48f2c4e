//! The strongly connected components of a graph, by Kosaraju's two searches and without recursion.

/// For each node, a number that it shares with just the nodes that it both reaches and is reached from.
pub(crate) fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (node, next) in successors.iter().enumerate() {
        for &next in next {
            predecessors[next].push(node);
        }
    }
    let mut components = vec![None; successors.len()];
    for root in finishing_order(successors).into_iter().rev() {
        let mut open = vec![root];
        while let Some(node) = open.pop() {
            if components[node].is_none() {
                components[node] = Some(root);
                open.extend(&predecessors[node]);
            }
        }
    }
    components.into_iter().flatten().collect()
}

fn finishing_order(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; successors.len()];
    let mut open: Vec<(usize, bool)> = (0..successors.len()).map(|node| (node, false)).collect();
    while let Some((node, is_finished)) = open.pop() {
        if is_finished {
            order.push(node);
        } else if !std::mem::replace(&mut is_seen[node], true) {
            open.push((node, true));
            open.extend(successors[node].iter().map(|&next| (next, false)));
        }
    }
    order
}
