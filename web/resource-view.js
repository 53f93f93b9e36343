/** What the pages of a job and of a study share. */
import { json, refresher } from './api.js';
import { Controls, isAdvancing, NOUNS } from './controls.js';
import { samplesControl } from './disorder.js';
import { h, notify } from './dom.js';
import { targetPanel } from './target.js';
import { jobsFold } from './work-list.js';

/**
 * The page of one job or study: a live heading, and a body that is loaded again as it advances.
 * @param {Kind} kind @param {number} id @param {Content[]} body
 * @param {(resource: Resource) => Promise<unknown>} load
 * @returns {View & {reload(): void}} `reload` loads the body at once, after the user has made a choice
 */
export function resourceView(kind, id, body, load) {
  const controls = new Controls(kind, id, 'Run again with changes');
  const jobs = kind === 'studies' ? jobsFold(id) : undefined;
  const samples = samplesControl(`/v1/${kind}/${id}`);
  const target = targetPanel(`/v1/${kind}/${id}`);
  const element = h('div', {}, h('section', 'card',
    h('div', 'bar', h('h1', {}, controls.name), controls.tools), controls.summary, controls.progress, samples.element, jobs?.element), target.element, ...body);
  const refresh = refresher(element, async () => {
    const resource = await json(`/v1/${kind}/${id}`);
    controls.update(resource);
    jobs?.update(resource);
    samples.show(resource);
    await target.show(resource);
    await load(resource);
  }, 1500);
  return {
    element,
    reload: () => refresh({ now: true }),
    hear(name, data) {
      if (name === 'connected') refresh();
      if (name === NOUNS[kind] && data.id === id) {
        controls.update(data);
        jobs?.update(data);
        refresh({ now: !isAdvancing(data) });
      }
      if (name === 'deleted' && data.kind === NOUNS[kind] && data.id === id) {
        notify();
        location.hash = '#/';
      }
    },
  };
}
