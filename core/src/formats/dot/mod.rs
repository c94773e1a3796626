//! Pictures of blocks in Graphviz's language, for the command line and the preview alike.
//!
//! Elements carry an `id` (see [`Part`]) and a `class`. The colours suit a white page; the preview
//! restyles the classes to follow the editor's theme. No direction is set, so that it can choose one.

mod blame;
mod causes;
mod net;
mod picture;
mod scene;
mod spec;
mod system;
mod vicinity;

pub use causes::draw_causes;
pub use picture::Picture;
pub use scene::{Accent, Accents, Extent, Mark, Part, Scene, Sign};

use crate::document::Model;
use crate::model::Notation;

pub fn draw(model: &Model, scene: &Scene) -> Picture {
    let mut picture = Picture::styled(model.name());
    match model {
        Model::Spec(it) => spec::draw(&mut picture, it, scene),
        Model::Net(it) if it.notation == Notation::Net => net::draw(&mut picture, it, scene),
        Model::Net(it) => system::draw(&mut picture, it, scene),
    }
    picture.dot += "}\n";
    picture
}
