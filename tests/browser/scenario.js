/** Runs a test of the dashboard in Chromium, against a real daemon of its own. */
import assert from 'node:assert/strict';
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import test from 'node:test';

import { chromium } from 'playwright-core';

async function startDaemon(folder, address, options) {
  const child = spawn(process.env.ASHKIND ?? 'build/ashkind',
    ['serve', '--listen', address, '--data', `${folder}/data`, '--workers', '1', '--checkpoint-seconds', '0.5', ...options],
    { stdio: ['ignore', 'pipe', 'ignore'] });
  const [line] = await once(child.stdout, 'data');
  return { url: String(line).trim().split(' ').pop(), stop: () => child.kill() && once(child, 'exit') };
}

/** `expected` matches the lines that Chromium itself logs for requests that are meant to fail. */
export function scenario(name, { token, expected = /^$/ }, body) {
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
    const requests = [];
    page.on('request', (request) => requests.push(request.url().slice(url.length)));
    const api = async (path, spec) => (await fetch(url + path, {
      method: spec ? 'POST' : 'GET', body: JSON.stringify(spec), headers: { Authorization: `Bearer ${token}` },
    })).json();
    const restart = async (whileDown) => {
      await daemon.stop();
      await whileDown();
      daemon = await startDaemon(folder, new URL(url).host, options);
    };
    await body({ page, url, api, restart, requests });
    assert.deepEqual(complaints.filter((text) => !expected.test(text)), []);
  });
}

export const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
export const stateIs = (page, state) => page.locator('.state', { hasText: state }).first().waitFor();

/** The series of the first plot whose name matches. */
export const plotted = (page, name) => page.getByRole('img', { name }).first().evaluate((canvas) =>
  globalThis.Chart.getChart(canvas).data.datasets.map(({ label, data, showLine }) => ({ label, data, isLine: Boolean(showLine) })));

/** The cells of the first row that is headed by this quantity. */
export const rowOf = (page, name) => page.locator('tr', { has: page.locator(`td:first-child [title="${name}"]`) }).first().locator('td');

/** Fills in the form's inputs by their names, and unfolds those that are folded away. */
export async function fillIn(page, values) {
  for (const [name, value] of Object.entries(values)) {
    const input = page.locator(`[name="${name}"]`);
    const tag = await input.evaluate((element) => {
      element.closest('details')?.setAttribute('open', '');
      return element.tagName;
    });
    await (tag === 'SELECT' ? input.selectOption(value) : input.fill(value));
  }
}

/** The text of the file that a click on this button saves. */
export async function saved(page, button) {
  const [file] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return readFileSync(await file.path(), 'utf8');
}

/** The CSV of the first plot whose name matches. */
export const savedCsv = (page, name) =>
  saved(page, page.locator('figure', { has: page.getByRole('img', { name }) }).first().getByRole('button', { name: 'Save CSV' }));
