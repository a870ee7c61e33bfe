// The tests' end of the extension in driver/. Opening a file or closing a session through the API has a definite
// end and needs no focus, whereas the palette closes whenever VS Code moves the focus.
import { once } from 'node:events';
import net from 'node:net';
import readline from 'node:readline';

export class Driver {
  #server = net.createServer();
  #waiting = new Map();
  #calls = 0;
  #socket;

  constructor(socketPath) {
    this.#server.listen(socketPath).unref();
  }

  /** Resolves when the next window's extensions have started. Calls then go to that window. */
  async nextWindow() {
    [this.#socket] = await once(this.#server, 'connection');
    this.#socket.unref();
    readline.createInterface({ input: this.#socket }).on('line', (line) => {
      const reply = JSON.parse(line);
      this.#waiting.get(reply.id)(reply);
    });
  }

  /** Calls `action(vscode, ...args)` in the extension host. It can use nothing else from around it. */
  call(action, args, timeoutMs) {
    const id = this.#calls++;
    this.#socket.write(`${JSON.stringify({ id, source: String(action), args })}\n`);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`VS Code did not finish ${action}`)), timeoutMs);
      this.#waiting.set(id, ({ result, error }) => {
        clearTimeout(timer);
        if (error) reject(new Error(error));
        else resolve(result);
      });
    });
  }
}
