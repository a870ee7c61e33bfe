import * as vscode from 'vscode';

/** The Timeline's markup. It holds nothing of the user's, and may load only the extension's script and style. */
export function pageFor(webview: vscode.Webview, folder: vscode.Uri): string {
  const file = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
  const nonce = crypto.randomUUID();
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    `style-src ${webview.cspSource}`,
    `script-src 'nonce-${nonce}'`,
  ];
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
  <link rel="stylesheet" href="${file('timeline.css')}">
  <title>Timeline</title>
</head>
<body>
  <p id="notice" role="status"></p>
  <main hidden>
    <header>
      <label>Step <input id="step" type="number" min="0"></label>
      <span id="last"></span>
      <span id="ended" role="status" hidden>The run has ended. F5 starts another.</span>
      <input id="slider" type="range" min="0" aria-label="Step">
      <input id="term" type="text" placeholder="Add a term" aria-label="Add a term as a row" spellcheck="false">
    </header>
    <div id="plot" tabindex="-1"></div>
    <div id="table" tabindex="0" role="region" aria-label="Values by step. Left and Right move the debugger."></div>
  </main>
  <script nonce="${nonce}" src="${file('timeline.js')}"></script>
</body>
</html>`;
}
