import * as vscode from 'vscode';

/** A webview's markup. It holds nothing of the user's, and may load only the extension's script and style of this name. */
export function webPage(
  webview: vscode.Webview,
  folder: vscode.Uri,
  name: string,
  title: string,
  body: string,
): string {
  const file = (extension: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(folder, `${name}.${extension}`)).toString();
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
  <link rel="stylesheet" href="${file('css')}">
  <title>${title}</title>
</head>
<body>
${body}
  <script nonce="${nonce}" src="${file('js')}"></script>
</body>
</html>`;
}
