/** The form says all that a spec can, and gives a stored spec back whole. */
import assert from 'node:assert/strict';

import { specFrom } from '../../web/form-spec.js';
import { valuesFrom } from '../../web/form-values.js';
import { fillIn, plotted, press, scenario } from './scenario.js';

const LARGEST_SEED = '18446744073709551615';
const ZF = { point: 'zf' };
const RING = { sites: 4, bonds: [[0, 1], [1, 2, -0.5], [2, 3, 0.1, 0.2, 0.3], [3, 0]] };
const DISORDER = { model: { ising: 0.5 }, probability: 0.25, samples: 3, thinned_bytes: 2000, series_every: 2 };
const WARM = { ising: 1, temperature: 2.5 };

/** Between them, these use every member and every choice of the specs in OpenAPI. */
const SPECS = [
  ['jobs', {
    name: 'a, "b"', model: { J: 0.3, Jp: 0.1, K: 0, q: 3, r: 4, temperature: 1.5, h: 0.1, hp: -0.1 }, lattice: 'triangular', size: 4, aspect: [1, 2],
    boundary: 'open', algorithm: 'metropolis', sweeps: 20, thermalization: 0, start: 'mixed', replicas: 4, seed: LARGEST_SEED, stream: 1, threads: 2,
    keep_series: 0, snapshots: { every: 5, count: 2 }, priority: -3,
  }],
  ['jobs', { model: { J: 0.5 }, lattice: 'honeycomb', size: 4, sweeps: 20, seed: 0, start: 'ordered', measure: ['clusters', 'correlation'], algorithm: 'reflection' }],
  ['jobs', { model: { y: 0.25, in_field: true }, graph: RING, sweeps: 20 }],
  ['jobs', { model: WARM, disorder: DISORDER, lattice: 'cubic', size: 2, boundary: ['periodic', 'open', 'antiperiodic'], sweeps: 20, keep_series: 2e7 }],
  ['jobs', { model: { potts: 10, temperature: 0.7 }, size: 4, algorithm: 'multicanonical', sweeps: 20, thermalization: 1000 }],
  ['jobs', { model: { J: 0.2, q: 3, r: 2 }, disorder: { model: { J: 0.1, q: 3, r: 2 }, probability: 0.5 }, size: 2, target: { of: 'energy_sigma', error: 1 } }],
  ['studies', { models: ['potts', 'zf', 'x2', 'ising'].map((point) => ({ point })), sizes: [4], algorithms: ['wolff', 'direct', 'embedding'], sweeps: 20 }],
  ['studies', { models: [{ J: 0.1 }, { ...ZF, h: 0.1 }], disorder: { model: { y: 1 }, probability: 0.5, samples: 2 }, sizes: [2], sweeps: 20 }],
  ['studies', { scan: { from: { ...WARM, h: 0 }, to: { ...WARM, h: 0.1 }, steps: 2 }, sizes: [2], sweeps: 20 }],
  ['studies', { scan: { from: { ...ZF, temperature: 2 }, to: ZF, steps: 3 }, graph: RING, sweeps: 20 }],
  ['studies', { scan: { from: { J: 0.3 }, to: { J: 0.4, Jp: 0.3 }, steps: 2 }, sizes: [2], sweeps: 20 }],
  ['studies', { scan: { from: { J: 0.4, Jp: 0.3 }, to: { J: 0.3 }, steps: 2 }, sizes: [2], sweeps: 20 }],
  ['studies', { scan: { from: { y: 0.1 }, to: { J: 0.2, K: 0.1 }, steps: 3 }, sizes: [2], sweeps: 20 }],
  ['studies', { scan: { from: { potts: 3, beta: 0.9 }, to: { potts: 3, beta: 1.1 }, steps: 3 }, sizes: [2], sweeps: 20, seed: LARGEST_SEED }],
  ['studies', { name: 'list', model: ZF, size: 2, algorithm: 'wolff', sweeps: 20, jobs: [{ name: 'own', seed: LARGEST_SEED }, { sweeps: 30 }] }],
  ['studies', { sweeps: 20, keep_series: 2e7, jobs: [{ model: ZF, graph: RING }, { model: WARM, size: 2, disorder: DISORDER }] }],
  ['studies', { models: [WARM], sizes: [2, 4], disorder: DISORDER, target: { of: 'chi_sigma', error: 1, max_cpu_seconds: 5 }, seed: 1 }],
  ['studies', { model: ZF, target: { of: 'gamma_over_nu', error: 1, max_size: 8 }, seed: 1 }],
  ['jobs', { model: WARM, size: 2, target: { of: 'chi_sigma', error: 1e-4, max_cpu_seconds: 0.3 }, seed: 1 }],
];

/**
 * Walks a schema, or with an instance only the part that this uses. It gathers the members and choices, as in "Disorder.samples" and
 * "JobFields.start=mixed". A member is named by where it is defined, so a study's fields count as those of a job.
 */
