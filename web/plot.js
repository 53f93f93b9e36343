/** Plots with error bars, in the page's colours, that can be saved as images. */
import { button, h, save } from './dom.js';
import { plain, scaled } from './format.js';

/** @type {Set<Plot>} */
const plots = new Set();
const DASHES = [[], [], [7, 4], [2, 3], [10, 3, 2, 3], [4, 4]];
const MARKERS = ['circle', 'rect', 'triangle', 'rectRot'];

/** @typedef {{getPixelForValue(value: number): number, top: number, bottom: number}} Scale */
/** @typedef {{ctx: CanvasRenderingContext2D, width: number, height: number, scales: {x: Scale, y: Scale}}} Drawing */

/** @param {string} name */
const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {Series} series */
function colourOf(series) {
  const colours = themed('series').split(' ');
  return series.kind === 'guide' ? themed('faint') : colours[series.colour % colours.length];
}

/** Chart.js has no subscripts, so it only keeps room for this title. @param {Drawing} drawing @param {string} title */
function drawTitle({ ctx, scales: { y } }, title) {
  const parts = title.split(/\[(.*?)\]/).map((text, i) => {
    const font = (ctx.font = `${i % 2 ? 11 : 15}px sans-serif`);
    return { text, font, drop: i % 2 ? 4 : 0, width: ctx.measureText(text).width };
  });
  ctx.translate(16, (y.top + y.bottom + parts.reduce((sum, { width }) => sum + width, 0)) / 2);
  ctx.rotate(-Math.PI / 2);
  Object.assign(ctx, { fillStyle: themed('ink'), textAlign: 'left', textBaseline: 'alphabetic' });
  for (const { text, font, drop, width } of parts) {
    ctx.font = font;
    ctx.fillText(text, 0, drop);
    ctx.translate(width, 0);
  }
}

/** An opaque background, for the saved image, the error bars, the notes and the upright title. @param {Figure} figure */
const decorations = (figure) => ({
  id: 'decorations',
  beforeDraw(/** @type {Drawing} */ { ctx, width, height }) {
    ctx.fillStyle = themed('card');
    ctx.fillRect(0, 0, width, height);
  },
  afterDraw(/** @type {Drawing} */ drawing) {
    drawing.ctx.save();
    drawTitle(drawing, figure.y);
    drawing.ctx.restore();
  },
  beforeDatasetsDraw(/** @type {Drawing} */ { ctx, scales }) {
    for (const series of figure.series) {
      ctx.fillStyle = colourOf(series);
      for (const { x, y, error, note } of series.data) {
        const middle = scales.x.getPixelForValue(x);
        if (note) ctx.fillText(note, middle + 10, scales.y.getPixelForValue(y) - 3);
        if (!error) continue;
        const top = scales.y.getPixelForValue(y + error);
        const bottom = figure.logY && y <= error ? scales.y.bottom : Math.min(scales.y.getPixelForValue(y - error), scales.y.bottom);
        ctx.fillRect(middle - 0.5, top, 1, bottom - top);
        for (const end of series.data.length < 40 ? [top, bottom] : []) ctx.fillRect(middle - 4, end - 0.5, 8, 1);
      }
    }
  },
});

/** 1, 2, 5, 10, ... or only the decades of a long axis. @param {number} min @param {number} max */
function logTicks(min, max) {
  const steps = max / min > 2000 ? [1] : max / min > 8 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 6, 8];
  const first = Math.floor(Math.log10(min));
  return Array.from({ length: Math.ceil(Math.log10(max)) - first + 1 }, (_, i) => steps.map((step) => step * 10 ** (first + i)))
    .flat().filter((value) => value >= min && value <= max);
}

/** @param {string} title @param {number[]} values @param {boolean} [log] @param {number[]} [ticks] */
function axis(title, values, log, ticks) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = (most / least) ** 0.05 * 1.02;
  const [min, max] = [least / margin, most * margin];
  return {
    type: log ? 'logarithmic' : 'linear',
    ...(log ? {
      min, max,
      afterBuildTicks: (/** @type {{ticks: object[]}} */ scale) => {
        scale.ticks = (ticks ?? logTicks(min, max)).map((value) => ({ value }));
      },
    } : { suggestedMin: least, suggestedMax: most }),
    title: { display: true, text: title, color: themed('ink'), font: { size: 14 } },
    ticks: { color: themed('faint'), maxRotation: 0, autoSkipPadding: 14, callback: (/** @type {number} */ value) => (most < 1e5 ? plain(value) : scaled(value)) },
    grid: { color: themed('line'), borderColor: themed('faint') },
  };
}

/** @param {Series} series */
const datasetOf = (series) => ({
  label: series.label ?? '',
  data: series.data,
  showLine: series.kind !== 'points',
  pointRadius: series.kind !== 'points' ? 0 : series.large ? 6 : series.data.length > 40 ? 1.5 : 3.5,
  pointStyle: series.kind === 'points' ? MARKERS[series.colour % MARKERS.length] : 'line',
  borderWidth: series.kind === 'line' && series.data.length < 100 ? 1.75 : 1,
  borderDash: series.kind === 'line' ? DASHES[series.colour % DASHES.length] : [],
  borderColor: colourOf(series),
  backgroundColor: colourOf(series),
});

/** @param {Figure} figure */
function configuration(figure) {
  const all = figure.series.flatMap((series) => series.data);
  const heights = all.flatMap(({ y, error }) => [y + (error ?? 0), figure.logY ? Math.max(y - (error ?? 0), y / 2) : y - (error ?? 0)]);
  const labels = { color: themed('ink'), usePointStyle: true, boxWidth: 8, boxHeight: 8, filter: (/** @type {{text: string}} */ item) => item.text };
  return {
    type: 'scatter',
    data: { datasets: figure.series.map(datasetOf) },
    plugins: [decorations(figure)],
    options: {
      animation: false,
      maintainAspectRatio: false,
      devicePixelRatio: Math.max(devicePixelRatio, 2),
      plugins: { legend: { labels, onClick: null } },
      scales: {
        x: axis(figure.x, all.map(({ x }) => x), figure.logX, figure.ticksX),
        y: axis(' ', heights, figure.logY),
      },
    },
  };
}

export class Plot {
  /** @param {string} name of the saved image */
  constructor(name) {
    this.canvas = h('canvas', { role: 'img' });
    this.element = h('div', { className: 'plot', hidden: true }, this.canvas);
    this.saveButton = button('Save image', () => this.canvas.toBlob((blob) => blob && save(blob, `${name}.png`)));
    /** @type {InstanceType<typeof Chart> | undefined} */
    this.chart = undefined;
    /** @type {Figure | undefined} */
    this.figure = undefined;
    plots.add(this);
  }

  /** @param {Figure | undefined} figure */
  show(figure) {
    this.chart?.destroy();
    this.chart = undefined;
    this.figure = figure;
    this.element.hidden = this.saveButton.hidden = !figure?.series.some((series) => series.data.length);
    if (!figure || this.element.hidden || !plots.has(this)) return;
    this.canvas.ariaLabel = `${figure.y} against ${figure.x}`;
    this.chart = new Chart(this.canvas, configuration(figure));
  }
}

export function discardPlots() {
  for (const plot of plots) plot.show(undefined);
  plots.clear();
}

matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plots.forEach((plot) => plot.show(plot.figure)));
