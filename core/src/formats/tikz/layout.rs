//! Rows for the nodes of a small graph.

/// A wider layer goes on in the next row.
const MOST_ABREAST: usize = 7;

/// Each of `nodes` with its row, and its column counted in halves so that rows are centred. A row
/// holds the nodes at one distance from the first.
pub(super) fn rows(nodes: &[usize], links: &[[usize; 2]]) -> Vec<(usize, [usize; 2])> {
    let (mut left, mut rows) = (nodes.to_vec(), Vec::<Vec<usize>>::new());
    let mut layer = Vec::new();
    while !left.is_empty() {
        // In the order of their predecessors, which keeps most arrows from crossing.
        let successors =
            layer.iter().flat_map(|&node| links.iter().filter(move |it| it[0] == node));
        let mut take =
            |node: usize| left.iter().position(|&it| it == node).map(|at| left.remove(at));
        layer = successors.filter_map(|link| take(link[1])).collect::<Vec<_>>();
        if layer.is_empty() {
            layer.push(left.remove(0));
        }
        rows.extend(layer.chunks(MOST_ABREAST).map(<[_]>::to_vec));
    }
    let widest = rows.iter().map(Vec::len).max().unwrap_or(0);
    let placed = |(row, nodes): (usize, Vec<usize>)| {
        let indent = widest - nodes.len();
        (0..).zip(nodes).map(move |(column, node)| (node, [row, indent + 2 * column]))
    };
    rows.into_iter().enumerate().flat_map(placed).collect()
}

/// Millimetres as TikZ's centimetres.
pub(super) fn point(x: usize, down: usize) -> String {
    format!("({}.{},-{}.{})", x / 10, x % 10, down / 10, down % 10)
}
