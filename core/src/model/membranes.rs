use super::ids;
use super::ids::{Id, MembraneId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Membrane {
    pub name: String,
    pub parent: Option<MembraneId>,
}

/// μ: a tree of membranes, or localities that are all neighbours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Membranes {
    pub nodes: Vec<Membrane>,
    /// The nodes are localities.
    pub flat: bool,
    /// False for the single membrane `1` of a block that names none.
    pub declared: bool,
}

impl Default for Membranes {
    fn default() -> Self {
        let only = Membrane { name: "1".into(), parent: None };
        Self { nodes: vec![only], flat: false, declared: false }
    }
}

impl Membranes {
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = MembraneId> + Clone + use<> {
        ids(self.count())
    }

    pub fn name(&self, id: MembraneId) -> &str {
        &self.nodes[id].name
    }

    pub fn parent(&self, id: MembraneId) -> Option<MembraneId> {
        self.nodes[id].parent
    }

    pub fn find(&self, name: &str) -> Option<MembraneId> {
        self.nodes.iter().position(|node| node.name == name).map(MembraneId::new)
    }

    /// The keyword that declares a node.
    pub fn word(&self) -> &'static str {
        if self.flat { "locality" } else { "membrane" }
    }

    /// Whether a rule of one may produce in the other.
    pub fn are_near(&self, a: MembraneId, b: MembraneId) -> bool {
        self.flat || a == b || self.parent(a) == Some(b) || self.parent(b) == Some(a)
    }

    /// The membrane itself, its parent, and so on up to the root.
    pub fn ancestry(&self, id: MembraneId) -> impl Iterator<Item = MembraneId> + '_ {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    pub fn roots(&self) -> impl Iterator<Item = MembraneId> + '_ {
        self.ids().filter(|&id| self.parent(id).is_none())
    }

    /// The children of every membrane.
    pub fn children(&self) -> Vec<Vec<MembraneId>> {
        self.group(self.ids().filter_map(|id| Some((self.parent(id)?, id))))
    }

    /// Sorts items into one list per membrane.
    pub fn group<T>(&self, items: impl Iterator<Item = (MembraneId, T)>) -> Vec<Vec<T>> {
        let mut groups: Vec<Vec<T>> = self.ids().map(|_| Vec::new()).collect();
        for (membrane, item) in items {
            groups[membrane].push(item);
        }
        groups
    }

    /// The highest membrane that all of `homes` can produce in; among localities, the first.
    pub fn highest_near(&self, homes: &[MembraneId]) -> Option<MembraneId> {
        let suits = |&id: &MembraneId| homes.iter().all(|&home| self.are_near(home, id));
        self.ids().filter(suits).min_by_key(|&id| self.ancestry(id).count())
    }
}
