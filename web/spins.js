/** A job's spins: its last checkpoint or any snapshot, and in three dimensions any plane. */
import { attempt, download, latest, Problem } from './api.js';
import { csvFile } from './csv.js';
import { button, card, choices, fill, h, offer, remember, save } from './dom.js';
import { count } from './format.js';
import { spinPicture } from './spin-picture.js';

const WIDTH = 512;
const PLANES = [['z', 'xy plane'], ['y', 'xz plane'], ['x', 'yz plane']];

/** @param {string} label */
const slider = (label) => h('input', { type: 'range', min: '0', max: '0', ariaLabel: label });

/** The whole number that the URL holds under this key, brought within 0 to `most`. @param {string} key @param {number} most */
const chosen = (key, most, usual = 0) => Math.max(Math.min(Math.trunc(Number(choices().get(key) ?? usual)) || 0, most), 0);

/** A small lattice has one pixel for each site, which is too few for a saved image. @param {HTMLCanvasElement} canvas */
function enlarged(canvas) {
  const times = Math.ceil(WIDTH / Math.max(canvas.width, canvas.height));
  const copy = h('canvas', { width: times * canvas.width, height: times * canvas.height });
  const context = /** @type {CanvasRenderingContext2D} */ (copy.getContext('2d'));
  context.imageSmoothingEnabled = false;
  context.drawImage(canvas, 0, 0, copy.width, copy.height);
  return copy;
}

/** A heading, and a row for each site that is drawn. @param {Spins} spins @returns {Cell[][]} */
const rowsOf = ({ sigma, tau, stride }) => [['column', 'row', 'sigma', ...tau ? ['tau'] : []],
  ...sigma.flatMap((row, y) => row.map((state, x) => [x * stride, y * stride, state, ...tau ? [tau[y][x]] : []]))];

/** @param {number} id */
export function spinsPanel(id) {
  const path = `/v1/jobs/${id}`;
  const [picture, read] = [h('div'), latest()];
  const field = offer(h('select', { ariaLabel: 'Field to draw' }), [['', 'σ and τ'], ['sigma', 'σ'], ['tau', 'τ']], choices().get('spin'));
  const plane = offer(h('select', { ariaLabel: 'Plane' }), PLANES, choices().get('across'));
  const [layer, snapshot] = [slider('Layer'), slider('Snapshot')];
  const replica = h('input', { type: 'number', min: '0', className: 'short' });
  const replicaName = h('span');
  const replicaLabel = h('div', 'inline last', h('label', {}, replicaName, replica));
  const step = (/** @type {number} */ by) => () => choose({ snapshot: String(Math.max(Number(snapshot.value) + by, 0)) });
  const rows = {
    layer: h('div', 'bar stepper', plane, layer),
    snapshot: h('div', 'bar stepper', button('Previous', step(-1)), snapshot, button('Next', step(1))),
  };
  const npy = download('Snapshots .npy', `${path}/snapshots`, `job-${id}-snapshots.npy`);
  for (const each of [field, replicaLabel, npy, ...Object.values(rows)]) each.hidden = true;
  /** @type {Spec} */
  let spec;

  /** The checkpoint tells how many snapshots there are, and stands after the last of them. @param {URLSearchParams} query */
  async function fetchSpins(query) {
    /** @type {Spins | undefined} */
    const last = await read(`${path}/spins?${query}`);
    if (!last) return undefined;
    const taken = last.snapshots ?? 0;
    const index = chosen('snapshot', taken, taken);
    Object.assign(snapshot, { max: taken, value: index });
    rows.snapshot.hidden = taken === 0;
    /** @type {Spins | undefined} */
    const spins = index < taken ? await read(`${path}/spins?${query}&snapshot=${index}`) : last;
    return spins && { spins, which: index < taken ? `snapshot ${index} of 0 to ${taken - 1}` : taken > 0 && 'last checkpoint' };
  }

  async function load() {
    const isCubic = spec.lattice === 'cubic';
    const axis = isCubic ? plane.value : 'z';
    const layers = isCubic ? Number(spec.size) * (spec.aspect?.['xyz'.indexOf(axis)] ?? 1) : 1;
    const replicas = spec.disorder?.samples ?? spec.replicas;
    Object.assign(layer, { max: layers - 1, value: chosen('layer', layers - 1) });
    Object.assign(replica, { max: replicas - 1, value: chosen('replica', replicas - 1) });
    replicaName.textContent = spec.disorder ? 'Sample' : 'Replica';
    replicaLabel.hidden = replicas === 1;
    rows.layer.hidden = !isCubic;
    const found = await fetchSpins(new URLSearchParams({ width: String(WIDTH), replica: replica.value, axis, layer: layer.value })).catch((error) => {
      if (!(error instanceof Problem && error.status === 409)) throw error;
      fill(picture, h('p', 'faint', error.message));
    });
    if (!found) return;
    const { spins, which } = found;
    const { canvas, legend } = spinPicture(spins, spec.lattice ?? 'square', field.value);
    field.hidden = !spins.tau;
    const caption = [which, `sweep ${count(spins.sweep)}`, isCubic && `${axis} = ${layer.value}`, spins.stride > 1 && `one row and column in ${spins.stride}`];
    fill(picture, canvas, h('div', 'bar legend', ...legend, h('small', {}, caption.filter(Boolean).join(', '))), h('div', 'saves',
      button('Save image', () => enlarged(canvas).toBlob((blob) => blob && save(blob, `job-${id}-spins.png`))),
      button('Save CSV', () => save(csvFile(rowsOf(spins)), `job-${id}-spins.csv`))));
  }

  /** @param {Record<string, string>} changes */
  function choose(changes) {
    remember(changes);
    attempt(load);
  }
  for (const [key, input] of Object.entries({ spin: field, across: plane, layer, snapshot, replica })) input.oninput = () => choose({ [key]: input.value });

  /** @param {Spec} job @param {JobResults} results */
  async function show(job, results) {
    spec = job;
    npy.hidden = !spec.snapshots;
    if (!spec.size) fill(picture, h('p', 'faint', 'A graph has no layout to draw.'));
    else if (results.sweeps) await load();
  }
  return { element: card('Spins', [field, replicaLabel, npy], picture, rows.layer, rows.snapshot), show };
}
