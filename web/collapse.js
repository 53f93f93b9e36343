/** A scan's data collapse. It is costly, so while the study runs it is repeated only on request. */
import { collapseDetails, collapseFigure } from './collapse-figure.js';
import { isAdvancing } from './controls.js';
import { button, h } from './dom.js';
import { quantityPanel } from './quantity-panel.js';
import { symbolText } from './symbols.js';

/** @param {number} id */
export function collapsePanel(id) {
  /** @type {Warning[]} */
  let shownAbove = [];
  const panel = quantityPanel({ title: 'Collapse', path: `/v1/studies/${id}/collapse`, key: 'collapse', file: `study-${id}-collapse` },
    (/** @type {Collapse} */ collapse) => ({
      figure: collapseFigure(collapse, symbolText(collapse.coupling), symbolText(collapse.observable)),
      details: collapseDetails(collapse, symbolText(collapse.coupling), shownAbove),
    }));
  const again = h('p', { hidden: true }, button('Collapse the newest data', panel.reload));
  panel.element.append(again);
  let collapsedAt = '';

  /** @param {Resource} study @param {Warning[]} shown the warnings at the head of the page */
  async function update(study, shown) {
    shownAbove = shown;
    const stage = isAdvancing(study) ? 'advancing' : String(study.progress.sweeps);
    again.hidden = !isAdvancing(study);
    if (stage !== collapsedAt) await panel.load();
    collapsedAt = stage;
  }
  return { ...panel, update };
}
