#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod api;
mod headline;
mod linear;
mod scramble;
mod stack;
mod union_find;

#[doc(hidden)]
pub mod behaviour;
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod diagnostic;
#[doc(hidden)]
pub mod document;
#[doc(hidden)]
pub mod fixes;
#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod semantics;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod synthesis;
#[doc(hidden)]
pub mod text;

pub use api::{
    Analysis, Class, Configuration, Error, Format, Halt, ImpliedStep, Input, Law, Limit, Message,
    Mode, Options, Place, Point, Realisable, Realisation, Reason, ReasonKind, Region, Rule, Run,
    Spec, SpecArc, SpecBuilder, Step, System, Verdict, Written, check, synthesise,
};