function gather(schemas, schema, name, instance, found) {
  const walk = (...details) => gather(schemas, ...details, found);
  const isWanted = (value) => instance === undefined || value !== undefined;
  if (schema.$ref) {
    const path = schema.$ref.split('/').slice(3);
    walk(path.reduce((part, key) => part[key], schemas), path.filter((key) => key !== 'properties').join('.'), instance);
  }
  for (const other of schema.oneOf ?? []) walk(other, name, instance);
  for (const choice of schema.enum ?? []) if (instance === undefined || instance === choice) found.add(`${name}=${choice}`);
  for (const item of schema.items ? [instance].flat() : []) walk(schema.items, name, item);
  for (const [key, member] of Object.entries(schema.properties ?? {}).filter(([each]) => isWanted(instance?.[each]))) {
    const own = `${name === 'StudySpec' && key in schemas.JobFields.properties ? 'JobFields' : name}.${key}`;
    found.add(own);
    walk(member, own, instance?.[key]);
  }
  return found;
}

const built = (values) => JSON.parse(JSON.stringify(specFrom(values).spec));

scenario('every spec passes through the form unchanged, and can be run again with changes', {}, async ({ page, url, api }) => {
  const { schemas } = (await api('/v1/openapi.json')).components;
  const roots = { jobs: 'JobSpec', studies: 'StudySpec' };
  const covered = new Set();
  const specsOf = async ({ spec, jobs = [] }) => [spec, ...await Promise.all(jobs.map(async (id) => (await api(`/v1/jobs/${id}`)).spec))];
  for (const [kind, spec] of SPECS) {
    const submitted = await api(`/v1/${kind}`, spec);
    assert.ok(submitted.id, submitted.detail);
    const first = await api(`/v1/${kind}/${submitted.id}?wait=60`);
    const again = built(valuesFrom(first.spec));
    const second = await api(`/v1/${kind}`, again);
    assert.ok(second.id, second.detail);
    assert.deepEqual(await specsOf(await api(`/v1/${kind}/${second.id}?wait=60`)), await specsOf(first));
    // The lines of a list are typed as JSON, and so prove nothing about the form's inputs.
    gather(schemas, schemas[roots[kind]], roots[kind], { ...again, jobs: again.jobs && [] }, covered);
  }
  gather(schemas, schemas.JobSpec, 'JobSpec', built({ kind: 'job', backend: 'slurm' }), covered);
  const all = Object.values(roots).reduce((found, root) => gather(schemas, schemas[root], root, undefined, found), new Set());
  // The form leaves a default out, and swendsen-wang is another name for embedding.
  assert.deepEqual([...all].filter((each) => !covered.has(each)).sort(),
    ['Algorithm=swendsen-wang', 'JobFields.backend=local', 'JobFields.lattice=square', 'JobFields.start=random']);

  const list = await api('/v1/studies', { name: 'pair', model: ZF, sweeps: 20, seed: LARGEST_SEED, stream: 1, jobs: [{ size: 2 }, { size: 4 }] });
  async function runAgain(change) {
    await page.goto(`${url}/#/studies/${list.id}`);
    await page.getByRole('link', { name: 'Run again with changes' }).click();
    await change();
    await Promise.all([page.waitForURL(/#\/studies/), press(page, 'Submit')]);
    return (await api(`/v1${page.url().split('#')[1]}`)).spec;
  }
  assert.deepEqual(await runAgain(() => fillIn(page, { sweeps: '40' })),
    { ...list.spec, jobs: list.spec.jobs.map((job) => ({ ...job, sweeps: 40, thermalization: 4 })) });
  const fresh = await runAgain(() => press(page, 'Draw a new seed'));
  assert.equal(new Set([fresh, list.spec].flatMap(({ seed, jobs }) => [seed, ...jobs.map((job) => job.seed)])).size, 6);

  const potts = await api('/v1/jobs', { model: { potts: 3 }, size: 2, sweeps: 20 });
  await page.goto(`${url}/#/submit?from=jobs/${potts.id}`);
  await fillIn(page, { potts: '4' });
  await page.getByText('β is still 1.00505').waitFor();
});

scenario('the form marks each model in the phase diagram, and points at the input that is wrong', { expected: /status of 422/ }, async ({ page, url }) => {
  await page.goto(`${url}/#/submit`);
  await fillIn(page, { model: 'couplings', J: '1', K: '0.5', temperature: '4' });
  await press(page, 'Add a model');
  await fillIn(page, { 'model2.model': 'couplings', 'model2.J': '1', 'model2.K': '0', 'model2.temperature': 'critical', 'model2.h': 'strong' });
  const [warm, critical] = (await plotted(page, 'K / T against J / T'))[0].data;
  assert.deepEqual(warm, { x: 0.25, y: 0.125 });
  assert.ok(Math.hypot(critical.x - Math.log(1 + Math.SQRT2) / 2, critical.y) < 1e-6);

  await page.getByText('External fields').click();
  await page.getByText('h of model 2: strong').waitFor();
  await press(page, 'Submit');
  await page.locator('[name="model2.h"][aria-invalid=true]').fill('');
  await fillIn(page, { 'model2.model': '', lattice: 'graph', 'graph.bonds': '0 1\n1 1' });
  await press(page, 'Submit');
  await page.getByText('graph.bonds[1]: joins site 1 to itself').waitFor();
});
