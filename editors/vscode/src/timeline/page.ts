import type * as vscode from 'vscode';
import { webPage } from '../webPage';

const BODY = `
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
  </main>`;

export function pageFor(webview: vscode.Webview, folder: vscode.Uri): string {
  return webPage(webview, folder, 'timeline', 'Timeline', BODY);
}
