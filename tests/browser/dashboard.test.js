/** The overview, the controls and the connection. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

import { press, scenario, stateIs } from './scenario.js';

const ENDLESS = { model: { point: 'zf' }, size: 32, sweeps: 1e10, thermalization: 100 };

scenario('a name stays text, and the buttons control the job', {}, async ({ page, url, api }) => {
  const name = '<img src=x onerror=alert(1)>';
  await page.goto(url);
  await api('/v1/jobs', { ...ENDLESS, name });
  await page.getByRole('link', { name: `1 · ${name}` }).click();
  assert.equal(await page.getByRole('heading', { name }).textContent(), `1 · ${name}`);
  assert.equal(await page.locator('main img').count(), 0);
  await press(page, 'Pause');
  await stateIs(page, 'paused');
  await page.getByRole('link', { name: 'Overview' }).click();
  await press(page, 'Extend');
  await page.locator('dialog').getByRole('button', { name: 'Extend' }).click();
  await page.getByText('20,000,000,000 sweeps').waitFor();
  await press(page, 'Delete');
  await press(page, 'Back');
  assert.equal((await api('/v1/jobs/1')).state, 'paused');
  await press(page, 'Delete');
  await page.locator('dialog').getByRole('button', { name: 'Delete' }).click();
  await page.getByText('Nothing has run yet').waitFor();
});

scenario('the page survives a restart', { expected: /net::ERR_|Failed to fetch|status of 503/ }, async ({ page, url, api, restart }) => {
  await api('/v1/jobs', ENDLESS);
  await page.goto(url);
  await stateIs(page, 'running');
  await restart(() => page.getByText('The daemon is not answering').waitFor());
  await page.getByText('The daemon is not answering').waitFor({ state: 'hidden' });
  await api('/v1/jobs/1/pause', {});
  await stateIs(page, 'paused');
});

scenario('it asks for the token', { token: 'secret', expected: /status of 401/ }, async ({ page, url, api }) => {
  await api('/v1/jobs', { ...ENDLESS, sweeps: 100, name: 'private' });
  await page.goto(`${url}/#/jobs/1`);
  await page.getByLabel('needs its token').fill('wrong');
  await page.keyboard.press('Enter');
  await page.getByLabel('was refused').fill('secret');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'private' }).waitFor();
  const [series] = await Promise.all([page.waitForEvent('download'), press(page, 'Series CSV')]);
  assert.match(readFileSync(await series.path(), 'utf8'), /^replica,sweep,energy_sigma/);
});

scenario('long lists are paged', {}, async ({ page, url, api }) => {
  await api('/v1/studies', { scan: { from: { J: 0, K: 0.4 }, to: { J: 0, K: 0.48 }, steps: 11 }, sizes: [4, 6], sweeps: 100, seed: 1 });
  await page.goto(url);
  await press(page, 'Older');
  await page.getByRole('link', { name: 'job 1', exact: true }).waitFor();
  assert.equal(await page.getByRole('link', { name: /^job / }).count(), 2);
});
