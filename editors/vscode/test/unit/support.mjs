import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';

const root = path.join(import.meta.dirname, '..', '..');

export function readJson(file) {
  return JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));
}

export function examples() {
  const folder = path.join(root, '..', '..', 'examples');
  const names = fs.readdirSync(folder).filter((name) => name.endsWith('.rasm'));
  assert.notEqual(names.length, 0);
  return names.map((name) => ({ name, text: fs.readFileSync(path.join(folder, name), 'utf8') }));
}
