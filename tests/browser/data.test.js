/** The page for a user's own files. */
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';

import { withError } from '../../web/format.js';
import { plotted, press, saved, savedCsv, scenario } from './scenario.js';

const SIZES = [8, 16, 32, 64];

const choose = (page, name, buffer) => page.locator('input[type=file]').setInputFiles({ name, mimeType: 'application/octet-stream', buffer });
const tags = (page) => page.locator('.tag').allTextContents();

/** As from a file manager. */
const drop = (page, name, bytes) => page.evaluate(([fileName, content]) => {
  const dataTransfer = new globalThis.DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(content)], fileName));
  globalThis.document.body.dispatchEvent(new globalThis.DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
}, [name, [...bytes]]);

scenario('a file gives its fit, its analysis or its collapse, with the columns that the user picks', { expected: /status of 422/ }, async ({ page, url, api }) => {
  await page.goto(`${url}/#/data`);
  await page.getByText('Drop a file anywhere').waitFor();
  const formula = '=cmd<b>';
  const rows = [2, 3].flatMap((T) => SIZES.map((L) => [T, L, L ** 1.75, L ** T, 0.01].join(';')));
  await drop(page, 'chi.csv.gz', gzipSync(Buffer.from(`\ufeffT;L;chi;${formula};err\n${rows.join('\n')}\n`, 'utf16le')));
  await page.locator('.alert', { hasText: 'it is not clear which' }).waitFor();
  for (const [role, position] of Object.entries({ 'Size L': '2', Value: '4', Error: '5' })) await page.getByLabel(role).first().selectOption(position);
  await page.locator('.alert', { hasText: '"T" varies' }).waitFor();
  assert.deepEqual(await tags(page), ['', 'L', '', 'value', 'error']);
  await press(page, 'Read only rows where T=2');
  await page.getByRole('cell', { name: /^2\.0000+\(/ }).first().waitFor();
  await page.getByLabel('Only rows where').fill('T=3');
  await page.keyboard.press('Enter');
  await page.getByRole('cell', { name: /^3\.0000+\(/ }).first().waitFor();
  assert.match(await page.locator('pre').textContent(), /v1\/fits\?ansatz=power&columns=2,4,5&where=T%3D3' --data-binary @chi.csv.gz$/);
  assert.deepEqual((await savedCsv(page, formula)).split('\n').slice(0, 2), [`series,drawn_as,L,"'${formula}",error`, 'data,points,8,512,0.01']);
  assert.deepEqual(JSON.parse(await saved(page, page.getByRole('button', { name: 'Results as JSON' }))).points.map(({ value }) => value), SIZES.map((L) => L ** 3));

  const { id } = await api('/v1/jobs', { model: { point: 'zf' }, size: 4, sweeps: 3000, seed: 1 });
  const { observables } = await api(`/v1/jobs/${id}/results?wait=60`);
  const { rho } = await api(`/v1/jobs/${id}/autocorrelation?observable=energy_tau`);
  await choose(page, 'run.npy', Buffer.from(await (await fetch(`${url}/v1/jobs/${id}/series?format=npy`)).arrayBuffer()));
  await page.locator('tr', { hasText: 'energy_tau' }).getByText(withError(observables.energy_tau.tau_int)).waitFor();
  assert.deepEqual((await tags(page)).slice(0, 3), ['replica', 'sweep', 'series']);
  await page.getByLabel('Analyse energy_sigma', { exact: true }).uncheck();
  const [, { data }] = await plotted(page, 'ρ(t) of energy_tau');
  assert.ok(data.length > 3 && data.every(({ x, y }) => Math.abs(y - rho[x]) < 1e-9));

  const points = SIZES.flatMap((L) => [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((i) => [L, 2.25 + i / 100, Number(Math.tanh(-L * i / 200).toFixed(3)), 0.002]));
  await page.getByText('Or paste a table').click();
  await page.getByLabel('Pasted table').fill(`L T U\n${points.map(([L, T, U]) => `${L} ${T} ${U.toFixed(3)}(2)`).join('\n')}`);
  await press(page, 'Read this table');
  const series = await plotted(page, 'U / L^[p] against (T − T[c]) L^[1/ν]');
  assert.deepEqual(await tags(page), ['L', 'coupling', 'value ± error']);
  const collapse = await api('/v1/collapses', points);
  assert.deepEqual(series.slice(0, SIZES.length).flatMap((each) => each.data), collapse.points.filter(({ used }) => used));
  await page.getByLabel('Critical point').fill('2.25');
  await page.keyboard.press('Enter');
  await page.getByRole('cell', { name: '2.25, held' }).waitFor();
});
