//! The order among a system's rules.

use super::ids::{ActionId, Id};

/// `a, b > c > d`: each level is above all that follow.
pub type Chain = Vec<Vec<ActionId>>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Priorities {
    /// As they are written. Each lies in one membrane.
    pub chains: Vec<Chain>,
    /// A rule may use what those above it leave.
    pub is_weak: bool,
}

impl Priorities {
    /// By node: the nodes just below it. The rules come first. Each `>` is a node too, so that two
    /// large levels need no link for every pair.
    pub fn links(&self, rules: usize) -> Vec<Vec<usize>> {
        let mut links = vec![Vec::new(); rules];
        for pair in self.chains.iter().flat_map(|chain| chain.windows(2)) {
            let gap = links.len();
            pair[0].iter().for_each(|&rule| links[rule].push(gap));
            links.push(pair[1].iter().map(|it| it.index()).collect());
        }
        links
    }

    /// Rules that are each above the next, and the last above the first.
    pub fn cycle(&self, rules: usize) -> Option<Vec<ActionId>> {
        let mut links = self.links(rules);
        let mut is_on_path = vec![false; links.len()];
        for start in 0..rules {
            let mut path = vec![start];
            while let Some(&node) = path.last() {
                is_on_path[node] = true;
                match links[node].pop() {
                    Some(next) if is_on_path[next] => {
                        let cycle = path.into_iter().skip_while(|&it| it != next);
                        return Some(cycle.filter(|&it| it < rules).map(ActionId::new).collect());
                    }
                    Some(next) => path.push(next),
                    None => {
                        is_on_path[node] = false;
                        path.pop();
                    }
                }
            }
        }
        None
    }
}
