/** The dashboard in Chromium, against a real daemon. */
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import test from 'node:test';

import { chromium } from 'playwright-core';

const ENDLESS = { model: { point: 'zf' }, size: 32, sweeps: 1e10, thermalization: 100 };

async function startDaemon(folder, address, options) {
  const child = spawn(process.env.ASHKIND ?? 'build/ashkind',
    ['serve', '--listen', address, '--data', `${folder}/data`, '--workers', '1', '--checkpoint-seconds', '0.5', ...options],
    { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(child.stdout, 'data');
  return { url: String(line).trim().split(' ').pop(), stop: () => child.kill() && once(child, 'exit') };
}

/** `expected` matches the lines that Chromium itself logs for requests that are meant to fail. */
function scenario(name, { token, expected = /^$/ }, body) {
  test(name, { timeout: 240000 }, async (t) => {
    const folder = mkdtempSync(`${tmpdir()}/ashkind-browser-`);
    writeFileSync(`${folder}/token`, token ?? '');
    const options = token ? ['--token-file', `${folder}/token`] : [];
    let daemon = await startDaemon(folder, '127.0.0.1:0', options);
    const { url } = daemon;
    const browser = await chromium.launch({
      executablePath: execSync('command -v chromium').toString().trim(),
      args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
    });
    t.after(async () => {
      await browser.close();
      await daemon.stop();
      rmSync(folder, { recursive: true });
    });
    const page = await browser.newPage();
    page.setDefaultTimeout(90000);
    const complaints = [];
    page.on('console', (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('dialog', (dialog) => complaints.push(`a dialog: ${dialog.message()}`));
    page.on('request', (request) => new URL(request.url()).origin !== url && complaints.push(request.url()));
    const api = async (path, spec) => (await fetch(url + path, {
      method: spec ? 'POST' : 'GET', body: JSON.stringify(spec), headers: { Authorization: `Bearer ${token}` },
    })).json();
    const restart = async (whileDown) => {
      await daemon.stop();
      await whileDown();
      daemon = await startDaemon(folder, new URL(url).host, options);
    };
    await body({ page, url, api, restart });
    assert.deepEqual(complaints.filter((text) => !expected.test(text)), []);
  });
}

const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
const stateIs = (page, state) => page.locator('.state', { hasText: state }).first().waitFor();

scenario('a study from the form ends in exponents that can be refitted', { expected: /status of 422/ }, async ({ page, url, api }) => {
  await page.goto(url);
  await page.getByRole('button', { name: 'Run the demo study' }).waitFor();
  await page.getByRole('link', { name: 'Submit' }).click();
  await page.getByLabel('Sizes', { exact: true }).fill('8, 1');
  await press(page, 'Submit');
  await page.locator('label', { hasText: 'must be an integer from 2' }).locator('[name=sizes]').fill('8, 12, 16, 24');
  await page.locator('[name=sweeps]').fill('5e4');
  await page.locator('[name=seed]').fill('1');
  assert.match(await page.locator('pre').textContent(), /v1\/studies -d '.*"sizes":\[8,12,16,24\],"sweeps":50000/);
  await page.keyboard.press('Enter');
  await stateIs(page, 'done');

  const gamma = (await api('/v1/studies/1/results')).models[0].exponents.gamma_over_nu;
  const row = page.locator('tr', { has: page.getByTitle('gamma_over_nu') });
  await row.getByText(`${gamma.value.toFixed(4)}(${Math.round(gamma.error * 1e4)})`).waitFor();
  assert.deepEqual((await row.locator('td').allTextContents()).slice(2, 4), ['1.75', '1.750(4)']);

  await page.getByLabel('Ansatz').selectOption('log');
  await page.getByRole('columnheader', { name: 'B', exact: true }).waitFor();
  await page.getByLabel('From size').selectOption('16');
  await page.reload();
  await page.locator('td:first-child > strong', { hasText: '16' }).waitFor();
  const [image] = await Promise.all([page.waitForEvent('download'), press(page, 'Save image')]);
  assert.equal(readFileSync(await image.path()).subarray(1, 4).toString(), 'PNG');

  await page.getByRole('link', { name: '24', exact: true }).click();
  for (const name of ['The spin configuration', /^ρ\(t\)/, /against sweep/]) await page.getByRole('img', { name }).waitFor();
});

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

scenario('a scan shows its crossing, and long lists are paged', {}, async ({ page, url, api }) => {
  await api('/v1/studies', { scan: { from: { J: 0, K: 0.4 }, to: { J: 0, K: 0.48 }, steps: 11 }, sizes: [8, 16], sweeps: 10000, seed: 1 });
  await api('/v1/studies/1?wait=200');
  await page.goto(`${url}/#/studies/1`);
  assert.match(await page.getByText(/^K = /).first().textContent(), /^K = 0\.4[34]\d+\(\d\d\)$/);
  await page.goto(`${url}/#/`);
  await press(page, 'Older');
  await page.getByRole('link', { name: 'job 1', exact: true }).waitFor();
  assert.equal(await page.getByRole('link', { name: /^job / }).count(), 2);
});
