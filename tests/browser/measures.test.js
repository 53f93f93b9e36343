/** G(r), snapshots and the picture of the spins. */
import assert from 'node:assert/strict';

import { withError } from '../../web/format.js';
import { fillIn, plotted, press, rowOf, scenario, stateIs } from './scenario.js';

/** The colour at each of some places of the picture, which are shares of its width and its height. */
const coloursAt = (page, places) => page.getByRole('img', { name: 'The spin configuration' }).evaluate((canvas, shares) => {
  const { width, height } = canvas;
  const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, width, height).data.buffer);
  return shares.map(([x, y]) => pixels[Math.floor(y * height) * width + Math.floor(x * width)]);
}, places);

/** For each item, where it first occurs. Two lists have the same pattern if one is the other renamed. */
const pattern = (list) => list.map((item) => list.indexOf(item));

async function assertDrawn(page, rows, centre) {
  const places = rows.flatMap((row, y) => row.map((_, x) => centre(x, y)));
  assert.deepEqual(pattern(await coloursAt(page, places)), pattern(rows.flat()));
}

scenario('a job from the form plots G(r) and steps through its snapshots', {}, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit?kind=job`);
  await fillIn(page, { model: 'one_field', measure: 'both', temperature: '2.6', size: '32', sweeps: '2e4', seed: '1', 'snapshots.count': '5' });
  await press(page, 'Submit');
  await stateIs(page, 'done');
  const [sigma] = (await api('/v1/jobs/1/correlation')).correlations;
  await page.getByText(`ξ = ${withError(sigma.correlation_length)}`).waitFor();
  assert.deepEqual((await plotted(page, /^correlation against/))[0].data.map(({ y }) => y), sigma.points.map(({ g }) => g.value));
  await rowOf(page, 'wrapping_any').first().waitFor();

  await press(page, 'Previous');
  await page.getByText('snapshot 4 of').waitFor();
  await press(page, 'Previous');
  await page.getByText('snapshot 3 of').waitFor();
  await page.reload();
  await page.getByText('snapshot 3 of 0 to 4, sweep 2,400').waitFor();
  await assertDrawn(page, (await api('/v1/jobs/1/spins?snapshot=3')).sigma, (x, y) => [(x + 0.5) / 32, (y + 0.5) / 32]);
});

scenario('the picture has every state in its place, on any plane and lattice', {}, async ({ page, url, api }) => {
  async function open(fields) {
    const { id } = await api('/v1/jobs', { model: { potts: 40, beta: 0.5 }, size: 4, sweeps: 10, seed: 1, ...fields });
    await api(`/v1/jobs/${id}?wait=60`);
    await page.goto(`${url}/#/jobs/${id}`);
    await page.getByRole('heading', { name: `job ${id}` }).waitFor();
    return async (query) => (await api(`/v1/jobs/${id}/spins?${query}`)).sigma;
  }
  const cube = await open({ lattice: 'cubic', aspect: [1, 2, 3] });
  await page.getByLabel('Plane').selectOption('yz plane');
  await page.getByLabel('Layer').fill('2');
  await page.getByText('x = 2').waitFor();
  await assertDrawn(page, await cube('axis=x&layer=2'), (x, y) => [(x + 0.5) / 8, (y + 0.5) / 12]);

  // In units of half a lattice constant across, and of a third of a row down.
  await assertDrawn(page, await (await open({ lattice: 'triangular' }))(''), (x, y) => [(2 * x - y + 4) / 11, (3 * y + 2) / 13]);
  await assertDrawn(page, await (await open({ lattice: 'honeycomb' }))(''), (x, y) => [(x - y + 4) / 12, (3 * y + x % 2 + 1) / 12]);
});
