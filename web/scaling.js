/** Any quantity of a study's model, fitted against L. */
import { attempt, latest } from './api.js';
import { choices, h, offer, remember } from './dom.js';
import { fitPanel } from './fit-panel.js';
import { symbolText } from './symbols.js';

/** @param {number} id */
export function scalingPanel(id) {
  const menu = h('select', { onchange: () => remember({ observable: menu.value }) });
  const panel = fitPanel('Scaling', `study-${id}`, () => attempt(load), h('label', {}, 'Quantity', menu));
  const read = latest();
  let model = 0;

  async function load() {
    const observable = menu.value;
    const fits = await read(`/v1/studies/${id}/fits?${new URLSearchParams({ observable, model: String(model), ...panel.query() })}`);
    if (fits) panel.show(fits, { x: 'L', y: symbolText(observable) });
  }

  /** @param {number} index among the study's models @param {string[]} names the quantities to offer, or none before there are data */
  async function show(index, names) {
    panel.element.hidden = !names.length;
    model = index;
    if (!names.length) return;
    offer(menu, [...new Set(names)].map((name) => [name, symbolText(name)]), choices().get('observable'));
    await load();
  }
  return { element: panel.element, show };
}
