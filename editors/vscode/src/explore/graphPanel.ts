// The editor tab that draws a search's states.
import * as vscode from 'vscode';
import { showError } from '../commands';
import { startReplay } from '../debug/launch';
import { nameOf } from '../documents';
import type { Assignments } from '../protocol';
import { webPage } from '../webPage';
import type { FromGraphPage, StateGraph, ToGraphPage } from './types';

export interface Drawing {
  document: vscode.TextDocument;
  /** Of the document, when it was searched. */
  version: number;
  set: Assignments;
  graph: StateGraph;
  summary: string;
}

const BODY = `
  <header>
    <p id="summary" role="status"></p>
    <button id="smaller" aria-label="Zoom out">−</button>
    <button id="larger" aria-label="Zoom in">+</button>
  </header>
  <main id="drawing"></main>`;

export class GraphPanel implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private drawing?: Drawing;

  constructor(private readonly extensionUri: vscode.Uri) {}

  show(drawing: Drawing): void {
    this.drawing = drawing;
    this.panel ??= this.open();
    this.panel.title = `States of ${nameOf(drawing.document.uri)}`;
    this.panel.reveal(undefined, true);
    this.send();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const folder = vscode.Uri.joinPath(this.extensionUri, 'dist');
    const panel = vscode.window.createWebviewPanel(
      'revasm.stateGraph',
      'States',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [folder] },
    );
    panel.webview.html = webPage(panel.webview, folder, 'graph', 'State graph', BODY);
    panel.webview.onDidReceiveMessage((message: FromGraphPage) => {
      if (message.kind === 'ready') this.send();
      else this.debug(message.id).catch(showError);
    });
    panel.onDidDispose(() => (this.panel = this.drawing = undefined));
    return panel;
  }

  private send(): void {
    if (!this.drawing) return;
    const message: ToGraphPage = { graph: this.drawing.graph, summary: this.drawing.summary };
    void this.panel?.webview.postMessage(message);
  }

  private async debug(id: number): Promise<void> {
    const state = this.drawing?.graph.states.find((it) => it.id === id);
    if (!this.drawing || !state) return;
    const { document, version, set } = this.drawing;
    if (document.isClosed || document.version !== version)
      throw new Error(
        `${nameOf(document.uri)} has changed or closed since it was explored. Show its state graph again.`,
      );
    // Or else the debugger would open the file over the graph.
    const editor = vscode.window.visibleTextEditors.find((it) => it.document === document);
    await vscode.window.showTextDocument(document, editor?.viewColumn ?? vscode.ViewColumn.One);
    await startReplay(document, set, state.replay);
  }
}
