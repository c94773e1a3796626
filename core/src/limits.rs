//! Every stated limit. `docs/limits.md` lists them for users.

/// The largest count: of an action in a step, of tokens, or of an arc's weight.
pub const COUNT: i64 = 1_000_000_000_000_000_000;
/// The size of an input file in bytes.
pub const FILE_BYTES: usize = 256 << 20;
/// How deep membranes may nest.
pub const MEMBRANE_DEPTH: usize = 1_000;
/// Likewise XML elements.
pub const XML_DEPTH: usize = 1_000;
/// Likewise P-Lingua's brackets and calls.
pub const PLINGUA_DEPTH: usize = 1_000;
/// The different actions in one step to block.
pub const STEP_ACTIONS: usize = 1_000;
/// The states that exploration visits unless told otherwise.
pub const STATES: usize = 1_000_000;
/// The most that it can be told to visit.
pub const MOST_STATES: usize = 100_000_000;
/// The arcs that exploration finds, for each state that it may visit.
pub const ARCS_PER_STATE: usize = 8;
/// The halting configurations that an analysis lists.
pub const HALTS: usize = 1_000;
/// The firings in a causal graph.
pub const FIRINGS: usize = 100_000;
/// The steps enabled at one marking.
pub const STEPS: usize = 2_000_000;
/// The numbers in one table, such as states times places.
pub const TABLE_CELLS: usize = 200_000_000;
/// The generating rays of one membrane's cone, at any stage.
pub const RAYS: usize = 100_000;
/// The rules, objects and iterator values that a P-Lingua file expands to.
pub const EXPANSION: usize = 1_000_000;
/// The work for checking one unsatisfiable core by plain backtracking.
pub const CORE_CHECK: u64 = 100_000_000;
/// The default budget in units of work; a unit is about one elementary operation.
pub const WORK: u64 = 20_000_000_000;
