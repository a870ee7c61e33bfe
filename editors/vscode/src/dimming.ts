import * as vscode from 'vscode';
import { isMachine, toRange } from './documents';
import type { Outlines } from './outlines';

const SETTING = 'revasm.dimBookkeeping';

/** Fades bookkeeping, so that the user's own program stands out in a reversified file. */
export function registerDimming(outlines: Outlines): vscode.Disposable {
  const dimmed = vscode.window.createTextEditorDecorationType({
    opacity: '0.6',
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
  const paint = () => {
    const enabled = vscode.workspace.getConfiguration().get<boolean>(SETTING);
    for (const editor of vscode.window.visibleTextEditors) {
      const outline = enabled && isMachine(editor.document) ? outlines.peek(editor.document) : undefined;
      editor.setDecorations(dimmed, outline?.bookkeeping.map(toRange) ?? []);
    }
  };
  return vscode.Disposable.from(
    dimmed,
    outlines.onDidChange(paint),
    vscode.window.onDidChangeVisibleTextEditors(paint),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration(SETTING)) paint();
    }),
  );
}
