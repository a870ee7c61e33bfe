// The Timeline's page: it draws what the extension sends, and reports what the user does.
import type { FromPage, Samples, Table, ToPage } from '../src/timeline/types';
import { find } from './dom';
import { FocusKeeper } from './focus';
import { Grid } from './grid';
import { Plot } from './plot';
import { formatNumber } from './scale';

const vscode = acquireVsCodeApi();
const send = (message: FromPage) => vscode.postMessage(message);

const main = find('main', HTMLElement);
const notice = find('#notice', HTMLElement);
const stepBox = find('#step', HTMLInputElement);
const slider = find('#slider', HTMLInputElement);
const termBox = find('#term', HTMLInputElement);
const plotBox = find('#plot', HTMLElement);
const tableBox = find('#table', HTMLElement);
const focus = new FocusKeeper();
const plot = new Plot(plotBox, goTo);
const grid = new Grid(tableBox, send, goTo);

let table: Table | undefined;
let samples: Samples = { steps: [], rows: [] };
/** Where the debugger is heading at this page's request. The controls show it at once. */
let target: number | undefined;
let hasEnded = false;

function position(): number {
  return target ?? table?.current ?? 0;
}

function goTo(step: number): void {
  if (!table || hasEnded || !Number.isSafeInteger(step) || step < 0 || step === position()) return;
  target = step;
  focus.keep();
  send({ type: 'goto', step });
  drawPosition();
}

function drawPosition(): void {
  if (!table) return;
  slider.max = String(table.last);
  slider.value = stepBox.value = String(position());
  find('#last', HTMLElement).textContent = `of ${formatNumber(table.last)}`;
  plot.draw(samples, table, position());
}

function showNotice(text: string): void {
  notice.textContent = text;
  main.hidden = true;
  focus.release();
  table = target = undefined;
  samples = { steps: [], rows: [] };
}

function setEnded(ended: boolean): void {
  hasEnded = slider.hidden = termBox.hidden = ended;
  find('#ended', HTMLElement).hidden = !ended;
  main.classList.toggle('ended', ended);
  stepBox.disabled = ended;
  if (!ended) return;
  for (const control of tableBox.querySelectorAll('input')) control.inert = true;
  for (const button of tableBox.querySelectorAll('button')) button.remove();
  focus.release();
  target = undefined;
}

function receive(message: ToPage): void {
  switch (message.type) {
    case 'notice':
      showNotice(message.text);
      break;
    case 'running':
      if (table) main.setAttribute('aria-busy', 'true');
      else showNotice('Running. Pause to see the steps so far.');
      break;
    case 'ended':
      setEnded(true);
      break;
    case 'table':
      setEnded(false);
      notice.textContent = '';
      main.hidden = false;
      main.removeAttribute('aria-busy');
      table = message.table;
      drawPosition();
      grid.draw(table, message.added, message.plotted);
      break;
    case 'plot':
      samples = message.samples;
      if (table) plot.draw(samples, table, position());
      break;
    case 'moved':
      if (message.step !== target) break;
      target = undefined;
      focus.release();
      drawPosition();
  }
}

// The extension's messages come from the frame around this one, which has the same origin.
window.addEventListener('message', (event: MessageEvent<ToPage>) => {
  if (event.origin === window.origin) receive(event.data);
});
new ResizeObserver(() => {
  if (!table) return;
  plot.draw(samples, table, position());
  grid.reveal(table.current);
}).observe(tableBox);

slider.addEventListener('input', () => goTo(slider.valueAsNumber));
stepBox.addEventListener('change', () => goTo(stepBox.valueAsNumber));
termBox.addEventListener('keydown', ({ key, isComposing }) => {
  const term = termBox.value.trim();
  if (key !== 'Enter' || isComposing || !term) return;
  send({ type: 'add', term });
  termBox.value = '';
});
function moveByKey(event: KeyboardEvent): void {
  const last = table?.last ?? 0;
  const steps: Record<string, number> = {
    ArrowLeft: position() - 1,
    ArrowRight: position() + 1,
    Home: 0,
    End: last,
  };
  const step = steps[event.key];
  if (step === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  goTo(step);
}
tableBox.addEventListener('keydown', moveByKey);
plotBox.addEventListener('keydown', moveByKey);

send({ type: 'ready' });
