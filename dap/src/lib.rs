//! Debug adapter that runs abstract state machines both ways.
