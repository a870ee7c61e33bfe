// Takes the pictures in docs/images, from the extension packaged in $VSIX.
import fs from 'node:fs';
import path from 'node:path';
import { Workbench, repository } from '../test/editor/workbench.mjs';

const code = new Workbench();

async function shoot(name, selector = 'body') {
  await code.page.mouse.move(0, 0);
  // Lets hints, lenses and fading scroll bars settle; no test depends on it.
  await code.page.waitForTimeout(3000);
  await code.find(selector).screenshot({ path: path.join(repository, 'docs', 'images', `${name}.png`) });
}

/** Bisection reversified on the left, and with a hover on the right. */
async function editor() {
  fs.cpSync(code.path('bisection.rasm'), code.path('reversified.rasm'));
  await code.open('reversified.rasm');
  await code.press('Control+b');
  await code.command('reversify');
  await code.see('.tab.dirty');
  await code.run('workbench.action.files.save');
  await code.gone('.tab.dirty');
  await code.open('reversified.rasm', 'end\n\ninverse');
  await code.run('workbench.action.newGroupRight');
  await code.open('bisection.rasm', ':= (a + b) / 2\n    end');
  await code.run('editor.action.showHover');
  await code.see('.monaco-hover', 'Undo');
  await shoot('editor');
  await code.press('Escape');
  await code.run('workbench.action.closeAllGroups');
}

async function debuggerAt(file, step, name, selector) {
  await code.open(file, 'end\n  end\nend');
  await code.press('F5');
  await code.timeline.locator(`th[data-step="${step}"]`).click();
  await code.timeline.locator(`th[data-step="${step}"][aria-current="true"]`).waitFor();
  await shoot(name, selector);
  await code.tidy();
}

try {
  await code.start();
  await code.openWindow({
    name: 'examples',
    prepare: () => fs.cpSync(path.join(repository, 'examples'), code.workspace, { recursive: true }),
    view: { viewport: { width: 1280, height: 820 }, colorScheme: 'dark' },
    settings: {
      'window.autoDetectColorScheme': true,
      'breadcrumbs.enabled': false,
      'editor.hover.above': false,
      'editor.lightbulb.enabled': 'off',
      'editor.stickyScroll.enabled': false,
    },
  });
  await editor();
  await code.run('workbench.view.debug');
  await debuggerAt('bisection.rasm', 4, 'debugger');
  await code.page.emulateMedia({ colorScheme: 'light' });
  await debuggerAt('sort.rasm', 6, 'timeline', '.part.panel');
} finally {
  await code.stop();
}
