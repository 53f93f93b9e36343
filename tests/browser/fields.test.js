/** External fields in the form, and on the pages of a job and a scan. */
import assert from 'node:assert/strict';

import { press, rowOf, scenario, stateIs } from './scenario.js';

scenario('a scan in a field goes from the form to its curves', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit`);
  const input = (name) => page.locator(`[name="${name}"]`);
  await input('kind').selectOption('scan');
  await input('model').selectOption('one_field');
  assert.ok(await input('hp').isHidden());
  await input('to.h').fill('0.05');
  await input('sizes').fill('6, 8');
  await input('sweeps').fill('2000');
  await press(page, 'Submit');
  await stateIs(page, 'done');
  await page.getByText('the external field magnetizes the spins').first().waitFor();
  await page.locator('option[value="magnetization_sigma"]:checked').first().waitFor({ state: 'attached' });

  const { jobs } = await api('/v1/studies/1');
  await page.goto(`${url}/#/jobs/${jobs[0]}`);
  await page.getByText('h = 0').first().waitFor();
  await rowOf(page, 'magnetization').first().waitFor();
});
