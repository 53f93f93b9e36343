/** A plot of one of a scan's quantities, with a menu of them. */
import { attempt, latest, Problem } from './api.js';
import { card, choices, fill, h, offer, remember } from './dom.js';
import { Plot } from './plot.js';
import { symbol, symbolText } from './symbols.js';

/**
 * `draw` gets the daemon's answer for the chosen quantity. If the daemon refuses, its reason takes the plot's place.
 * @template Answer
 * @param {{title: string, path: string, key: string, file: string}} names `key` keeps the choice in the URL, and `file` names the saved plot
 * @param {(answer: Answer) => {figure: Figure, details: Content[]}} draw
 */
export function quantityPanel({ title, path, key, file }, draw) {
  const menu = h('select', { ariaLabel: `Quantity of the ${title.toLowerCase()}` });
  const plot = new Plot(file);
  const details = h('div', {}, h('p', 'note', 'The daemon is working on this.'));
  const read = latest();

  async function load() {
    try {
      const answer = await read(`${path}?${new URLSearchParams({ observable: menu.value })}`);
      if (!answer) return;
      const drawn = draw(answer);
      plot.name = `${file}-${menu.value}`;
      plot.show(drawn.figure);
      fill(details, ...drawn.details);
    } catch (error) {
      if (!(error instanceof Problem && [400, 422].includes(error.status))) throw error;
      plot.show(undefined);
      fill(details, h('p', 'note', symbol(menu.value), `: ${error.reason}`));
    }
  }

  /** Loads at the user's request, and dims the old plot meanwhile. */
  async function reload() {
    plot.element.ariaBusy = 'true';
    await attempt(load);
    plot.element.ariaBusy = 'false';
  }
  menu.onchange = () => {
    remember({ [key]: menu.value });
    reload();
  };

  /** @param {string[]} names @param {string} usual the choice until the user makes one */
  function offerNames(names, usual) {
    const wanted = choices().get(key) ?? usual;
    offer(menu, (names.length ? names : [wanted]).map((name) => [name, symbolText(name)]), wanted);
  }
  return { element: card(title, [menu], plot.element, details), offerNames, load, reload };
}
