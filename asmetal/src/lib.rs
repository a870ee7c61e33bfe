//! Importer of AsmetaL models and Avalla scenarios.
