//! What the lean style writes. The engine's tests check that each of these inverses is right.

mod cases;
mod notes;
mod side_conditions;
