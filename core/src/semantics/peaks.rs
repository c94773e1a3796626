//! The most tokens that each place holds.

use super::markings::{Cursor, Markings};
use super::steps::Stepper;
use crate::budget::{Budget, Outcome};
use crate::model::{Count, Id, Net, StateId};

/// By place, over the markings that the budget reaches; and whether those are all.
pub fn peaks(net: &Net, budget: &Budget) -> (Vec<Count>, bool) {
    let mut markings = Markings::default();
    let is_whole = visit_all(net, &mut markings, budget).is_ok();
    (markings.peaks(net), is_whole)
}

fn visit_all(net: &Net, markings: &mut Markings, budget: &Budget) -> Outcome<()> {
    let (mut cursor, mut stepper, mut done) = (Cursor::new(net), Stepper::new(net), 0);
    markings.intern(&cursor)?;
    while done < markings.count() {
        let marking = markings.get(StateId::new(done));
        let cost = 300 + 10 * marking.len();
        cursor.load(marking);
        stepper.move_to(marking);
        stepper.for_each(budget, |step| {
            cursor.after(step, |next| markings.intern(next))?;
            budget.spend(cost)
        })?;
        done += 1;
    }
    Ok(())
}
