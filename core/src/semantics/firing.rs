//! The marking after a step.

use crate::budget::{Outcome, Stop};
use crate::limits;
use crate::model::{ActionId, Count, Net, Semantics};

/// Fires an enabled step in place.
pub fn fire(net: &Net, marking: &mut [Count], step: &[(ActionId, Count)]) -> Outcome<()> {
    let counts = net.semantics == Semantics::Multiset;
    for &(id, times) in step {
        for (place, weight) in net.transitions[id].takes().iter() {
            marking[place] = if counts { marking[place] - weight * times } else { 0 };
        }
    }
    for &(id, times) in step {
        for (place, weight) in net.transitions[id].gives().iter() {
            marking[place] = if counts {
                marking[place].saturating_add(weight.saturating_mul(times))
            } else {
                1
            };
            if marking[place] > limits::COUNT {
                return Err(Stop::Count);
            }
        }
    }
    Ok(())
}
