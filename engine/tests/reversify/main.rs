//! Tests of reversification, from the user's text to runs of the result.

mod faults;
mod forms;
mod generated;
mod green_lights;
mod lean;
mod modules;
mod promise;
mod text;
