// Calls the functions that ../driver.mjs sends, with the extension API. Each message is a line of JSON.
const net = require('node:net');
const readline = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const socket = net.connect(process.env.DRIVER_SOCKET);
  const reply = (message) => socket.write(`${JSON.stringify(message)}\n`);
  readline.createInterface({ input: socket }).on('line', async (line) => {
    const { id, source, args } = JSON.parse(line);
    try {
      reply({ id, result: await new Function(`return ${source}`)()(vscode, ...args) });
    } catch (error) {
      reply({ id, error: String(error) });
    }
  });
};
