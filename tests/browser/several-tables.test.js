/** A user's file that holds more than one table. */
import assert from 'node:assert/strict';

import { scenario } from './scenario.js';

const run = (name, rows) => `Step ${name}\n${Array.from({ length: rows }, (_, i) => `${i} ${Math.sin(i)}\n`).join('')}Loop time of 0.5\n`;

scenario('the log of two runs asks which table to read', { expected: /status of 400/ }, async ({ page, url }) => {
  const choose = (text) => page.locator('input[type=file]').setInputFiles({ name: 'runs.log', mimeType: 'text/plain', buffer: Buffer.from(text) });
  await page.goto(`${url}/#/data`);
  await choose(run('Temp', 12) + run('Press', 30));
  await page.locator('.alert', { hasText: 'the file holds 2 tables' }).waitFor();
  await page.getByLabel('Table, of 2').fill('2');
  await page.keyboard.press('Enter');
  await page.getByRole('cell', { name: '30', exact: true }).waitFor();
  assert.ok(await page.getByLabel('Analyse Press').isChecked());
  assert.match(await page.locator('pre').textContent(), /v1\/analyses\?table=2'/);

  await choose(run('Temp', 12));
  await page.getByRole('cell', { name: '12', exact: true }).waitFor();
  assert.ok(await page.getByLabel('Table, of 2').isHidden());
});
