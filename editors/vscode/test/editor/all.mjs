// All the tests in one process, so that they share a VS Code. Each file also runs alone.
import './editing.test.mjs';
import './typing.test.mjs';
import './debugging.test.mjs';
import './timeline.test.mjs';
import './exploring.test.mjs';
// Last, since it opens a window of its own.
import './server.test.mjs';
