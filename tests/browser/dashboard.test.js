/** The overview, the controls and the connection. */
import assert from 'node:assert/strict';

import { press, saved, scenario, stateIs } from './scenario.js';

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
  assert.match(await saved(page, page.getByRole('button', { name: 'Series CSV' })), /^replica,sweep,energy_sigma/);
});

scenario('a study folds its jobs, and a search finds work on any page', {}, async ({ page, url, api, requests }) => {
  const tiny = { model: { point: 'zf' }, size: 2, sweeps: 10 };
  await api('/v1/studies', { name: 'Fine scan', scan: { from: { J: 0, K: 0.4400001 }, to: { J: 0, K: 0.4400015 }, steps: 15 }, sizes: [4, 6], sweeps: 10 });
  await api('/v1/jobs', { ...tiny, name: 'a lone scan & more' });
  for (let i = 0; i < 8; i++) await api('/v1/studies', { name: 'list', jobs: [{ ...tiny, name: `needle ${i}` }] });
  await page.goto(url);
  await page.getByRole('link', { name: '31 · a lone' }).waitFor();
  assert.equal(await page.locator('a[href^="#/jobs/"]').count(), 1);
  assert.equal(await page.getByText('Fine scan').count(), 0);

  await page.getByLabel('Search by name').fill('SCAN');
  await page.getByText('30 jobs').waitFor();
  assert.deepEqual(requests.filter((path) => /study=\d/.test(path)), []);
  await page.getByText('30 jobs').click();
  const jobs = page.locator('.fold a');
  await jobs.first().waitFor();
  const names = await jobs.allTextContents();
  assert.deepEqual([names[3], new Set(names).size], ['J = 0, J′ = 0, K = 0.4400002 · L = 6', 25]);
  await page.locator('.fold').getByRole('button', { name: 'Next' }).click();
  await jobs.filter({ hasText: 'K = 0.4400015 · L = 6' }).waitFor();
  await page.reload();
  await jobs.filter({ hasText: 'K = 0.4400015 · L = 6' }).waitFor();
  assert.equal(await jobs.count(), 5);

  await page.getByLabel('Search by name').fill('needle 3');
  await page.getByRole('link', { name: '35 · needle 3' }).waitFor();
  await page.getByLabel('Search by name').fill('');
  await page.getByRole('link', { name: '9 · list' }).waitFor();
  await press(page, 'Next');
  await page.getByRole('link', { name: '1 · Fine scan' }).click();
  await page.getByText('30 jobs').click();
  await jobs.filter({ hasText: 'K = 0.4400001 · L = 4' }).click();
  await page.getByRole('heading', { name: '1 · Fine scan' }).waitFor();
  await page.getByText(/10 sweeps in 0\.\d+ s of CPU/).waitFor();
});
