/** The form, and the pages of results. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

import { withError } from '../../web/format.js';
import { fillIn, plotted, press, rowOf, savedCsv, scenario, stateIs } from './scenario.js';

const ISING_CRITICAL = 2 / Math.log(1 + Math.SQRT2);
const REFUSAL = /status of (400|422)/;

scenario('a study from the form ends in exponents that can be refitted', { expected: REFUSAL }, async ({ page, url, api }) => {
  await page.goto(url);
  await page.getByRole('button', { name: 'Run the demo study' }).waitFor();
  await page.getByRole('link', { name: 'Submit' }).click();
  await page.getByLabel('Sizes', { exact: true }).fill('8, 1');
  await press(page, 'Submit');
  await page.locator('.problem', { hasText: 'must be an integer from 2' }).waitFor();
  await page.locator('[name=sizes][aria-invalid=true]').fill('8, 12, 16, 24');
  await fillIn(page, { sweeps: '5e4', seed: '1' });
  assert.match(await page.locator('pre').textContent(), /v1\/studies -d '.*"sizes":\[8,12,16,24\],"sweeps":50000/);
  await page.keyboard.press('Enter');
  await stateIs(page, 'done');

  const gamma = (await api('/v1/studies/1/results')).models[0].exponents.gamma_over_nu;
  await rowOf(page, 'gamma_over_nu').locator('strong', { hasText: withError(gamma.asymptotic) }).waitFor();
  assert.deepEqual((await rowOf(page, 'gamma_over_nu').allTextContents()).slice(2, 5), ['1.75', withError(gamma), '1.750(4)']);
  assert.deepEqual((await rowOf(page, 'eta').allTextContents()).slice(1, 3), [withError(gamma.derived), '0.25']);
  const [effective, limit, exact] = await plotted(page, 'γ/ν against 1 / L');
  assert.deepEqual(effective.data.map(({ x, y }) => [x, y]), gamma.effective.map(({ size, value }) => [1 / size, value]));
  assert.deepEqual([limit.data, exact.data[0].y], [[{ x: 0, y: gamma.asymptotic.value, error: gamma.asymptotic.error }], 1.75]);

  await page.locator('.choices').getByLabel('Quantity').selectOption('binder_derivative_omega');
  const { asymptotic, preferred, points } = await api('/v1/studies/1/fits?observable=binder_derivative_omega');
  await page.getByText(`p = ${withError(asymptotic)}`).waitFor();
  assert.deepEqual((await plotted(page, /^residual/))[0].data.map(({ y }) => y), preferred.residuals.filter((_, i) => points[i].size >= preferred.l_min));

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

scenario('a scan in temperature from the form shows its transition, curves and collapse', { expected: REFUSAL }, async ({ page, url, api, requests }) => {
  await page.goto(`${url}/#/submit?kind=scan`);
  await fillIn(page, { model: 'one_field', temperature: '2.15', 'to.temperature': '2.45', sizes: '8 12 16 24', sweeps: '10000', seed: '1' });
  await press(page, 'Submit');
  await stateIs(page, 'done');
  const { scan } = await api('/v1/studies/1/results');
  const [transition] = scan.transitions;
  assert.ok(Math.abs(transition.value - ISING_CRITICAL) < 4 * transition.error);
  await page.getByRole('heading', { name: `Transition at T = ${withError(transition)}` }).waitFor();
  await page.getByText('The transition is continuous.').waitFor();
  assert.deepEqual((await rowOf(page, 'one_over_nu').allTextContents()).slice(1, 3), [withError(transition.exponents.one_over_nu.asymptotic), '1']);

  await page.getByLabel('Quantity of the curves').first().selectOption('xi_over_l_sigma');
  const series = await plotted(page, 'ξ[σ] / L against T');
  const { curves } = await api('/v1/studies/1/curves?observable=xi_over_l_sigma');
  const asData = (points) => points.map(({ coupling, value, error }) => ({ x: coupling, y: value, error }));
  assert.deepEqual(series.find(({ label }) => label === 'L = 24').data, asData(curves[3].measured));
  assert.deepEqual(series.filter(({ isLine, label }) => isLine && !label).map(({ data }) => data), curves.map(({ points }) => asData(points)));
  const rows = (await savedCsv(page, 'ξ[σ] / L against T')).split('\n');
  assert.equal(rows[0], 'series,drawn_as,T,ξ_σ / L,error');
  for (const [kind, points] of Object.entries({ points: curves[3].measured, band: curves[3].points })) {
    assert.deepEqual(rows.filter((row) => row.startsWith(`L = 24,${kind},`)), points.map(({ coupling, value, error }) => `L = 24,${kind},${coupling},${value},${error}`));
  }
  await page.getByText(`Crossings (${scan.crossings.length})`).waitFor();

  await page.getByLabel('Quantity of the collapse').selectOption('chi_sigma');
  const collapse = await api('/v1/studies/1/collapse?observable=chi_sigma');
  await page.getByRole('cell', { name: withError(collapse.scaling_exponent) }).waitFor();
  assert.equal((await plotted(page, /^χ\[σ\] \/ L/)).filter(({ isLine }) => !isLine).flatMap(({ data }) => data).length,
    collapse.points.filter(({ used }) => used).length);
  assert.deepEqual(requests.filter((path) => path.includes('/results') && !path.includes('model=')), []);
});

scenario('curves break at gaps, and a running scan is not collapsed at each update', { expected: REFUSAL }, async ({ page, url, api, requests }) => {
  const scan = { from: { ising: 1, temperature: 1.2 }, to: { ising: 1, temperature: 6 }, steps: 3 };
  await api('/v1/studies', { scan, sizes: [32, 48], sweeps: 1000, seed: 1 });
  await api('/v1/studies/1?wait=60');
  await page.goto(`${url}/#/studies/1?model=99`);
  const { curves } = await api('/v1/studies/1/curves?observable=heat_capacity');
  const gaps = curves.flatMap(({ points }) => points).filter((point) => point.after_gap).length;
  assert.ok(gaps > 0);
  assert.equal((await plotted(page, 'C/V against T')).filter(({ isLine, label }) => isLine && !label).length, curves.length + gaps);

  await api('/v1/studies', { scan, sizes: [4, 6], sweeps: 1e10, thermalization: 10, keep_series: 2000 });
  await page.goto(`${url}/#/studies/2`);
  for (let update = 0; update < 2; update++) await page.waitForResponse(/studies\/2\/curves\?observable=heat_capacity/);
  const collapses = () => requests.filter((path) => path.startsWith('/v1/studies/2/collapse')).length;
  await page.waitForResponse(/studies\/2\/results/);
  assert.equal(collapses(), 1);
  await Promise.all([page.waitForResponse(/collapse\?/), press(page, 'Collapse the newest data')]);
});

scenario('a rectangle from the form is drawn to shape, and can be read at another temperature', { expected: REFUSAL }, async ({ page, url, api }) => {
  await page.goto(`${url}/#/submit?kind=job`);
  await fillIn(page, { model: 'one_field', temperature: 'warm', size: '8', sweeps: '1000', seed: '1', aspect: '1, 3', boundary: 'axes', 'boundary.y': 'open' });
  await press(page, 'Submit');
  await page.locator('[name=temperature][aria-invalid=true]').fill('2.3');
  await press(page, 'Submit');
  await stateIs(page, 'done');
  await page.getByText('Ising, J = 1, T = 2.3 · 8 × 24, periodic × open boundaries').waitFor();
  const { observables, warnings } = await api('/v1/jobs/1/results');
  for (const name of ['internal_energy', 'heat_capacity']) await rowOf(page, name).getByText(withError(observables[name])).waitFor();
  assert.deepEqual((await rowOf(page, 'connected_chi').allTextContents()).slice(1), [withError(observables.connected_chi_sigma)]);
  await page.locator('.note', { hasText: warnings.find(({ code }) => code.endsWith('tau_exp')).message }).waitFor();

  await page.reload();
  const [{ data }] = await plotted(page, /against sweep/);
  assert.ok(Math.abs(data.reduce((sum, { y }) => sum + y, 0) / data.length - observables.energy_sigma.value) < 1e-9);
  const { width, height } = await page.getByRole('img', { name: 'The spin configuration' }).boundingBox();
  assert.ok(Math.abs(height / width - 3) < 0.01);

  const readAt = async (temperature) => {
    await page.getByLabel('At temperature').fill(temperature);
    await press(page, 'Reweight');
  };
  await readAt('2.35');
  const warmer = await api('/v1/jobs/1/results?temperature=2.35');
  await rowOf(page, 'internal_energy').getByText(withError(warmer.observables.internal_energy)).waitFor();
  await readAt('-1');
  await page.locator('.problem', { hasText: 'temperature' }).waitFor();
  await rowOf(page, 'internal_energy').getByText(withError(observables.internal_energy)).waitFor();
});

scenario('other lattices have their own pictures, and a warning at submission shows once', {}, async ({ page, url, api }) => {
  const canvases = { cubic: [6, 6], triangular: [720, 465], honeycomb: [720, 416] };
  for (const [lattice, expected] of Object.entries(canvases)) {
    const { id, warnings } = await api('/v1/jobs', { model: { point: 'zf' }, lattice, size: 6, sweeps: 200, seed: 1 });
    await api(`/v1/jobs/${id}?wait=60`);
    await page.goto(`${url}/#/jobs/${id}`);
    await page.getByRole('heading', { name: `job ${id}` }).waitFor();
    assert.deepEqual(await page.getByRole('img', { name: 'The spin configuration' }).evaluate(({ width, height }) => [width, height]), expected);
    assert.equal(await page.locator('.alert', { hasText: warnings[0].message }).count(), 1);
  }
});

scenario('a scan lists its phases, and warns of a crossover', { expected: REFUSAL }, async ({ page, url, api }) => {
  const [from, to] = [3.8, 4.2].map((temperature) => ({ J: 1, K: 1.3, temperature }));
  await api('/v1/studies', { scan: { from, to, steps: 9 }, sizes: [8, 16, 24], sweeps: 10000, seed: 1 });
  await api('/v1/studies/1?wait=200');
  await page.goto(`${url}/#/studies/1`);
  await page.locator('.alert', { hasText: 'is nearly critical here too' }).first().waitFor();
  const phases = page.locator('.card', { has: page.getByRole('heading', { name: 'Phases' }) });
  assert.deepEqual(await phases.locator('tbody tr > :last-child').allTextContents(), ['σ, τ, στ', 'στ', 'nothing']);
});
