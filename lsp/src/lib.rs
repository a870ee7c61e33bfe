//! Language server for abstract state machines.
