/** Asking for a precision in the form, and following it on the page. */
import assert from 'node:assert/strict';

import { fillIn, press, scenario } from './scenario.js';

scenario('the form asks for a precision, and the page tightens it', { expected: /status of 422/ }, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit`);
  await page.getByLabel('Run for').selectOption('target');
  assert.equal(await page.locator('input[name="sweeps"]').isVisible(), false);
  await page.getByLabel('Sizes', { exact: true }).fill('4, 8, 16');
  await page.getByLabel('Precision of').fill('z');
  await page.getByLabel('Error to reach').fill('0.2');
  await press(page, 'Submit');
  await page.getByText('this spec gives no "z"').waitFor();
  await page.getByLabel('Precision of').fill('z_int');
  await press(page, 'Submit');
  await page.getByText('The target, an error of 0.2, is met').waitFor();

  await page.getByLabel('Error', { exact: true }).fill('1e-5');
  await page.getByLabel('CPU seconds').fill('0.01');
  await press(page, 'Change target');
  await page.getByText('The target, an error of 0.00001, is not met').waitFor();
  await page.locator('.alert', { hasText: 'the budget has run out' }).waitFor();
  await page.getByText('Decisions').click();
  await page.getByRole('listitem').filter({ hasText: 'which meets the target of 0.2' }).waitFor();
  assert.equal((await api('/v1/studies/1')).spec.target.max_cpu_seconds, 0.01);
});

scenario('the form needs no sizes, and the page raises their limit', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit`);
  await fillIn(page, { model: 'one_field', until: 'target', 'target.of': 'nu', 'target.error': '0.03', 'target.max_size': '8', seed: '1' });
  await press(page, 'Submit');
  await page.locator('.alert', { hasText: 'sizes end at L = 8' }).waitFor();
  assert.deepEqual((await api('/v1/studies/1')).spec.sizes, [4, 6, 8]);
  await page.getByLabel('Largest size').fill('100');
  await press(page, 'Change target');
  await page.getByText('The target, an error of 0.03, is met').waitFor();
  assert.ok(Math.max(...(await api('/v1/studies/1')).spec.sizes) > 8);
});
