/** The slowest mode, on the pages of a job and of a study. */
import assert from 'node:assert/strict';

import { withError } from '../../web/format.js';
import { plotted, rowOf, scenario } from './scenario.js';

scenario('the slowest mode shows with its plateau, its exponent and its ratio, or says why not', {}, async ({ page, url, api }) => {
  await api('/v1/studies', { models: [{ point: 'zf' }], sizes: [4, 6, 8, 12], sweeps: 30000, seed: 1 });
  const { models: [{ table, exponents, li_sokal_variational: ratios }] } = await api('/v1/studies/1/results?wait=200');
  await page.goto(`${url}/#/studies/1`);
  await rowOf(page, 'z_variational').getByText(withError(exponents.z_variational.asymptotic)).waitFor();
  await page.getByLabel('Ratio').selectOption('li_sokal_variational');
  const drawn = (await plotted(page, /^τ\[var\] \/ C/)).find(({ isLine }) => !isLine);
  assert.deepEqual(drawn.data.map(({ y }) => y), ratios.points.map(({ value }) => value));

  const { job, dynamics: { tau_variational: tau } } = table[3];
  await page.goto(`${url}/#/jobs/${job}`);
  await page.getByText(withError(tau)).waitFor();
  const rungs = (await plotted(page, /^decay time/)).find(({ isLine }) => !isLine);
  assert.equal(rungs.data.find(({ x }) => x === tau.t_min).y, tau.value);

  const { id } = await api('/v1/jobs', { model: { point: 'zf' }, size: 8, sweeps: 500, seed: 1 });
  const { dynamics } = await api(`/v1/jobs/${id}/results?wait=200`);
  await page.goto(`${url}/#/jobs/${id}`);
  await page.getByText(dynamics.tau_variational.reason).waitFor();
});
