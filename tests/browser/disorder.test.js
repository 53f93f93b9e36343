import assert from 'node:assert/strict';

import { fillIn, press, scenario, stateIs } from './scenario.js';

scenario('random bonds are submitted, shown, and given more samples', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit?kind=job`);
  await fillIn(page, { model: 'one_field', disorder: 'random', size: '8', sweeps: '1000', 'disorder.samples': '40' });
  await press(page, 'Submit');
  await stateIs(page, 'done');
  await page.getByText('relative variance').waitFor();
  await page.getByLabel('New total of samples').fill('70');
  await press(page, 'Add samples');
  await page.getByText('70 samples of 1,000 sweeps').waitFor();
  assert.equal((await api('/v1/jobs/1/results?wait=60')).samples, 70);
});
