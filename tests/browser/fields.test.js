/** External fields in the form, and on the pages of a job and a scan. */
import assert from 'node:assert/strict';

import { fillIn, press, rowOf, scenario, stateIs } from './scenario.js';

scenario('a scan in a field goes from the form to its curves', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit`);
  await fillIn(page, { kind: 'scan', model: 'one_field', 'to.h': '0.05', sizes: '6, 8', sweeps: '2000' });
  assert.equal(await page.locator('[name=hp]').count(), 0);
  await press(page, 'Submit');
  await stateIs(page, 'done');
  await page.getByText('the external field magnetizes the spins').first().waitFor();
  await page.locator('option[value="magnetization_sigma"]:checked').first().waitFor({ state: 'attached' });

  const { jobs } = await api('/v1/studies/1');
  await page.goto(`${url}/#/jobs/${jobs[0]}`);
  await page.getByText('h = 0').first().waitFor();
  await rowOf(page, 'magnetization').first().waitFor();
});
