//! Values and their heap, primitives, the compiler and its machine, and the stepper.

mod code;
mod compiler;
mod declared;
mod fault;
mod heap;
mod limits;
mod lowering;
mod machine;
mod primitive;
mod semantics;
mod show;
mod stepper;
mod value;

pub(crate) use declared::{Declaration, Reduction, is_a_reduction, read_declaration};
pub use limits::Limits;
pub(crate) use machine::Machine;
pub use primitive::{Operand, Primitive, PrimitiveResult};
pub use semantics::{Order, Semantics};
pub(crate) use show::{Inspect, Shape, ValueWriter};
pub(crate) use stepper::{Focus, State, Stepper, reductions_of};
pub(crate) use value::Value;
