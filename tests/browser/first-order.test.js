/** A transition of first order, from the form to its histogram. */
import assert from 'node:assert/strict';

import { withError } from '../../web/format.js';
import { fillIn, plotted, press, scenario, stateIs } from './scenario.js';

scenario('a multicanonical study shows its coexistence, and its jobs their two peaks', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit`);
  await fillIn(page, { model: 'states', algorithm: 'multicanonical', potts: '20', sizes: '6, 8', seed: '1' });
  await press(page, 'Submit');
  await stateIs(page, 'done');

  const [model] = (await api('/v1/studies/1/results')).models;
  await page.locator('tr', { hasText: '∞' }).getByText(withError(model.coexistence.latent_heat)).waitFor();
  assert.equal(await page.getByText('pure power', { exact: true }).count(), 0);

  await page.goto(`${url}/#/jobs/2`);
  await page.getByText(/weights converged · [\d.]+ round trips/).waitFor();
  await page.getByText(withError(model.table[1].coexistence.barrier)).waitFor();
  const { bins, bin_width: width } = await api('/v1/jobs/2/histogram');
  const [own] = await plotted(page, /^probability density/);
  assert.deepEqual(own.data.map(({ x, y }) => [x, y]), bins.map(({ energy, probability }) => [energy, probability / width]));
});
